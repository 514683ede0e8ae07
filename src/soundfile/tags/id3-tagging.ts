/** What the frames of an ID3v2 tag mean, and the fields of ID3v1. */
import type { Extra, TagEntry } from '../base/metadata.ts';
import { type Tagging, taggingOf, uncopied } from '../base/tagging.ts';
import { GENRES } from './genres.ts';
import type { Id3Frame } from './id3-frames.ts';
import { beforeNul, type DecodeText, decoderFor } from './legacy-text.ts';
import { pictureOf } from './pictures.ts';
import { ID3_NAMES, tagNameOf } from './tag-names.ts';

const ENCODING = { legacy: 0, markedUtf16: 1, bigUtf16: 2 };
const TEXT_FRAME = /^(T(?!IPL|MCL)...|COMM|USLT)$/;
/** The parts of a date, and the length and size of the one file. */
const NO_TAGS = ['TDAT', 'TIME', 'TLEN', 'TSIZ'];
/** Version 4, which is the one that is written, lacks these or lays them out otherwise. */
const OLD_FRAME = /^(...|RVAD|EQUA|IPLS|CHAP|CTOC)$/;
/** These point into the one file's bytes. */
const SEEKING_FRAME = /^(MLLT|ASPI|SEEK|AENC)$/;

/** The first text, and the bytes after its terminator. */
function splitText(bytes: Buffer, encoding: number | undefined): [Buffer, Buffer] {
  const width = encoding === ENCODING.markedUtf16 || encoding === ENCODING.bigUtf16 ? 2 : 1;
  let end = 0;
  while (end + width <= bytes.length && (bytes[end] || bytes[end + width - 1])) end += width;
  return [bytes.subarray(0, end), bytes.subarray(end + width)];
}

/** Several texts are parted by NULs. In UTF-16, each may have a byte-order mark of its own. */
function textsOf(bytes: Buffer, encoding: number | undefined, decode: DecodeText): string[] {
  const texts: string[] = [];
  let isBigEndian = encoding === ENCODING.bigUtf16;
  for (let rest = bytes; rest.length > 0 && texts.length < 1000; ) {
    const [text, after] = splitText(rest, encoding);
    rest = after;
    if (encoding !== ENCODING.markedUtf16 && encoding !== ENCODING.bigUtf16) {
      texts.push(decode(text));
      continue;
    }
    const mark = text.toString('hex', 0, 2);
    if (mark === 'feff' || mark === 'fffe') isBigEndian = mark === 'feff';
    const little = isBigEndian ? Buffer.from(text).swap16() : text;
    texts.push(little.toString('utf16le').replace(/^\ufeff/, ''));
  }
  return texts;
}

/** From "17", "(17)", "(17)(8)", "(17)Rock" or "((not a number)". */
function genresOf(text: string): string[] {
  const nameOf = (code: string): string =>
    ({ RX: 'Remix', CR: 'Cover' })[code] ?? GENRES[Number(code)] ?? code;
  if (/^(\d{1,3}|RX|CR)$/.test(text)) return [nameOf(text)];
  const [, codes = '', rest = ''] = /^((?:\((?:\d{1,3}|RX|CR)\)){0,50})(.*)/s.exec(text) ?? [];
  const named = (codes.match(/\w+/g) ?? []).filter((code) => code !== '255').map(nameOf);
  return [...named, rest.replace(/^\(\(/, '(')];
}

/** Before version 4, the day is apart from the year as DDMM, and the time as HHMM. */
function dateOf(year: string, day = '', time = ''): string {
  if (!/^\d{4}$/.test(year) || !/^(0[1-9]|[12]\d|3[01])(0[1-9]|1[0-2])$/.test(day)) return year;
  const clock = /^\d{4}$/.test(time) ? `T${time.slice(0, 2)}:${time.slice(2)}` : '';
  return `${year}-${day.slice(2)}-${day.slice(0, 2)}${clock}`;
}

function pictureIn(body: Buffer, version: number, decode: DecodeText): Extra {
  const type = version === 2 ? body.subarray(1, 4) : beforeNul(body.subarray(1));
  const roleAt = version === 2 ? 4 : type.length + 2;
  const [text, image] = splitText(body.subarray(roleAt + 1), body[0]);
  const [description] = textsOf(text, body[0], decode);
  const mediaType = /\/|-->/.test(`${type}`) ? type.toString('latin1') : undefined;
  return pictureOf(image, { role: body[roleAt], mediaType, description });
}

const textBytesOf = (id: string, body: Buffer): Buffer => body.subarray(id[0] === 'T' ? 1 : 4);

export function taggingOfFrames(frames: readonly Id3Frame[]): Tagging {
  const decode = decoderFor(
    frames.flatMap(({ id, body }) =>
      TEXT_FRAME.test(id) && body?.[0] === ENCODING.legacy ? [textBytesOf(id, body)] : [],
    ),
  );
  const firstText = (id: string): string | undefined => {
    const body = frames.find((frame) => frame.id === id)?.body;
    return body && textsOf(body.subarray(1), body[0], decode)[0];
  };
  const [date, day, time] = ['TDRC', 'TDAT', 'TIME'].map(firstText);
  const entries: TagEntry[] = [];
  const extras: Extra[] = [];
  const addText = (id: string, texts: string[]): void => {
    const [key = '', ...values] = texts;
    if (id === 'TXXX') entries.push([tagNameOf(key || 'text'), values]);
    else if (id === 'COMM' || id === 'USLT') {
      const name = id === 'COMM' ? 'comment' : 'lyrics';
      const isPlain = /^((ID3v1 )?comment|lyrics)?$/i.test(key);
      entries.push([tagNameOf(isPlain ? name : `${name}:${key}`), values]);
    } else if (id === 'TCON') entries.push(['genre', texts.flatMap(genresOf)]);
    else if (id === 'TYER')
      entries.push(['date', !date?.startsWith(key) && dateOf(key, day, time)]);
    else if (!NO_TAGS.includes(id)) entries.push([ID3_NAMES.get(id) ?? id.toLowerCase(), texts]);
  };
  for (const { id, version, body } of frames) {
    const name = `ID3 ${id} frame`;
    if (!body) extras.push(uncopied(name));
    else if (TEXT_FRAME.test(id)) addText(id, textsOf(textBytesOf(id, body), body[0], decode));
    else if (ID3_NAMES.has(id)) addText(id, [decode(beforeNul(body))]);
    else if (id === 'APIC') extras.push(pictureIn(body, version, decode));
    else if (SEEKING_FRAME.test(id) || ((version < 4 || id.length < 4) && OLD_FRAME.test(id)))
      extras.push(uncopied(name));
    else extras.push({ name, home: 'id3', id, body });
  }
  return taggingOf(entries, extras);
}

export function id3v1Tagging(tag: Buffer): Tagging {
  const places = {
    title: [3, 33],
    artist: [33, 63],
    album: [63, 93],
    date: [93, 97],
    comment: [97, 127],
  };
  const fields = Object.entries(places).map(
    ([name, place]) => [name, beforeNul(tag.subarray(...place))] as const,
  );
  const decode = decoderFor(fields.map(([, bytes]) => bytes));
  const texts = fields.map(([name, bytes]) => [name, decode(bytes).trim()] as const);
  const isBlank = texts.every(([, text]) => !text);
  return taggingOf([
    ...texts,
    ['track', tag[125] === 0 && tag[126] !== 0 && String(tag[126])],
    // Zeros or spaces throughout would otherwise spell Blues or Classical.
    ['genre', !(isBlank && tag[127] === tag[3]) && GENRES[tag.readUInt8(127)]],
  ]);
}
