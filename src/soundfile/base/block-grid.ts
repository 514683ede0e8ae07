/** Decoded audio is kept in blocks on a fixed grid, so a frame is the same however it was reached. */
import type { SampleFormat } from '../../system/addon-types.ts';
import type { Part, SeekableAudio } from './seekable-audio.ts';

/** About three seconds: long enough to make a run-in cheap, and quick enough to wait for. */
export const BLOCK_FRAMES = 1 << 17;
/** The waveform of a block is kept at this many frames a bin. */
export const OUTLINE_BIN_FRAMES = 256;

export interface Shape {
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  readonly format: SampleFormat;
}

/** A compressed file as it was when it was opened. */
export interface CodedFile {
  readonly path: string;
  /** What messages call it. */
  readonly name: string;
  /** That of the descriptor from which `audio` was read. */
  readonly identity: string;
  readonly audio: SeekableAudio;
  /** Its blocks are this path followed by `.0`, `.1` and so on. */
  readonly cachePath: string;
}

export const blockPath = ({ cachePath }: CodedFile, block: number): string =>
  `${cachePath}.${block}`;
/** An empty file, which is there once any block has been found damaged. */
export const damagePath = (cachePath: string): string => `${cachePath}.damaged`;

export function framesAtRate({ rate, frameCount }: Part, wantedRate: number): number {
  return rate === wantedRate ? frameCount : Math.round((frameCount * wantedRate) / rate);
}

export function shapeOf({ parts, bits }: SeekableAudio): Shape {
  const highest = (field: 'rate' | 'channelCount'): number =>
    parts.reduce((most, part) => Math.max(most, part[field]), 0);
  const rate = highest('rate');
  const isWhole = bits !== undefined && parts.every((part) => part.rate === rate);
  return {
    rate,
    channelCount: highest('channelCount'),
    frameCount: parts.reduce((sum, part) => sum + framesAtRate(part, rate), 0),
    format: {
      coding: isWhole ? 'signed' : 'float',
      byteCount: isWhole && bits <= 16 ? 2 : 4,
      bigEndian: false,
    },
  };
}
