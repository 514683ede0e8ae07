/** Carries metadata over to a file that is cut, resampled, or given other channels. */
import { maskBits } from '../../soundfile/base/channels.ts';
import type { Metadata } from '../../soundfile/base/metadata.ts';
import { filterTagging } from '../../soundfile/base/tagging.ts';
import { listOf, lostTagging } from '../../soundfile/metadata-losses.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import type { Piece } from './piece.ts';

interface Move {
  readonly piece: Piece;
  /** New frames to an old one. */
  readonly ratio: number;
  /** Where the piece starts in the new file. */
  readonly startFrame: number;
}

/** Tags, chunks and frames that measure the level. */
const OF_LEVEL =
  /^(replaygain_(track|album)_.*|r128_.*|mp3gain_.*|(comment:)?itunnorm|PEAK|levl|RVA2|rgad)$/;
/** Those that give times, or count beats. */
const OF_TIME = /^(cuesheet|chapter\d+.*|acid|basc|CHAP|CTOC|SYLT|ETCO)$/;
/** Those that count frames. */
const OF_FRAMES = /^(loop_?(start|end|length)|time_reference)$/;
/** Chunks that hold for any part of the sound, at any rate. Others may count frames or channels. */
const OF_THE_WORK = /^(inst|DISP|LIST|CSET|cate)$/;

/** A mask can describe only channels that stay in its own order. */
function pickMask(mask: number, picks: readonly number[]): number | undefined {
  const bits = picks.map((pick) => maskBits(mask)[pick] ?? -1);
  const isInOrder = bits.every((bit, index) => bit > (bits[index - 1] ?? -1));
  return isInOrder ? bits.reduce((sum, bit) => sum + 2 ** bit, 0) : undefined;
}

export function moveMetadata(
  { metadata, frameCount, channelCount }: Soundfile,
  { piece, ratio, startFrame }: Move,
  picks: readonly number[] | undefined,
): Metadata {
  const { cues, sampler, broadcast, channelMask, speakers, laserBoy } = metadata;
  const pieceEnd = piece.firstFrame + piece.frameCount;
  const moved = (frame: number): number =>
    startFrame + Math.round((frame - piece.firstFrame) * ratio);
  const scaled = (frames: number): number => Math.round(frames * ratio);
  const isInside = (frame: number): boolean =>
    frame >= piece.firstFrame && (frame < pieceEnd || pieceEnd === frameCount);
  const isSame = picks?.length === channelCount && picks.every((pick, index) => pick === index);
  const isSurround = picks !== undefined && picks.length > 2;
  const isInPlace = piece.frameCount === frameCount && startFrame === 0;
  const holds = (name: string, isChunk = false): boolean => {
    if (OF_LEVEL.test(name)) return isInPlace && isSame && !(isChunk && ratio !== 1);
    if (OF_TIME.test(name)) return isInPlace;
    if (OF_FRAMES.test(name)) return isInPlace && ratio === 1;
    return !isChunk || OF_THE_WORK.test(name) || (isInPlace && isSame && ratio === 1);
  };
  return {
    ...filterTagging(metadata, holds, ({ id, home }) =>
      holds(id, home === 'wav' || home === 'aiff' || home === 'flac'),
    ),
    isBFormat: isSame && metadata.isBFormat,
    cues: cues
      .filter(({ frame }) => isInside(frame))
      .map((cue) => ({
        ...cue,
        frame: moved(cue.frame),
        ...(cue.frameCount
          ? { frameCount: scaled(Math.min(cue.frameCount, Math.max(0, pieceEnd - cue.frame))) }
          : {}),
      })),
    sampler: sampler && {
      ...sampler,
      loops: sampler.loops
        .filter(
          (loop) => isInside(loop.firstFrame) && isInside(loop.firstFrame + loop.frameCount - 1),
        )
        .map((loop) => ({
          ...loop,
          firstFrame: moved(loop.firstFrame),
          frameCount: scaled(loop.frameCount),
        })),
    },
    broadcast: broadcast && {
      ...broadcast,
      timeReference: Math.max(0, scaled(broadcast.timeReference + piece.firstFrame) - startFrame),
    },
    channelMask: isSame ? channelMask : isSurround ? pickMask(channelMask ?? 0, picks) : undefined,
    speakers: speakers && picks?.flatMap((pick) => speakers[pick] ?? []),
    laserBoy: isSame ? laserBoy : undefined,
  };
}

/** For audio with a gain or a fade. */
export function withoutLevels(metadata: Metadata): Metadata {
  const holds = (name: string): boolean => !OF_LEVEL.test(name);
  return { ...metadata, ...filterTagging(metadata, holds, ({ id }) => holds(id)) };
}

/** What the move made untrue, as a warning. */
export function describeOutdated(before: Metadata, moved: Metadata): string[] {
  const lost = lostTagging(before, moved);
  return lost.length > 0
    ? [`no longer true of the changed audio, and left out: ${listOf(lost)}`]
    : [];
}
