/** A disc's table of contents, as its lead-ins give it, and the indices that refine it. */
import { fromControl, MAX_TRACKS, type Track } from './disc.ts';

/** From one session's last sector to the next one's first track: lead-out, lead-in and pregap. */
export const FIRST_SESSION_GAP_SECTORS = 11_400;
export const LATER_SESSION_GAP_SECTORS = 6900;

export const POINT = { firstTrack: 0xa0, lastTrack: 0xa1, leadOut: 0xa2 } as const;
/** The track number of the lead-out, outside the lead-in. */
export const LEAD_OUT_TRACK = 0xaa;

export interface TocEntry {
  readonly session: number;
  readonly control: number;
  /** A track's number, or a `POINT`. */
  readonly point: number;
  readonly lba: number;
}

/** `undefined` unless every track ends after it starts. */
export function tracksOfToc(entries: readonly TocEntry[]): Track[] | undefined {
  const byNumber = new Map(entries.map((entry) => [entry.point, entry]));
  const starts = [...byNumber.values()]
    .filter(({ point }) => point >= 1 && point <= MAX_TRACKS)
    .sort((a, b) => a.point - b.point);
  const tracks = starts.map(({ session, control, point, lba }, index): Track => {
    const next = starts[index + 1];
    const leadOut = entries.find(
      (each) => each.session === session && each.point === POINT.leadOut,
    );
    const endLba = (next?.session === session ? next : leadOut)?.lba ?? NaN;
    const places = { pregapLba: index === 0 ? 0 : lba, startLba: lba, indexLbas: [], endLba };
    return { number: point, session, ...fromControl(control), ...places };
  });
  const isSound = tracks.every(
    ({ startLba, endLba }, index) =>
      startLba >= (tracks[index - 1]?.endLba ?? 0) && endLba > startLba,
  );
  return isSound && tracks.length > 0 ? tracks : undefined;
}

export interface IndexMark {
  readonly track: number;
  readonly index: number;
  readonly lba: number;
}

/** Adds pregaps and later indices. Marks that contradict the table are passed over. */
export function withIndices(tracks: readonly Track[], marks: readonly IndexMark[]): Track[] {
  const pregapOf = (place: number): number | undefined => {
    const [previous, track] = [tracks[place - 1], tracks[place]];
    if (!previous || previous.session !== track?.session) return undefined;
    const lba = marks.find((mark) => mark.track === track.number && mark.index === 0)?.lba ?? NaN;
    return lba > previous.startLba && lba < track.startLba ? lba : undefined;
  };
  return tracks.map((track, place) => {
    const endLba = pregapOf(place + 1) ?? track.endLba;
    const later = marks.filter((mark) => mark.track === track.number && mark.index > 1);
    const firstOfEach = new Map(later.toReversed().map(({ index, lba }) => [index, lba]));
    const indexLbas = [...new Set(firstOfEach.values())]
      .filter((lba) => lba > track.startLba && lba < endLba)
      .sort((a, b) => a - b);
    return { ...track, pregapLba: pregapOf(place) ?? track.pregapLba, indexLbas, endLba };
  });
}
