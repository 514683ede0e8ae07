/** The one description of a disc, behind every layout file, drive and burn. */

export const MAX_TRACKS = 99;
export const MAX_INDEX = 99;

export type TrackMode = 'audio' | 'mode1' | 'mode2';

export interface TrackFlags {
  readonly preemphasis: boolean;
  readonly copy: boolean;
  readonly fourChannel: boolean;
}

export interface Track extends TrackFlags {
  readonly number: number;
  readonly session: number;
  readonly mode: TrackMode;
  readonly isrc?: string;
  /** Index 0. It equals `startLba` where there is no pregap; in track 1 it is hidden audio. */
  readonly pregapLba: number;
  /** Index 1. */
  readonly startLba: number;
  /** Index 2 and later. */
  readonly indexLbas: readonly number[];
  /** Just past its last sector, with any postgap. */
  readonly endLba: number;
}

/** In the order of their pack types. `code` is the UPC of a disc, or the ISRC of a track. */
export const TEXT_FIELDS = [
  'title',
  'performer',
  'songwriter',
  'composer',
  'arranger',
  'message',
  'discId',
  'genre',
  'closedInfo',
  'code',
] as const;
export type TextField = (typeof TEXT_FIELDS)[number];
export type TextFields = { readonly [Field in TextField]?: string };

/** The CD-TEXT of one language. */
export interface TextBlock {
  /** EBU Tech 3264's code: 9 is English. */
  readonly language: number;
  /** By track number, with the disc's own at 0. */
  readonly fields: Readonly<Record<number, TextFields>>;
  readonly genreCode?: number;
  /** Packs 88h and 89h, which repeat the table of contents, as their first 16 bytes. */
  readonly binaryPacks?: readonly (readonly number[])[];
}

export interface Remark {
  /** 0 for the disc. */
  readonly trackNumber: number;
  readonly key: string;
  readonly value: string;
}

export interface Disc {
  readonly tracks: readonly Track[];
  /** The 13-digit media catalogue number. */
  readonly catalog?: string;
  /** Up to eight languages; the first is the one that players show. */
  readonly text: readonly TextBlock[];
  /** A cue sheet's remarks, as `DATE`. They are not on the disc. */
  readonly remarks?: Readonly<Record<string, string>>;
  /** Those of its tracks, and the earlier values of a key that the disc repeats. */
  readonly moreRemarks?: readonly Remark[];
}

export const ENGLISH = 9;
export const NO_FLAGS: TrackFlags = { preemphasis: false, copy: false, fourChannel: false };

export const isAudio = ({ mode }: Pick<Track, 'mode'>): boolean => mode === 'audio';

export function leadOutOf({ tracks }: Pick<Disc, 'tracks'>): number {
  return tracks.at(-1)?.endLba ?? 0;
}

export function trackAt({ tracks }: Pick<Disc, 'tracks'>, lba: number): Track | undefined {
  return tracks.find(({ pregapLba, endLba }) => lba >= pregapLba && lba < endLba);
}

/** Where a track ends if the next one's pregap is counted with it, as rippers do. */
export function appendedEnd({ tracks }: Disc, track: Track): number {
  const next = tracks[tracks.indexOf(track) + 1];
  const joins = next && isAudio(next) && isAudio(track) && next.session === track.session;
  return joins ? next.startLba : track.endLba;
}

/** Pairs of an index's number and its LBA. */
export function indicesOf({ pregapLba, startLba, indexLbas }: Track): [number, number][] {
  const indices = [pregapLba, startLba, ...indexLbas].map((lba, index): [number, number] => [
    index,
    lba,
  ]);
  return indices.slice(pregapLba < startLba ? 0 : 1);
}

/** In the first language. Track 0 is the disc. */
export function textOf({ text }: Pick<Disc, 'text'>, trackNumber: number): TextFields {
  return text[0]?.fields[trackNumber] ?? {};
}

/** Pairs of a key and a value. Track 0 is the disc. */
export function remarksOf(
  { remarks = {}, moreRemarks = [] }: Disc,
  trackNumber: number,
): [string, string][] {
  const more = moreRemarks
    .filter((remark) => remark.trackNumber === trackNumber)
    .map(({ key, value }): [string, string] => [key, value]);
  return trackNumber === 0 ? [...more, ...Object.entries(remarks)] : more;
}

/** Leaves out what is blank, and is empty if everything is. */
export function textBlocksOf(
  entries: Iterable<readonly [number, TextFields]>,
  rest: Omit<TextBlock, 'fields'> = { language: ENGLISH },
): TextBlock[] {
  const filled = [...entries].flatMap(([number, fields]) => {
    const texts = Object.entries(fields).filter(([, text]) => text);
    return texts.length > 0 ? [[number, Object.fromEntries(texts)]] : [];
  });
  return filled.length > 0 ? [{ ...rest, fields: Object.fromEntries(filled) }] : [];
}

/** The four control bits of the Q subchannel. */
export function controlOf(track: TrackFlags & Pick<Track, 'mode'>): number {
  const { preemphasis, copy, fourChannel } = track;
  return (copy ? 2 : 0) | (isAudio(track) ? (preemphasis ? 1 : 0) | (fourChannel ? 8 : 0) : 4);
}

export function fromControl(control: number): TrackFlags & Pick<Track, 'mode'> {
  const isData = (control & 4) > 0;
  return {
    mode: isData ? 'mode1' : 'audio',
    preemphasis: !isData && (control & 1) > 0,
    copy: (control & 2) > 0,
    fourChannel: !isData && (control & 8) > 0,
  };
}

/** A code as a disc holds it. Rippers write zeros for one that is absent. */
export function tidyCode(code: string | undefined): string | undefined {
  const plain = code?.replace(/[\s\0\u2010-\u2015-]/g, '').toUpperCase() ?? '';
  return /^0*$/.test(plain) ? undefined : plain;
}

export const isIsrc = (code: string): boolean => /^[A-Z\d]{5}\d{7}$/.test(code);
export const isCatalog = (code: string): boolean => /^\d{13}$/.test(code);
