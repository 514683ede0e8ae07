/** Tags as Vorbis comments, which FLAC and Opus use too, and as ID3v2.4. */
import type { Tags } from '../base/metadata.ts';

const VORBIS_NAMES = new Map([
  ['track', 'TRACKNUMBER'],
  ['disc', 'DISCNUMBER'],
  ['software', 'ENCODER'],
]);

const ID3_FRAMES = new Map([
  ['title', 'TIT2'],
  ['artist', 'TPE1'],
  ['album', 'TALB'],
  ['albumartist', 'TPE2'],
  ['track', 'TRCK'],
  ['disc', 'TPOS'],
  ['composer', 'TCOM'],
  ['genre', 'TCON'],
  ['date', 'TDRC'],
  ['copyright', 'TCOP'],
  ['publisher', 'TPUB'],
  ['isrc', 'TSRC'],
  ['bpm', 'TBPM'],
  ['key', 'TKEY'],
  ['software', 'TSSE'],
]);
const ID3_UTF8 = '\x03';

/** Those whose names a Vorbis comment allows. */
export function writableTags(tags: Tags): Tags {
  return Object.fromEntries(Object.entries(tags).filter(([name]) => /^[ -<>-}]+$/.test(name)));
}

function littleWord(value: number): Buffer {
  const word = Buffer.alloc(4);
  word.writeUInt32LE(value);
  return word;
}

export function vorbisComments(tags: Tags): Buffer {
  const counted = (text: string) => [littleWord(Buffer.byteLength(text)), Buffer.from(text)];
  const comments = Object.entries(tags).map(
    ([name, text]) => `${VORBIS_NAMES.get(name) ?? name.toUpperCase()}=${text}`,
  );
  return Buffer.concat([
    ...counted('QRt'),
    littleWord(comments.length),
    ...comments.flatMap(counted),
  ]);
}

const syncsafe = (size: number): Buffer =>
  Buffer.from([21, 14, 7, 0].map((shift) => (size >> shift) & 0x7f));

function id3Frame([name, text]: [string, string]): Buffer {
  const known = ID3_FRAMES.get(name);
  const [id, prefix] = known
    ? [known, '']
    : name === 'comment'
      ? ['COMM', 'XXX\0']
      : ['TXXX', `${name}\0`];
  const body = Buffer.from(ID3_UTF8 + prefix + text);
  return Buffer.concat([Buffer.from(id), syncsafe(body.length), Buffer.alloc(2), body]);
}

/** Empty if there are no tags. */
export function id3Block(tags: Tags): Buffer {
  const frames = Buffer.concat(Object.entries(tags).map(id3Frame));
  if (frames.length === 0) return frames;
  return Buffer.concat([Buffer.from('ID3\x04\0\0'), syncsafe(frames.length), frames]);
}
