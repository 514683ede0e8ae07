import { type Disc, TEXT_FIELDS, type TextBlock, type TextField } from '../disc.ts';
import { CHARSET, encodeCharacters, isDoubleByte } from './charset.ts';
import {
  canBeWide,
  isDiscOnly,
  MAX_BLOCK_PACKS,
  PACK_TYPES,
  PAYLOAD_BYTES,
  SIZE_INFO,
  withCrc,
} from './pack.ts';

interface Pack {
  readonly type: number;
  readonly track: number;
  /** The double-byte flag, and how much of its first string came before it. */
  readonly place: number;
  readonly payload: number[];
}

const SIZE_INFO_PACKS = 3;

export function fieldsUsed({ fields, genreCode }: TextBlock): TextField[] {
  return TEXT_FIELDS.filter(
    (field) => Object.values(fields).some((own) => own[field]) || (field === 'genre' && genreCode),
  );
}

/** Every track has a string, even an empty one: the terminators are what tell them apart. */
function packsOfField(block: TextBlock, field: TextField, trackNumbers: readonly number[]): Pack[] {
  const isWide = canBeWide(field) && isDoubleByte(block);
  const { genreCode = 0 } = block;
  const packs: Pack[] = [];
  for (const track of isDiscOnly(field) ? [0] : [0, ...trackNumbers]) {
    const bytes = [
      ...(field === 'genre' ? [genreCode >> 8, genreCode & 0xff] : []),
      ...encodeCharacters(block.fields[track]?.[field] ?? '', isWide),
      ...(isWide ? [0, 0] : [0]),
    ];
    bytes.forEach((byte, sent) => {
      if ((packs.at(-1)?.payload.length ?? PAYLOAD_BYTES) === PAYLOAD_BYTES) {
        const place = isWide ? 0x80 | Math.min(15, sent >> 1) : Math.min(15, sent);
        packs.push({ type: PACK_TYPES[field], track, place, payload: [] });
      }
      packs.at(-1)?.payload.push(byte);
    });
  }
  return packs;
}

/** Without the packs of size information that close the block. */
function packsOfBlock(block: TextBlock, { tracks }: Disc): Pack[] {
  const numbers = tracks.map(({ number }) => number);
  const binary = (block.binaryPacks ?? []).map(
    ([type = 0, track = 0, , , ...payload]): Pack => ({ type, track, place: 0, payload }),
  );
  const texts = fieldsUsed(block).flatMap((field) => packsOfField(block, field, numbers));
  return [...texts, ...binary].sort((a, b) => a.type - b.type);
}

/** By how many packs a block is too long. */
export function excessPacks(block: TextBlock, disc: Disc): number {
  return packsOfBlock(block, disc).length + SIZE_INFO_PACKS - MAX_BLOCK_PACKS;
}

/** The disc must have passed the rules, which see that its text fits. */
export function encodeCdText(disc: Disc): Buffer {
  const { text, tracks } = disc;
  const blocks = text.map((block) => packsOfBlock(block, disc));
  const eight = (values: number[]): number[] =>
    Array.from({ length: 8 }, (_, at) => values[at] ?? 0);
  const encoded = text.flatMap((block, blockNumber) => {
    const packs = blocks[blockNumber] ?? [];
    const counts = Array.from(
      { length: 15 },
      (_, low) => packs.filter(({ type }) => type === 0x80 + low).length,
    );
    const sizes = [
      isDoubleByte(block) ? CHARSET.msJis : CHARSET.latin1,
      tracks[0]?.number ?? 0,
      tracks.at(-1)?.number ?? 0,
      0,
      ...counts,
      SIZE_INFO_PACKS,
      ...eight(blocks.map(({ length }) => length + SIZE_INFO_PACKS - 1)),
      ...eight(text.map(({ language }) => language)),
    ];
    const closing = [0, 1, 2].map(
      (track): Pack => ({
        type: SIZE_INFO,
        track,
        place: 0,
        payload: sizes.splice(0, PAYLOAD_BYTES),
      }),
    );
    return [...packs, ...closing].map(({ type, track, place, payload }, sequence) => {
      const filled = Array.from({ length: PAYLOAD_BYTES }, (_, at) => payload[at] ?? 0);
      return withCrc([type, track, sequence, place | (blockNumber << 4), ...filled]);
    });
  });
  return Buffer.concat(encoded);
}
