import {
  ENGLISH,
  MAX_TRACKS,
  TEXT_FIELDS,
  type TextBlock,
  type TextField,
  textBlocksOf,
} from '../disc.ts';
import { CHARSET, decodeCharacters } from './charset.ts';
import {
  BINARY_TYPES,
  canBeWide,
  hasGoodCrc,
  MAX_BLOCKS,
  PACK_BYTES,
  PACK_TYPES,
  SIZE_INFO,
} from './pack.ts';

const payloadOf = (pack: Buffer): Buffer => pack.subarray(4, 16);

/** Each pack says whose string it starts in, so a lost pack costs only the strings in it. */
function stringsOf(
  packs: readonly Buffer[],
  firstTrack: number,
  isWide: boolean,
): Map<number, number[]> {
  const strings = new Map<number, number[]>();
  for (const pack of packs) {
    let track = pack.readUInt8(1);
    const payload = payloadOf(pack);
    for (let at = 0; at < payload.length; at++) {
      const byte = payload.readUInt8(at);
      if (byte > 0) strings.set(track, [...(strings.get(track) ?? []), byte]);
      else {
        track = track === 0 ? firstTrack : track + 1;
        if (isWide && payload[at + 1] === 0) at++;
      }
    }
  }
  return strings;
}

function decodeBlock(packs: readonly Buffer[], blockNumber: number): TextBlock[] {
  const ofType = (type: number): Buffer[] => packs.filter(([own]) => own === type);
  const sizePacks = ofType(SIZE_INFO);
  const sizes = Buffer.concat(sizePacks.length === 3 ? sizePacks.map(payloadOf) : []);
  const fields = new Map<number, { [Field in TextField]?: string }>();
  const put = (track: number, field: TextField, text: string): void => {
    if (track <= MAX_TRACKS) fields.set(track, { ...fields.get(track), [field]: text });
  };

  for (const field of TEXT_FIELDS.filter((each) => each !== 'genre')) {
    const own = ofType(PACK_TYPES[field]);
    const isMarkedWide = sizes[0] === CHARSET.msJis || ((own[0]?.[3] ?? 0) & 0x80) > 0;
    const isWide = canBeWide(field) && isMarkedWide;
    let previous = '';
    for (const [track, bytes] of stringsOf(own, sizes[1] || 1, isWide)) {
      const text = decodeCharacters(bytes, isWide);
      // A tab stands for the string of the track before.
      if (!/^\t+$/.test(text)) previous = text.replace(/\p{Cc}/gu, ' ');
      put(track, field, previous);
    }
  }
  const genre = Buffer.concat(ofType(PACK_TYPES.genre).map(payloadOf));
  put(0, 'genre', genre.toString('latin1', 2).split('\0')[0] ?? '');
  const genreCode = genre.length > 0 ? genre.readUInt16BE() : 0;
  const binaryPacks = BINARY_TYPES.flatMap(ofType).map((pack) => [...pack.subarray(0, 16)]);
  return textBlocksOf(
    [...fields].sort(([a], [b]) => a - b),
    {
      language: sizes[28 + blockNumber] ?? ENGLISH,
      ...(genreCode ? { genreCode } : {}),
      ...(binaryPacks.length > 0 ? { binaryPacks } : {}),
    },
  );
}

/** Takes packs with or without a drive's four-byte header. Bad ones cost only a warning. */
export function decodeCdText(bytes: Uint8Array, warnings: string[]): TextBlock[] {
  const buffer = Buffer.from(bytes.subarray(bytes.length % PACK_BYTES >= 4 ? 4 : 0));
  const all = Array.from({ length: Math.min(buffer.length / PACK_BYTES, 4096) }, (_, index) =>
    buffer.subarray(index * PACK_BYTES, (index + 1) * PACK_BYTES),
  );
  // Some drives and images leave out every CRC.
  const hasCrcs = all.some(hasGoodCrc);
  const good = all.filter(
    (pack) =>
      pack.readUInt8() >> 4 === 8 &&
      pack.readUInt8(1) <= MAX_TRACKS &&
      (!hasCrcs || hasGoodCrc(pack)),
  );
  if (good.length < all.length) {
    warnings.push(
      `${all.length - good.length} of ${all.length} CD-TEXT packs are damaged, and left out`,
    );
  }
  // The lead-in repeats its packs, and some drives pass the repeats on.
  const once = new Map(good.map((pack) => [pack.readUInt16BE(2) & 0xff70, pack]));
  return Array.from({ length: MAX_BLOCKS }, (_, blockNumber) =>
    decodeBlock(
      [...once.values()].filter((pack) => ((pack.readUInt8(3) >> 4) & 7) === blockNumber),
      blockNumber,
    ),
  ).flat();
}
