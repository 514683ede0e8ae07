/** What the CD markers and the Burn CD dialog do to `disc` and `cdtrack` lines. */
import { formatNumber, formatString } from '../literals.ts';
import type { CdTrack, Score } from '../score.ts';
import type { Line, Script } from '../script.ts';
import { firstValueText } from '../syntax/nodes.ts';
import type { Clock } from '../tempo.ts';
import { callOn, findArgument, setArguments } from './arguments.ts';
import { appendLines, insertLines, removeLines } from './lines.ts';
import { spellMixTime, spellStart } from './spelling.ts';
import type { LineEdit } from './text-edit.ts';

export function cdTracksInOrder({ cdTracks }: Score): CdTrack[] {
  return cdTracks.toSorted((a, b) => a.at - b.at);
}

/** The Red Book's shortest track. */
export const MIN_CD_TRACK_SECONDS = 4;

/** The nearest time at which a track may start among `others`, and leave none of them too short. */
export function legalCdStart(others: readonly CdTrack[], seconds: number): number {
  const isLegal = (time: number): boolean =>
    time >= 0 && others.every(({ at }) => Math.abs(at - time) >= MIN_CD_TRACK_SECONDS - 1e-6);
  const edges = others.flatMap(({ at }) => [at - MIN_CD_TRACK_SECONDS, at + MIN_CD_TRACK_SECONDS]);
  const distance = (time: number): number => Math.abs(time - seconds);
  const [nearest] = [seconds, 0, ...edges]
    .filter(isLegal)
    .sort((a, b) => distance(a) - distance(b));
  return nearest ?? seconds;
}

/**
 * After the marker before it. The first that is added also gets one at 0, or that audio would be
 * hidden; and one too near 0 to leave room for that is taken to mean 0.
 */
export function addCdTrack(script: Script, score: Score, wantedSeconds: number): LineEdit[] {
  const tracks = cdTracksInOrder(score);
  const seconds = wantedSeconds < MIN_CD_TRACK_SECONDS ? 0 : wantedSeconds;
  if (tracks.some(({ at }) => Math.abs(at - wantedSeconds) < 1e-3)) return [];
  const near = tracks.findIndex(({ at }) => Math.abs(at - seconds) < MIN_CD_TRACK_SECONDS - 1e-6);
  if (near >= 0) {
    const rule = `A CD track lasts ${MIN_CD_TRACK_SECONDS} seconds or more`;
    throw new RangeError(`${rule}, so none can start this near to track ${near + 1}.`);
  }
  const neighbour = tracks.findLast(({ at }) => at < seconds) ?? tracks[0];
  const offsetSeconds = neighbour?.offsetSeconds ?? score.finalOffsetSeconds;
  const times = neighbour || seconds === 0 ? [seconds] : [0, seconds];
  const texts = times.map((at) => `cdtrack(at=${formatNumber(at - offsetSeconds)})`);
  if (!neighbour) return [appendLines(script, texts)];
  const { line, at } = neighbour;
  return [insertLines(script, at < seconds ? line : script.lines[line.number - 2], texts)];
}

/** The list for `index`, spelt as its first time is. */
export function spellIndices(
  { line, offsetSeconds }: CdTrack,
  times: readonly number[],
  clock: Clock,
): string | null {
  const typed = firstValueText(findArgument(callOn(line), 'index'));
  const texts = times.map((time) => spellMixTime(typed, time, offsetSeconds, clock));
  return texts.length > 0 ? `(${texts.join(', ')})` : null;
}

/** Its indices go with it. */
export function moveCdTrack(score: Score, track: CdTrack, seconds: number): LineEdit[] {
  const { line, at, index, offsetSeconds } = track;
  return setArguments(line, {
    at: spellStart(line, seconds, offsetSeconds, score),
    index: spellIndices(
      track,
      index.map((time) => time + seconds - at),
      score,
    ),
  });
}

export function removeCdTrack(script: Script, { line }: CdTrack): LineEdit[] {
  return removeLines(script, [line]);
}

function setText(line: Line, name: string, text: string): LineEdit[] {
  return setArguments(line, { [name]: text ? formatString(text) : null });
}

/** Track 0 is the disc. A line is added where there is none, and an empty text is taken out. */
export function setCdText(
  script: Script,
  score: Score,
  trackNumber: number,
  name: string,
  text: string,
): LineEdit[] {
  const line = (trackNumber === 0 ? score.disc : cdTracksInOrder(score)[trackNumber - 1])?.line;
  if (line || !text) return line ? setText(line, name, text) : [];
  const argument = `${name}=${formatString(text)}`;
  const start = `at=${formatNumber(-score.finalOffsetSeconds)}`;
  return [
    appendLines(script, [
      trackNumber === 0 ? `disc(${argument})` : `cdtrack(${start}, ${argument})`,
    ]),
  ];
}
