/** Playing the sound in the source view. The mix's own range is left alone. */
import type { TransportState } from '../../ipc/state.ts';
import type { SourcePiece } from '../../score/slices.ts';
import { request } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';
import { clockSeconds } from '../store/meters.ts';
import { placeOf, type Source, useSource, wholeOf } from './source-store.ts';

export function isPlaying(
  { number }: Pick<Source, 'number'>,
  { subject }: TransportState = useApp.getState().transport,
): boolean {
  return subject.kind === 'sound' && subject.number === number;
}

export async function playPiece(
  { number }: Source,
  { start, end }: SourcePiece,
  startAt = start,
): Promise<void> {
  const part = { from: start, to: end, loop: useSource.getState().loop };
  await request('play', { subject: { kind: 'sound', number }, startAt, part });
}

/** Inside the range it plays to the range's end, and elsewhere to the sound's. */
export function playFrom(source: Source, seconds: number): Promise<void> {
  const { range } = placeOf(source);
  const isInRange = range && seconds >= range.start && seconds < range.end;
  const piece = isInRange ? range : wholeOf(source);
  return playPiece(source, piece, seconds < piece.end ? seconds : piece.start);
}

export async function playOrStop(source: Source): Promise<void> {
  const { range, cursorSeconds } = placeOf(source);
  if (isPlaying(source)) await request('stop', {});
  else await playFrom(source, range?.start ?? cursorSeconds);
}

/** Has what is playing take up a new range or Loop, from where it has got to if it can. */
export async function followRange(source: Source): Promise<void> {
  if (!isPlaying(source)) return;
  const { start, end } = placeOf(source).range ?? wholeOf(source);
  const seconds = clockSeconds();
  await playFrom(source, seconds >= start && seconds < end ? seconds : start);
}
