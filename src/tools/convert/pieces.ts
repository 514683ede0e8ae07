/** wav2cdr's operations, as notes for the mixer. It counts in CD sectors, and so do these. */

import { ArrangementBuilder, PLAIN_NOTE } from '../../engine/plan/arrangement-builder.ts';
import type { Rendering } from '../../engine/render/rendering.ts';
import { ramp } from '../../score/envelopes.ts';
import { LIMITS } from '../../score/limits.ts';
import { formatClock } from '../../score/literals.ts';
import { UNITY } from '../../score/setup.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { SECTORS_PER_SECOND } from '../../soundfile/output-format.ts';
import { QrtError, UsageError } from '../../system/errors.ts';
import type { ChannelMap } from './channel-map.ts';
import { moveMetadata } from './move-metadata.ts';
import type { Piece } from './piece.ts';

export interface EditOptions {
  /** A piece lies between each two. Negative ones count from the end, and a last 0 is the end. */
  readonly cutSectors?: readonly number[];
  /** These four apply to each piece. */
  readonly startSilenceSectors?: number;
  readonly endSilenceSectors?: number;
  readonly fadeInSectors?: number;
  readonly fadeOutSectors?: number;
  readonly gain?: number;
  /** Refuses options that would make several files. */
  readonly isOneFile?: boolean;
}

const secondsOf = (sectors = 0): number => sectors / SECTORS_PER_SECOND;

export function piecesOf(sound: Soundfile, name: string, { cutSectors }: EditOptions): Piece[] {
  const { frameCount, rate } = sound;
  if (!cutSectors) return [{ firstFrame: 0, frameCount }];
  if (cutSectors.length < 2) throw new UsageError('a cut needs two places; a last 0 is the end');
  const endSector = Math.ceil((frameCount * SECTORS_PER_SECOND) / rate);
  const sectors = cutSectors.map((sector, index) =>
    sector < 0 || (sector === 0 && index === cutSectors.length - 1) ? endSector + sector : sector,
  );
  const frameAt = (sector: number): number =>
    Math.min(frameCount, Math.round(secondsOf(sector) * rate));
  return sectors.slice(1).map((end, index) => {
    const start = sectors[index] ?? 0;
    const length = `${formatClock(frameCount / rate)}, ${endSector} sectors`;
    if (start < 0 || start >= endSector) {
      throw new QrtError(`cut ${index + 1} is outside ${name} (${length})`);
    }
    if (end < start) throw new UsageError(`cut ${index + 2} comes before cut ${index + 1}`);
    return { firstFrame: frameAt(start), frameCount: frameAt(end) - frameAt(start) };
  });
}

export function renderingOfPiece(
  sound: Soundfile,
  piece: Piece,
  map: ChannelMap,
  rate: number,
  options: EditOptions,
): Rendering {
  const { gain = 1, fadeInSectors, fadeOutSectors } = options;
  // A fraction of a hertz is more an old clock's error than a reason to resample.
  const ratio = Math.round(sound.rate) === rate ? 1 : rate / sound.rate;
  const startFrame = Math.round(secondsOf(options.startSilenceSectors) * rate);
  const noteFrames = Math.round(piece.frameCount * ratio);
  const frameCount =
    startFrame + noteFrames + Math.round(secondsOf(options.endSilenceSectors) * rate);
  if (frameCount > LIMITS.mixSeconds * rate) {
    throw new QrtError('the result would be over the limit of 24 hours');
  }
  const [fadeIn, fadeOut] = [secondsOf(fadeInSectors), secondsOf(fadeOutSectors)];
  const fades = [
    ...(fadeIn ? [ramp('linear', 0, fadeIn, 0)] : []),
    ...(fadeOut ? [ramp('linear', noteFrames / rate - fadeOut, fadeOut, 1)] : []),
  ];

  const builder = new ArrangementBuilder(rate);
  const pitchCurve = builder.addCurve([{ time: 0, value: -Math.log2(ratio) }]);
  const channelCount = map.weights.length;
  // A note has two sides, so each pair of channels is a note on a track of its own.
  for (let channel = 0; channel < channelCount && noteFrames > 0; channel += 2) {
    const [left = [], right = left] = map.weights.slice(channel, channel + 2);
    const input = builder.addInput(sound, { left, right }, [channel, channel + 1]);
    const place = { startFrame, frameCount: noteFrames, sourceFrame: piece.firstFrame };
    const row = { input, track: channel / 2, pitchCurve, leftGain: gain, rightGain: gain };
    builder.addNote({ ...PLAIN_NOTE, ...row, ...place }, fades);
  }
  const arrangement = builder.build({ channelCount, trackCount: channelCount, frameCount });
  const isWhole = piece.frameCount === sound.frameCount && frameCount === sound.frameCount;
  const isInOrder =
    channelCount === sound.channelCount && map.picks?.every((pick, at) => pick === at);
  const isVerbatim = isWhole && isInOrder && ratio === 1 && gain === 1 && fades.length === 0;
  return {
    verbatim: isVerbatim && sound.layout.blockFrames ? sound.layout : undefined,
    plan: { arrangement, levels: { sounds: [], tracks: [], output: UNITY } },
    rate,
    firstFrame: 0,
    frameCount,
    sounds: [sound],
    metadata: moveMetadata(sound, { piece, ratio, startFrame }, map.picks),
  };
}
