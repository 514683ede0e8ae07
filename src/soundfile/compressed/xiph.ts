/** FLAC, and Vorbis, Opus and FLAC in Ogg. */
import type { ByteSource } from '../byte-source.ts';
import { FieldReader } from '../fields.ts';
import { type Header, unsupportedCodec } from '../header.ts';
import { NO_METADATA, orWarn } from '../metadata.ts';
import type { CodedAudio } from './coded-audio.ts';
import { readVorbisComments, secondOggPacket } from './vorbis-comments.ts';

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
