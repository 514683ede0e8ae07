import { openSoundfile, type Soundfile } from './open-soundfile.ts';

export interface SoundfileInfo {
  readonly path: string;
  readonly container: string;
  readonly encoding: string;
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  readonly seconds: number;
  readonly warnings: readonly string[];
}

/** Plain data about a soundfile, as `qrt info --json` prints it. */
export async function soundfileInfo(path: string): Promise<SoundfileInfo> {
  const { container, encoding, rate, channelCount, frameCount, warnings } =
    await openSoundfile(path);
  const seconds = frameCount / rate;
  return { path, container, encoding, rate, channelCount, frameCount, seconds, warnings };
}

/** Headings and values, for people. */
export function describeSoundfile(sound: Soundfile): [string, string][] {
  return [['format', `${sound.container}, ${sound.encoding}`]];
}
