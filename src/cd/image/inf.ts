/** cdda2wav's `.inf` files: one beside each track's soundfile, which also holds the next pregap. */

import { encodeText } from '../../system/text-encoding.ts';
import { type Disc, type TextFields, type Track, type TrackFlags, textOf } from '../disc.ts';
import { discIds } from '../disc-ids.ts';
import { failAt, linesOf, readCatalog, readIsrc, unquote } from './layout-text.ts';

export interface TrackNotes {
  readonly flags: TrackFlags;
  readonly isrc?: string;
  readonly catalog?: string;
  readonly discText: TextFields;
  readonly text: TextFields;
  readonly number?: number;
  readonly startLba?: number;
  /** In sectors from the start of the file: index 2 and later, and the next track's pregap. */
  readonly indices: readonly number[];
  readonly nextPregap?: number;
}

const TEXT_KEYS = [
  ['performer', 'Albumperformer', 'Performer'],
  ['title', 'Albumtitle', 'Tracktitle'],
  ['songwriter', 'Albumsongwriter', 'Songwriter'],
  ['composer', 'Albumcomposer', 'Composer'],
  ['arranger', 'Albumarranger', 'Arranger'],
  ['message', 'Albummessage', 'Message'],
] as const;

export function parseInf(text: string, name: string): TrackNotes {
  const entries = new Map<string, { line: number; value: string }>();
  for (const line of linesOf(text).filter((each) => !each.text.startsWith('#'))) {
    const [, key = '', value = ''] =
      /^([\w-]+)\s*=\s*(.*)$/.exec(line.text) ??
      failAt(name, line.number)("expected a line as Tracktitle= '…'");
    entries.set(key.toLowerCase(), {
      line: line.number,
      value: unquote(value.replace(/^‘(.*)’$/, "'$1'")),
    });
  }
  if (entries.size === 0) failAt(name, 1)('it says nothing about a track');
  const get = (key: string): string => entries.get(key.toLowerCase())?.value ?? '';
  const failFor = (key: string) => failAt(name, entries.get(key.toLowerCase())?.line ?? 1);
  const numbers = (key: string): number[] =>
    get(key)
      .split(/[\s,]+/)
      .filter(Boolean)
      .map((word) =>
        /^-?\d+$/.test(word)
          ? Number(word)
          : failFor(key)(`${key} takes whole numbers, not "${word}"`),
      );
  const texts = (column: 1 | 2): TextFields =>
    Object.fromEntries(TEXT_KEYS.map((keys) => [keys[0], get(keys[column])]));
  return {
    flags: {
      preemphasis: /^y/i.test(get('Pre-emphasis')),
      copy: /^y/i.test(get('Copy_permitted')),
      fourChannel: get('Channels') === '4',
    },
    isrc: readIsrc(get('ISRC'), failFor('ISRC')),
    catalog: readCatalog(get('MCN') || '0', failFor('MCN')),
    discText: texts(1),
    text: texts(2),
    number: numbers('Tracknumber')[0],
    startLba: numbers('Trackstart')[0],
    indices: numbers('Index').filter((sector) => sector > 0),
    nextPregap: numbers('Index0').find((sector) => sector >= 0),
  };
}

/** For a file that runs from the track's start to `endLba`. */
export function encodeInf(disc: Disc, track: Track, endLba: number): Buffer {
  const { number, startLba, indexLbas } = track;
  const { musicbrainzId, freedbId } = discIds(disc);
  const texts = TEXT_KEYS.flatMap(([field, discKey, trackKey], place) =>
    [
      [discKey, textOf(disc, 0)[field]],
      [trackKey, textOf(disc, number)[field]],
    ]
      .filter(([, text]) => text || place < 2)
      .map(([key, text = '']) => [key, `'${text.replace(/\p{Cc}/gu, ' ')}'`]),
  );
  const entries = [
    ['CDINDEX_DISCID', `'${musicbrainzId}'`],
    ['CDDB_DISCID', `0x${freedbId}`],
    ['MCN', disc.catalog ?? ''],
    ['ISRC', track.isrc ?? ''],
    ...texts,
    ['Tracknumber', number],
    ['Trackstart', startLba],
    ['Tracklength', `${endLba - startLba}, 0`],
    ['Pre-emphasis', track.preemphasis ? 'yes' : 'no'],
    ['Channels', track.fourChannel ? 4 : 2],
    ['Copy_permitted', track.copy ? 'yes' : 'once (copyright protected)'],
    ['Endianess', 'little'],
    ['Index', [startLba, ...indexLbas].map((lba) => lba - startLba).join(' ')],
    ['Index0', track.endLba < endLba ? track.endLba - startLba : -1],
  ];
  const text = entries.map(([key, value]) => `${key}=\t${value}\n`).join('');
  // The programs that read these take them for Latin-1.
  return encodeText(text, { name: 'windows-1252', hasByteOrderMark: false }) ?? Buffer.from(text);
}
