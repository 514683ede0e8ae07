/** The tags of MP4 and QuickTime. mediabunny keeps only the first value of each. */
import type { ByteSource } from '../base/byte-source.ts';
import type { Extra, TagEntry } from '../base/metadata.ts';
import { mergeTaggings, type Tagging, taggingOf, uncopied } from '../base/tagging.ts';
import { GENRES } from './genres.ts';
import { MAX_WHOLE_TAG_BYTES } from './id3.ts';
import { beforeNul, decoderFor } from './legacy-text.ts';
import { pictureOf } from './pictures.ts';
import { nameTable, tagNameOf } from './tag-names.ts';

const MAX_BOXES = 10_000;
const DATA_TYPES = { utf8: 1, utf16: 2, images: [13, 14, 27], numbers: [0, 21, 22] };
const NAMES = nameTable(`
  ©nam title  titl title  name title  ©ART artist  perf artist  ©alb album  albm album
  aART albumartist  ©wrt composer  ©com composer  ©gen genre  gnre genre  ©day date
  creationdate date  ©cmt comment  ©des description  desc description  dscp description
  ldes synopsis  ©lyr lyrics  ©grp grouping  ©too software  ©swr software  ©enc encodedby
  cprt copyright  ©cpy copyright  tmpo bpm  cpil compilation  pgap gapless  trkn track  disk disc
  sonm titlesort  soar artistsort  soal albumsort  soaa albumartistsort  soco composersort
  ©wrk work  ©mvn movementname  ©pub publisher  ©xyz location  auth author  keyw keywords`);
/** 3GPP's texts, which have a version and a language first. */
const ASSETS = /^(titl|perf|albm|gnre|dscp|cprt|auth)$/;

type Box = [type: string, body: Buffer];

/** Gives each box's type, and the offsets between which its body lies. */
function* spansIn(
  read: (at: number) => Buffer,
  from: number,
  end: number,
): Generator<[string, number, number]> {
  for (let at = from, count = 0; at + 8 <= end && count < MAX_BOXES; count++) {
    const header = read(at);
    if (header.length < 8) return;
    const isWide = header.readUInt32BE() === 1 && header.length === 16;
    const size = isWide ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE() || end - at;
    if (size < 8) return;
    yield [header.toString('latin1', 4, 8), at + (isWide ? 16 : 8), Math.min(end, at + size)];
    at += size;
  }
}

function boxesOf(bytes: Buffer = Buffer.alloc(0)): Box[] {
  const spans = [...spansIn((at) => bytes.subarray(at, at + 16), 0, bytes.length)];
  return spans.map(([type, from, end]) => [type, bytes.subarray(from, end)]);
}

const bodiesOf = (boxes: readonly Box[], wanted: string): Buffer[] =>
  boxes.filter(([type]) => type === wanted).map(([, body]) => body);

function nameOf(key: string): string {
  const short = key.replace(/^com\.apple\.quicktime\./, '');
  return NAMES.get(short) ?? tagNameOf(short.replace(/^©/, ''));
}

function utf16Of(bytes: Buffer): string {
  return Buffer.from(bytes.subarray(0, bytes.length & ~1))
    .swap16()
    .toString('utf16le');
}

function itemList(meta: Buffer): Tagging {
  // MP4's box has a version first, and QuickTime's has none.
  const boxes = boxesOf(meta.subarray(meta.toString('hex', 0, 4) === '00000000' ? 4 : 0));
  const keys = boxesOf(bodiesOf(boxes, 'keys')[0]?.subarray(8));
  const entries: TagEntry[] = [];
  const extras: Extra[] = [];
  for (const [type, item] of boxesOf(bodiesOf(boxes, 'ilst')[0])) {
    const parts = boxesOf(item);
    const listed = keys[Buffer.from(type, 'latin1').readUInt32BE() - 1]?.[1];
    const key = (listed ?? bodiesOf(parts, 'name')[0]?.subarray(4))?.toString() ?? type;
    const name = nameOf(key);
    for (const data of bodiesOf(parts, 'data').filter(({ length }) => name && length > 8)) {
      const [kind, value] = [data.readUInt32BE(), data.subarray(8)];
      if (kind === DATA_TYPES.utf8) entries.push([name, value.toString()]);
      else if (kind === DATA_TYPES.utf16) entries.push([name, utf16Of(value)]);
      else if (key === 'covr' || DATA_TYPES.images.includes(kind)) extras.push(pictureOf(value));
      else if ((key === 'trkn' || key === 'disk') && value.length >= 6) {
        const [number, total] = [value.readUInt16BE(2), value.readUInt16BE(4)];
        entries.push([name, number && `${number}`], [`${name}total`, total && `${total}`]);
      } else if (DATA_TYPES.numbers.includes(kind) && value.length <= 4) {
        const number = value.readUIntBE(0, value.length);
        entries.push([name, key === 'gnre' ? GENRES[number - 1] : number && `${number}`]);
      } else extras.push(uncopied(name));
    }
  }
  return taggingOf(entries, extras);
}

function userData(bytes: Buffer): Tagging {
  const boxes = boxesOf(bytes);
  const entries: TagEntry[] = [];
  const extras: Extra[] = [];
  const add = (type: string, text: Buffer): void => {
    const isWide = text[0] === 0xfe && text[1] === 0xff;
    entries.push([nameOf(type), isWide ? utf16Of(text) : decoderFor([text])(beforeNul(text))]);
  };
  for (const [type, body] of boxes) {
    if (type[0] === '©' && body.length >= 4) add(type, body.subarray(4, 4 + body.readUInt16BE()));
    else if (ASSETS.test(type)) add(type, body.subarray(6));
    else if (type === 'name') add(type, body);
    else if (type === 'chpl') extras.push(uncopied('chapters'));
    else if (/^(?!meta|free|skip)[!-~]{3}[ -~]$/.test(type))
      extras.push(uncopied(`${type.trim()} box`));
  }
  return mergeTaggings(taggingOf(entries, extras), ...bodiesOf(boxes, 'meta').map(itemList));
}

export function mp4Tagging(source: ByteSource): Tagging {
  const read = (at: number): Buffer => source.read(at, 16);
  const found: Tagging[] = [];
  for (const [outer, start, end] of spansIn(read, 0, source.size)) {
    if (outer !== 'moov') continue;
    for (const [type, from, to] of spansIn(read, start, end)) {
      if (type !== 'udta' && type !== 'meta') continue;
      const body = source.read(from, Math.min(to - from, MAX_WHOLE_TAG_BYTES));
      found.push(type === 'udta' ? userData(body) : itemList(body));
    }
    break;
  }
  return mergeTaggings(...found);
}
