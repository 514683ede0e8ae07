/** Carries metadata over to a file that is cut, resampled, or given other channels. */
import { maskBits } from '../../soundfile/base/channels.ts';
import type { Metadata } from '../../soundfile/base/metadata.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import type { OutputFormat } from '../../soundfile/output-format.ts';
import type { Piece } from './piece.ts';

interface Move {
  readonly piece: Piece;
  /** New frames to an old one. */
  readonly ratio: number;
  /** Where the piece starts in the new file. */
  readonly startFrame: number;
}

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
  const { tags, cues, sampler, broadcast, channelMask, speakers, laserBoy } = metadata;
  const pieceEnd = piece.firstFrame + piece.frameCount;
  const moved = (frame: number): number =>
    startFrame + Math.round((frame - piece.firstFrame) * ratio);
  const scaled = (frames: number): number => Math.round(frames * ratio);
  const isInside = (frame: number): boolean =>
    frame >= piece.firstFrame && (frame < pieceEnd || pieceEnd === frameCount);
  const isSame = picks?.length === channelCount && picks.every((pick, index) => pick === index);
  const isSurround = picks !== undefined && picks.length > 2;
  return {
    tags,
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

/** What a format leaves out, as a warning. */
export function describeLosses(metadata: Metadata, output: OutputFormat): string[] {
  const kept = output.keep(metadata);
  const counts = ({ cues, sampler, channelMask = 0, ...rest }: Metadata) => ({
    cues: cues.length,
    'lengths of regions': kept.cues.length && cues.filter((cue) => cue.frameCount).length,
    'sampler settings': sampler ? 1 + sampler.loops.length : 0,
    'bext chunk': Number(Boolean(rest.broadcast)),
    'channel mask': Number(maskBits(channelMask).length > 2),
    'speaker angles': Number(Boolean(rest.speakers)),
    'LaserBoy chunk': Number(Boolean(rest.laserBoy)),
  });
  const after: Record<string, number> = counts(kept);
  const lost = [
    ...Object.keys(metadata.tags).filter((name) => !(name in kept.tags)),
    ...Object.entries(counts(metadata)).flatMap(([what, count]) =>
      count > (after[what] ?? 0) ? what : [],
    ),
  ];
  return lost.length > 0 ? [`${output.name} cannot hold, and leaves out: ${lost.join(', ')}`] : [];
}
