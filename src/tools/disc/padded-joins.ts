import { SECTOR_FRAMES } from '../../cd/address.ts';
import type { PaddedJoin } from '../../cd/image/track-list.ts';
import { readExcerpts } from '../../engine/sounds/excerpts.ts';
import { formatNumber, fromDecibels } from '../../score/literals.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { CD_RATE } from '../../soundfile/output-format.ts';
import { flagAdvice } from '../../system/errors.ts';

/** Above dither, and below any sound that a gap would be heard in. */
const SILENCE = fromDecibels(-66);

async function soundsFrom(sound: Soundfile, frame: number): Promise<boolean> {
  const samples = await readExcerpts(sound, [frame], SECTOR_FRAMES);
  return samples.some((sample) => Math.abs(sample) > SILENCE);
}

/** A warning for each join at which the sound runs on. */
export async function describePaddedJoins(joins: readonly PaddedJoin[]): Promise<string[]> {
  const warnings: string[] = [];
  for (const { before, after, frameCount } of joins) {
    if (!(await soundsFrom(before, before.frameCount - SECTOR_FRAMES))) continue;
    if (!(await soundsFrom(after, 0))) continue;
    const gap = `${formatNumber((1000 * frameCount) / CD_RATE, 2)} ms of silence`;
    const cure = `${flagAdvice('--')}gapless moves the track mark instead`;
    warnings.push(
      `${before.path} runs on into ${after.path}, but ${gap} fills out its last sector; ${cure}`,
    );
  }
  return warnings;
}
