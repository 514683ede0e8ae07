/** What the source view shows of each sound, and what is selected there. Times are the file's. */
import { create } from 'zustand';
import type { SoundView } from '../../ipc/state.ts';
import type { SourcePiece } from '../../score/slices.ts';
import { DEFAULT_SENSITIVITY } from '../../score/slices.ts';

/** A row whose file can be read. */
export interface Source {
  readonly number: number;
  /** As the script spells it. */
  readonly path: string;
  readonly sound: SoundView;
}

export interface Place {
  readonly shown: SourcePiece;
  readonly cursorSeconds: number;
  readonly range?: SourcePiece;
}

interface SourceState {
  readonly places: Readonly<Record<string, Place>>;
  readonly showsSpectrogram: boolean;
  readonly loop: boolean;
  readonly isSlicing: boolean;
  readonly sensitivity: number;
  /** By how much the waveform's height is enlarged. */
  readonly magnification: number;
  /** A range is being drawn or changed. */
  readonly isSelecting: boolean;
}

const FEWEST_FRAMES_SHOWN = 24;

export const useSource = create<SourceState>(() => ({
  places: {},
  showsSpectrogram: false,
  loop: false,
  isSlicing: false,
  sensitivity: DEFAULT_SENSITIVITY,
  magnification: 1,
  isSelecting: false,
}));

export const keyOf = ({ sound }: Source): string => `${sound.stamp} ${sound.path}`;
export const lengthOf = ({ start, end }: SourcePiece): number => end - start;
export const wholeOf = ({ sound }: Source): SourcePiece => ({
  start: 0,
  end: sound.frameCount / sound.rate,
});

export function placeOf(source: Source, { places } = useSource.getState()): Place {
  return places[keyOf(source)] ?? { shown: wholeOf(source), cursorSeconds: 0 };
}

export function changePlace(source: Source, changes: Partial<Place>): void {
  const place = { ...placeOf(source), ...changes };
  useSource.setState(({ places }) => ({ places: { ...places, [keyOf(source)]: place } }));
}

/** The time of the nearest frame of the file. */
export function onFrame({ sound: { rate, frameCount } }: Source, seconds: number): number {
  return Math.max(0, Math.min(frameCount, Math.round(seconds * rate))) / rate;
}

/** Between two times, in either order. Less than a frame is no range. */
export function select(source: Source, first: number, second: number): void {
  const start = onFrame(source, Math.min(first, second));
  const end = onFrame(source, Math.max(first, second));
  changePlace(source, { range: end > start ? { start, end } : undefined, cursorSeconds: start });
}

/** Shows `seconds` of the sound, with the time `anchor` at `share` of the way across. */
function show(source: Source, seconds: number, anchor: number, share: number): void {
  const whole = wholeOf(source).end;
  const length = Math.min(whole, Math.max(FEWEST_FRAMES_SHOWN / source.sound.rate, seconds));
  const start = Math.max(0, Math.min(whole - length, anchor - share * length));
  changePlace(source, { shown: { start, end: start + length } });
}

export function scrollTo(source: Source, seconds: number, share = 0): void {
  show(source, lengthOf(placeOf(source).shown), seconds, share);
}

export function scrollBy(source: Source, widths: number): void {
  scrollTo(source, placeOf(source).shown.start, -widths);
}

/** Round the place that is `share` of the way across, or else round the cursor if it is in sight. */
export function zoom(source: Source, factor: number, share?: number): void {
  const { shown, cursorSeconds } = placeOf(source);
  const length = lengthOf(shown);
  const isInSight = cursorSeconds >= shown.start && cursorSeconds <= shown.end;
  const pointed = shown.start + (share ?? 0.5) * length;
  show(
    source,
    length / factor,
    share === undefined && isInSight ? cursorSeconds : pointed,
    share ?? 0.5,
  );
}

export function zoomTo(source: Source, piece: SourcePiece): void {
  show(source, 1.1 * lengthOf(piece), (piece.start + piece.end) / 2, 0.5);
}
