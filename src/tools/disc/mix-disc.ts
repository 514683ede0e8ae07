/** The disc that a script's `disc` and `cdtrack` lines describe. */
import { SECTOR_FRAMES, SECTORS_PER_SECOND } from '../../cd/address.ts';
import {
  type Disc,
  NO_FLAGS,
  type TextFields,
  type Track,
  textBlocksOf,
  tidyCode,
} from '../../cd/disc.ts';
import type { DiscProblem } from '../../cd/rules.ts';
import type { Mix } from '../../engine/mix/mix.ts';
import { formatClock } from '../../score/literals.ts';
import { describeSilenced } from '../../score/silenced.ts';
import { CD_RATE } from '../../soundfile/output-format.ts';

export interface MixDisc {
  readonly disc: Disc;
  /** By track number, with the `disc` line at 0. */
  readonly lineNumbers: readonly (number | undefined)[];
  /** Those of the script's own lines. */
  readonly problems: readonly DiscProblem[];
  /** How the disc will differ from the piece as it was composed. */
  readonly remarks: readonly DiscProblem[];
}

const sectorAt = (seconds: number): number => Math.round(seconds * SECTORS_PER_SECOND);

export function discOfMix(mix: Mix): MixDisc {
  const { cdTracks, disc, frameCount } = mix.atRate(CD_RATE).score;
  const marks = cdTracks.toSorted((a, b) => a.at - b.at);
  const leadOutLba = Math.ceil(frameCount / SECTOR_FRAMES);
  const pregapLbas = marks.map(({ at, pregap }, place) =>
    place === 0 ? 0 : sectorAt(at) - sectorAt(pregap),
  );
  const tracks = marks.map(
    ({ at, index, isrc, preemphasis, copy }, place): Track => ({
      number: place + 1,
      session: 1,
      mode: 'audio',
      ...NO_FLAGS,
      preemphasis,
      copy,
      isrc: tidyCode(isrc),
      pregapLba: pregapLbas[place] ?? 0,
      startLba: sectorAt(at),
      indexLbas: index.map(sectorAt),
      endLba: Math.min(leadOutLba, pregapLbas[place + 1] ?? leadOutLba),
    }),
  );
  const places = { pregapLba: 0, startLba: 0, indexLbas: [], endLba: leadOutLba };
  if (tracks.length === 0)
    tracks.push({ number: 1, session: 1, mode: 'audio', ...NO_FLAGS, ...places });

  const problems = marks.flatMap(({ at, pregap }, place): DiscProblem[] => {
    if (sectorAt(at) >= leadOutLba) {
      const message = `track ${place + 1} starts after the mix ends at ${formatClock(mix.seconds)}; move or remove it`;
      return [{ severity: 'error', track: place + 1, message }];
    }
    if (place > 0 || sectorAt(at) <= sectorAt(pregap)) return [];
    const message = `the first ${formatClock(at)} is hidden before track 1; add cdtrack(at=0) to make it a track`;
    return [{ severity: 'warning', track: 1, message }];
  });
  const remarks = describeSilenced(mix.silenced);
  if (mix.speakers.length > 2) {
    remarks.push(`a CD is stereo, so the ${mix.speakers.length} speakers are folded down`);
  }
  const texts = [disc, ...marks].map((each, number): [number, TextFields] => [
    number,
    each?.text ?? {},
  ]);
  return {
    disc: { tracks, catalog: tidyCode(disc?.catalog), text: textBlocksOf(texts) },
    lineNumbers: [disc, ...marks].map((each) => each?.line.number),
    problems,
    remarks: remarks.map((message) => ({ severity: 'warning', message })),
  };
}

/** A track that starts past the end is also too short, which need not be said as well. */
export function withSourceProblems(
  own: readonly DiscProblem[],
  others: readonly DiscProblem[],
): DiscProblem[] {
  const faulty = own.filter(({ severity }) => severity === 'error').map(({ track }) => track);
  return [...own, ...others.filter(({ track }) => !faulty.includes(track))];
}
