/** FLAC, and Vorbis, Opus and FLAC in Ogg. */
import type { ByteSource } from '../byte-source.ts';
import { FieldReader } from '../fields.ts';
import { type Header, unsupportedCodec } from '../header.ts';
import { afterId3, MAX_TAG_BYTES } from '../id3.ts';
import { NO_METADATA, orWarn } from '../metadata.ts';
import type { CodedAudio } from './coded-audio.ts';
import { readVorbisComments, secondOggPacket } from './vorbis-comments.ts';

const MAX_FLAC_BLOCKS = 10_000;
const COMMENT_BLOCK = 4;

/** `at` is the place of "fLaC", which STREAMINFO follows. */
function flacAudio(source: ByteSource, at: number): CodedAudio {
  const info = new FieldReader(source.read(at + 18, 8), true, 'STREAMINFO block');
  const [packed, lowFrames] = [info.unsigned(4), info.unsigned(4)];
  const bits = ((packed >> 4) & 31) + 1;
  const shape = { rate: packed >>> 12, channelCount: ((packed >> 9) & 7) + 1, bits };
  const frameCount = (packed & 15) * 2 ** 32 + lowFrames || undefined;
  return { codec: 'flac', name: `${bits}-bit FLAC`, ...shape, frameCount };
}

function headerOf(container: string, audio: CodedAudio, readComments?: () => Buffer): Header {
  const warnings: string[] = [];
  const tags = orWarn(warnings, () => readComments && readVorbisComments(readComments())) ?? {};
  return { container, audio, metadata: { ...NO_METADATA, tags }, warnings };
}

export function readFlac(source: ByteSource): Header {
  const offset = afterId3(source);
  let framesOffset = offset + 4;
  let readComments: (() => Buffer) | undefined;
  for (let count = 0; count < MAX_FLAC_BLOCKS && framesOffset + 4 <= source.size; count++) {
    const block = source.read(framesOffset, 4).readInt32BE();
    const [at, byteCount] = [framesOffset + 4, block & 0xffffff];
    if (((block >> 24) & 0x7f) === COMMENT_BLOCK) {
      readComments = () => source.read(at, Math.min(byteCount, MAX_TAG_BYTES));
    }
    framesOffset = at + byteCount;
    if (block < 0) break;
  }
  const stream = { offset: framesOffset, byteCount: source.size - framesOffset };
  return headerOf('FLAC', { ...flacAudio(source, offset), stream }, readComments);
}

export function readOgg(source: ByteSource): Header {
  const packetOffset = 27 + (source.read(26, 1)[0] ?? 0);
  const start = source.ascii(packetOffset, 8);
  const stream = { offset: 0, byteCount: source.size };
  const ogg = (audio: CodedAudio, prefixBytes: number): Header =>
    headerOf('Ogg', audio, () => secondOggPacket(source).subarray(prefixBytes));
  if (start.startsWith('\x01vorbis')) return ogg({ codec: 'vorbis', name: 'Vorbis', stream }, 7);
  if (start === 'OpusHead') return ogg({ codec: 'opus', name: 'Opus', stream }, 8);
  if (start.startsWith('\x7fFLAC')) return ogg(flacAudio(source, packetOffset + 9), 4);
  throw unsupportedCodec(`Ogg ${/[a-z]+/i.exec(start)?.[0] ?? 'of an unknown kind'}`);
}
