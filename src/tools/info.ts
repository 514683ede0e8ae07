import { infoOf, type SoundfileInfo } from '../engine/sounds/soundfile-info.ts';
import { namesScript } from '../score/sound-extensions.ts';
import { type OpenOptions, openSoundfile } from '../soundfile/open-soundfile.ts';
import { wholeMetadataOf } from '../soundfile/whole-metadata.ts';

/** Plain data about a soundfile, or a script's mix, as `qrt info --json` prints it. */
export async function soundfileInfo(path: string, options?: OpenOptions): Promise<SoundfileInfo> {
  if (!namesScript(path) || options?.raw) {
    const sound = await openSoundfile(path, options);
    const { tags, tagValues } = wholeMetadataOf(sound, options?.name ?? path, []);
    return { ...infoOf(sound), tags, ...(tagValues && { tagValues }) };
  }
  const { openScriptSound } = await import('../engine/load/open-nested.ts');
  return infoOf(await openScriptSound(path, options?.name ?? path));
}
