/** FLAC, and Vorbis, Opus and FLAC in Ogg. */
import { parseMeta as flacMeta } from '@audio/decode-flac/meta';
import { parseMeta as opusMeta } from '@audio/decode-opus/meta';
import { parseMeta as vorbisMeta } from '@audio/decode-vorbis/meta';
import type { ByteSource } from '../byte-source.ts';
import { FieldReader } from '../fields.ts';
import { type Header, unsupportedCodec } from '../header.ts';
import { afterId3, MAX_TAG_BYTES, packageTags } from '../id3.ts';
import { NO_METADATA, orWarn } from '../metadata.ts';
import type { CodedAudio } from './coded-audio.ts';

const MAX_FLAC_BLOCKS = 10_000;

/** `at` is the place of "fLaC", which STREAMINFO follows. */
function flacAudio(source: ByteSource, at: number): CodedAudio {
  const info = new FieldReader(source.read(at + 18, 8), true, 'STREAMINFO block');
  const [packed, lowFrames] = [info.unsigned(4), info.unsigned(4)];
  const bits = ((packed >> 4) & 31) + 1;
  const shape = { rate: packed >>> 12, channelCount: ((packed >> 9) & 7) + 1, bits };
  const frameCount = (packed & 15) * 2 ** 32 + lowFrames || undefined;
  return { codec: 'flac', name: `${bits}-bit FLAC`, ...shape, frameCount };
}

function headerOf(
  container: string,
  source: ByteSource,
  offset: number,
  audio: CodedAudio,
  parse: typeof flacMeta,
): Header {
  const warnings: string[] = [];
  const tags = orWarn(warnings, () => packageTags(parse, source.read(offset, MAX_TAG_BYTES))) ?? {};
  return { container, audio, metadata: { ...NO_METADATA, tags }, warnings };
}

export function readFlac(source: ByteSource): Header {
  const offset = afterId3(source);
  let framesOffset = offset + 4;
  for (let count = 0; count < MAX_FLAC_BLOCKS && framesOffset + 4 <= source.size; count++) {
    const block = source.read(framesOffset, 4).readInt32BE();
    framesOffset += 4 + (block & 0xffffff);
    if (block < 0) break;
  }
  const stream = { offset: framesOffset, byteCount: source.size - framesOffset };
  return headerOf('FLAC', source, offset, { ...flacAudio(source, offset), stream }, flacMeta);
}

export function readOgg(source: ByteSource): Header {
  const packetOffset = 27 + (source.read(26, 1)[0] ?? 0);
  const start = source.ascii(packetOffset, 8);
  const stream = { offset: 0, byteCount: source.size };
  const ogg = (audio: CodedAudio, parse: typeof flacMeta): Header =>
    headerOf('Ogg', source, 0, audio, parse);
  if (start.startsWith('\x01vorbis'))
    return ogg({ codec: 'vorbis', name: 'Vorbis', stream }, vorbisMeta);
  if (start === 'OpusHead') return ogg({ codec: 'opus', name: 'Opus', stream }, opusMeta);
  if (start.startsWith('\x7fFLAC')) return ogg(flacAudio(source, packetOffset + 9), () => null);
  throw unsupportedCodec(`Ogg ${/[a-z]+/i.exec(start)?.[0] ?? 'of an unknown kind'}`);
}
