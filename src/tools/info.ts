import { infoOf, type SoundfileInfo } from '../engine/sounds/soundfile-info.ts';
import { namesScript } from '../score/sound-extensions.ts';
import { type OpenOptions, openSoundfile } from '../soundfile/open-soundfile.ts';

/** Plain data about a soundfile, or a script's mix, as `qrt info --json` prints it. */
export async function soundfileInfo(path: string, options?: OpenOptions): Promise<SoundfileInfo> {
  if (!namesScript(path) || options?.raw) return infoOf(await openSoundfile(path, options));
  const { openScriptSound } = await import('../engine/load/open-nested.ts');
  return infoOf(await openScriptSound(path, options?.name ?? path));
}
