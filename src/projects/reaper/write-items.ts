/** An item as REAPER's chunks. */
import { type Point, traced, valueAt, valueBefore } from '../../score/curve.ts';
import { type Envelope, productOf } from '../../score/envelopes.ts';
import { UNITY } from '../../score/setup.ts';
import { fadesOf, type Item } from '../timeline.ts';
import { fadeLine, ifExact } from './fades.ts';
import { balanceOf, scaled } from './pan.ts';
import { chunk, line, quoted } from './syntax.ts';

export const SOUND_FOLDER = 'Media';
/** −80 dB. */
export const TOLERANCE = 1e-4;

export function envelopeChunk(key: string, points: readonly Point[], speed = 1): string {
  const lines = points.map(({ time, value }) => line('PT', time * speed, value, 0));
  return chunk(key, ['ACT 1', 'VIS 1 1 1', ...lines]);
}

/** `undefined` for a pair that REAPER has no mode for. */
function channelMode([left, right]: Item['channels'] = [1, 2]): number | undefined {
  if (left === right) return left + 2;
  if (right === left + 1) return left === 1 ? 0 : left + 66;
  return left === 2 && right === 1 ? 1 : undefined;
}

function sourceChunk({ media, part, isReversed }: Item, leftOut: Set<string>): string {
  const file = chunk(`SOURCE ${/\.flac$/i.test(media.path) ? 'FLAC' : 'WAVE'}`, [
    line('FILE', quoted(`${SOUND_FOLDER}/${media.path}`, leftOut)),
  ]);
  if (!part && !isReversed) return file;
  const { frameCount = 0, rate = 1 } = media.facts ?? {};
  const { startSeconds = 0, endSeconds = frameCount / rate } = part ?? {};
  return chunk('SOURCE SECTION', [
    line('LENGTH', endSeconds - startSeconds),
    isReversed && line('MODE', part ? 2 : 3),
    line('STARTPOS', startSeconds),
    'OVERLAP 0',
    file,
  ]);
}

/** Curves on the sides become a pan envelope, and a share of the volume envelope. */
function levelsOf(
  { gains, lengthSeconds, speed }: Item,
  envelopes: readonly Envelope[],
): { gain: number; pan: number; chunks: string[] } {
  const [both, left, right] = (['both', 'left', 'right'] as const).map((side) =>
    productOf(
      envelopes.filter((each) => each.side === side),
      0,
      lengthSeconds,
      TOLERANCE,
    ),
  ) as [Point[], Point[], Point[]];
  const { gain, pan } = balanceOf(gains);
  if (envelopes.every(({ side }) => side === 'both'))
    return {
      gain,
      pan,
      chunks: envelopes.length > 0 ? [envelopeChunk('VOLENV', both, speed)] : [],
    };
  const shares = scaled(gains, 1 / (gain || 1));
  const balanceAt = (time: number, at: typeof valueAt): ReturnType<typeof balanceOf> =>
    balanceOf(scaled(shares, { left: at(left, time), right: at(right, time) }));
  const follow = (
    curves: Point[][],
    value: (time: number, at: typeof valueAt) => number,
  ): Point[] =>
    traced(
      (time, isArriving) => value(time, isArriving ? valueBefore : valueAt),
      curves.flatMap((points) => points.map(({ time }) => time)).sort((a, b) => a - b),
      TOLERANCE / 2,
    );
  const volume = follow(
    [both, left, right],
    (time, at) => at(both, time) * balanceAt(time, at).gain,
  );
  // In an envelope, positive is left.
  const leftward = follow([left, right], (time, at) => -balanceAt(time, at).pan);
  return {
    gain,
    pan: 0,
    chunks: [envelopeChunk('VOLENV', volume, speed), envelopeChunk('PANENV', leftward, speed)],
  };
}

export function itemChunks(item: Item, leftOut: Set<string>): string[] {
  const { channels, gains, lengthSeconds } = item;
  const mode = channelMode(channels);
  // Where one item cannot play both sides, each gets its own.
  if (mode === undefined || gains.left * gains.right < 0) {
    return (['left', 'right'] as const).flatMap((side, index) => {
      const channel = channels?.[index] ?? Math.min(index + 1, item.media.facts?.channelCount ?? 2);
      const alone = { ...scaled(UNITY, 0), [side]: gains[side] };
      return itemChunks({ ...item, channels: [channel, channel], gains: alone }, leftOut);
    });
  }
  const [fadeIn, fadeOut] = [ifExact(item.fadeIn), ifExact(item.fadeOut)];
  const inexact = fadesOf({
    lengthSeconds,
    fadeIn: fadeIn ? undefined : item.fadeIn,
    fadeOut: fadeOut ? undefined : item.fadeOut,
  });
  const { gain, pan, chunks } = levelsOf(item, [...item.envelopes, ...inexact]);
  return [
    chunk('ITEM', [
      line('POSITION', item.atSeconds),
      line('LENGTH', lengthSeconds),
      line('LOOP', item.isLooped ?? false),
      fadeLine('FADEIN', fadeIn),
      fadeLine('FADEOUT', fadeOut),
      line('MUTE', item.isMuted ?? false, 0),
      line('NAME', quoted(item.name, leftOut)),
      // Only the take's gain can invert.
      line('VOLPAN', Math.abs(gain), pan, gain < 0 ? -1 : 1, -1),
      line('SOFFS', item.offsetSeconds),
      line('PLAYRATE', item.speed ?? 1, 0, 0, -1),
      line('CHANMODE', mode),
      sourceChunk(item, leftOut),
      ...chunks,
    ]),
  ];
}
