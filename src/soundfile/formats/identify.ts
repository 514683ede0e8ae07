/** Tells a file's container from its content, and has its header read. */

import { type ByteSource, FormatError } from '../base/byte-source.ts';
import { checkStream, type Header } from '../base/header.ts';
import { afterId3 } from '../tags/id3.ts';
import { readAiff } from './aiff/read-aiff.ts';
import { readAu } from './au.ts';
import { CDR_LAYOUT, readHeaderless, unstatedLayout } from './headerless.ts';
import { readIrcam } from './ircam.ts';
import { readMpeg } from './mpeg/read-mpeg.ts';
import { readWav } from './wav/read-wav.ts';

type Reader = (source: ByteSource, stream?: number) => Header | Promise<Header>;

/** Patterns match the file's first bytes in hexadecimal. */
const hex = (text: string): string => Buffer.from(text, 'latin1').toString('hex');
const magic = (pattern: string): RegExp =>
  new RegExp(`^(?:${pattern.replace(/'([^']*)'/g, (_, text) => `(?:${hex(text)})`)})`);

/** Marks too long for audio to spell by chance, so they outrank a headerless file's name. */
const UNMISTAKABLE: readonly [RegExp, Reader][] = [
  [magic("('RIFF'|'RIFX'|'RF64'|'BW64').{8}'WAVE'"), readWav],
  [magic("'FORM'.{8}('AIFF'|'AIFC')"), readAiff],
  [magic("'riff'2e91cf11a5d628db04c10000"), readWav],
];

const READERS: readonly [RegExp, Reader][] = [
  [magic("'.snd'|'dns.'"), readAu],
  [magic('64a30[1-4]00|000[1-4]a364'), readIrcam],
  [magic("'caff'"), async (source) => (await import('./caf/read-caf.ts')).readCaf(source)],
  [magic("'fLaC'"), async (source) => (await import('./flac/read-flac.ts')).readFlac(source)],
  [
    magic("'OggS'"),
    async (source, stream) => (await import('./ogg/read-ogg.ts')).readOgg(source, stream),
  ],
  [
    magic("'wvpk'"),
    async (source) => (await import('./wavpack/read-wavpack.ts')).readWavPack(source),
  ],
  [magic("'#!AMR'"), async (source) => (await import('./amr/read-amr.ts')).readAmr(source)],
  [
    magic(".{8}('ftyp'|'moov'|'mdat'|'wide'|'free'|'skip')|1a45dfa3"),
    async (source, stream) => (await import('./read-container.ts')).readContainer(source, stream),
  ],
];

const FOREIGN: readonly [RegExp, string][] = [
  [magic('3026b2758e66cf11'), 'Windows Media'],
  [magic("'MAC '"), "Monkey's Audio"],
  [magic("'TTA1'"), 'True Audio'],
  [magic("'MPCK'|'MP+'"), 'Musepack'],
  [magic("'DSD '|'FRM8'"), 'DSD'],
  [magic('000001ba'), 'an MPEG program stream'],
  [magic('(.{8})?4740(00|11)[13]'), 'an MPEG transport stream'],
  [magic("'FLV'01"), 'Flash Video'],
  [magic('0b77'), 'Dolby AC-3'],
  [magic('7ffe8001'), 'DTS'],
  [magic("'RIFF'.{8}'AVI '"), 'AVI'],
  [magic("'FORM'.{8}'8SVX'"), '8SVX'],
  [magic("'Creative Voice'"), 'Creative Voice'],
  [magic("'NIST_1A'"), 'NIST SPHERE'],
  [magic("'wvIR'"), 'a Waves impulse response (.wir)'],
  [magic("'MThd'"), 'MIDI'],
];

const ADTS_START = magic('fff[0189]');

/** MPEG audio and raw AAC have no mark of their own, and may start with junk. */
async function readFrames(source: ByteSource, offset: number): Promise<Header | undefined> {
  const adts = async (): Promise<Header | undefined> =>
    (await import('./adts/read-adts.ts')).readAdts(source, offset);
  if (ADTS_START.test(source.read(offset, 2).toString('hex'))) {
    return (await adts()) ?? readMpeg(source);
  }
  return readMpeg(source) ?? adts();
}

async function readByContent(
  source: ByteSource,
  rawLayout?: string,
  stream?: number,
): Promise<Header> {
  if (rawLayout !== undefined) return readHeaderless(source, rawLayout);
  if (source.size === 0) throw new FormatError('it is empty');
  const match = <T>(table: readonly [RegExp, T][], offset: number): T | undefined => {
    const start = source.read(offset, 16).toString('hex');
    return table.find(([pattern]) => pattern.test(start))?.[1];
  };
  const offset = afterId3(source);
  const certain = match(UNMISTAKABLE, offset);
  if (certain) return certain(source);
  if (/\.cdr$/i.test(source.path)) return readHeaderless(source, CDR_LAYOUT);

  const reader = match(READERS, offset);
  if (reader) return reader(source, stream);
  if (/\.(raw|pcm)$/i.test(source.path)) throw unstatedLayout();
  const foreign = match(FOREIGN, offset);
  if (foreign) throw new FormatError(`it is ${foreign}, which is not supported; convert it to WAV`);
  const header = await readFrames(source, offset);
  if (!header) throw new FormatError('it is not a soundfile of any kind that QRt knows');
  return header;
}

/** `stream` picks a sound track, from 1. Without it, the file's default one is read. */
export async function readHeader(
  source: ByteSource,
  rawLayout?: string,
  stream?: number,
): Promise<Header> {
  const header = await readByContent(source, rawLayout, stream);
  checkStream(stream, header.streamCount ?? 1);
  return header;
}
