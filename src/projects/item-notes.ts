/** An item as the arguments of its notes. */
import type { CurveValues, PlaynoteArguments } from '../score/builder.ts';
import type { Point } from '../score/curve.ts';
import { shortest } from '../score/edit/spelling.ts';
import { type Envelope, productOf } from '../score/envelopes.ts';
import { LIMITS } from '../score/limits.ts';
import { formatNumber, toDecibels } from '../score/literals.ts';
import type { Fade } from '../score/statements.ts';
import { fadesOf, GAIN_TOLERANCE, type Item } from './timeline.ts';

export const rounded = (value: number, decimals: number): number =>
  Number(formatNumber(value, decimals));

/** In decibels where that is exact in two decimals, as most gains that people set are. */
export function spellGain(gain: number): PlaynoteArguments['gain'] {
  const decibels = rounded(toDecibels(gain), 2);
  if (Math.abs(gain - 1) < 1e-7) return undefined;
  const isRound =
    gain > 0 && Math.abs(toDecibels(gain) - decibels) < 1e-5 && rounded(gain, 3) !== gain;
  return isRound
    ? `${decibels}dB`
    : Number(Math.max(-LIMITS.gain, Math.min(LIMITS.gain, gain)).toPrecision(6));
}

export function pairsOf(points: readonly Point[], fromSeconds = 0): number[] {
  return points.flatMap(({ time, value }) => [rounded(time - fromSeconds, 7), rounded(value, 6)]);
}

/** A stretch of the item over which its file plays on, or goes round. */
interface Run {
  /** In seconds from the item's start. */
  readonly from: number;
  readonly to: number;
  /** In seconds of the part. */
  readonly offsetSeconds: number;
  readonly loops?: boolean;
}

/**
 * A loop of ours starts with its part, so one that starts elsewhere is a note and then a loop.
 * What lies before the mix's start is cut off.
 */
function runsOf(
  { atSeconds, offsetSeconds, lengthSeconds, isLooped, speed = 1 }: Item,
  partSeconds: number,
  hair: number,
): Run[] {
  const wraps = isLooped && partSeconds < Infinity && partSeconds > hair;
  const cut = Math.max(0, -atSeconds);
  const reached = offsetSeconds + cut * speed;
  const offset = wraps
    ? reached - partSeconds * Math.floor((reached + hair) / partSeconds)
    : reached;
  const passEnd = cut + (partSeconds - offset) / speed;
  const first = {
    from: cut + Math.max(0, -offset / speed),
    to: Math.min(lengthSeconds, passEnd),
    offsetSeconds: Math.max(0, offset),
  };
  if (passEnd > lengthSeconds - 2 * hair) return [{ ...first, to: lengthSeconds }];
  if (!wraps) return [first];
  const loop = {
    from: offset < hair ? cut : passEnd,
    to: lengthSeconds,
    offsetSeconds: 0,
    loops: true,
  };
  return offset < hair ? [loop] : [first, loop];
}

function curveOf(envelopes: readonly Envelope[], { from, to }: Run): CurveValues | undefined {
  const points = productOf(envelopes, from, to, GAIN_TOLERANCE);
  const [{ value }] = points as [Point];
  if (points.some((point) => point.value !== value)) return pairsOf(points, from);
  return Math.abs(value - 1) < 1e-7 ? undefined : [0, rounded(value, 6)];
}

/** Curves are fitted to their note, so they must span `noteSeconds`, its length as it is written. */
function levelsOf(item: Item, run: Run, noteSeconds: number): Partial<PlaynoteArguments> {
  const {
    gains: { left, right },
    lengthSeconds,
  } = item;
  const fadeIn = run.from === 0 ? item.fadeIn : undefined;
  const fadeOut = run.to === lengthSeconds ? item.fadeOut : undefined;
  const others = fadesOf({
    lengthSeconds,
    fadeIn: fadeIn ? undefined : item.fadeIn,
    fadeOut: fadeOut ? undefined : item.fadeOut,
  });
  const onSide = (side: Envelope['side']): CurveValues | undefined =>
    curveOf(
      [...item.envelopes, ...others].filter((each) => each.side === side),
      { ...run, to: run.from + noteSeconds },
    );
  const spellFade = (fade?: Fade): PlaynoteArguments['fadein'] => {
    const seconds = rounded(fade?.seconds ?? 0, 7);
    if (!fade || seconds <= 0) return undefined;
    return fade.shape === 'linear' ? seconds : [seconds, fade.shape];
  };
  const gain = Math.abs(left) > Math.abs(right) ? left : right;
  const pan = gain === left ? 1 - right / (gain || 1) / 2 : left / gain / 2;
  return {
    gain: spellGain(gain),
    pan: left === right ? undefined : rounded(Math.max(0, Math.min(1, pan)), 6),
    fadein: spellFade(fadeIn),
    fadeout: spellFade(fadeOut),
    amp: onSide('both'),
    ampl: onSide('left'),
    ampr: onSide('right'),
  };
}

/** None for an item that lies outside its file. `note` is told what had to give way. */
export function notesOfItem(
  item: Item,
  rate: number,
  note: (phrase: string) => void,
): Omit<PlaynoteArguments, 'snd'>[] {
  const {
    media: { facts },
    speed = 1,
    isReversed,
    channels,
  } = item;
  const fileRate = facts?.rate ?? rate;
  const fileSeconds = facts ? facts.frameCount / fileRate : Infinity;
  const start = Math.max(0, item.part?.startSeconds ?? 0);
  const end = Math.min(fileSeconds, item.part?.endSeconds ?? Infinity);
  const within = (value: number, least: number, most: number, what: string): number => {
    if (value < least || value > most) note(`${what} beyond QRt’s limits`);
    return Math.max(least, Math.min(most, value));
  };
  const transp = within(
    item.semitones ?? 12 * Math.log2(speed),
    -LIMITS.semitones,
    LIMITS.semitones,
    'a pitch',
  );
  const stretch = rounded(
    within(2 ** (transp / 12) / speed, LIMITS.minStretch, LIMITS.maxStretch, 'a stretch'),
    9,
  );
  if (isReversed && end === Infinity) note('where a reversed item starts in its missing file');
  const chan =
    channels?.map((channel) => Math.min(channel, facts?.channelCount ?? LIMITS.channels)) ??
    ((facts?.channelCount ?? 0) > 2 ? [1, 2] : undefined);
  const inFile = (seconds: number): number =>
    rounded(shortest(Math.max(0, seconds), [fileRate]), 7);

  return runsOf(item, end - start, 0.5 / fileRate).flatMap((run) => {
    if ((run.to - run.from) * rate < 0.5) return [];
    const offset = run.offsetSeconds;
    const used = (run.to - run.from) * speed;
    const nearest = inFile(
      run.loops ? start : isReversed && end < Infinity ? end - offset - used : start + offset,
    );
    const seconds = run.to - run.from;
    // A fade-out is placed by the length, and a part of a frame shows in a short one.
    const dur = rounded(item.fadeOut ? seconds : shortest(seconds, [rate, fileRate * speed]), 7);
    const framesOver = (start: number): number =>
      Math.round(((fileSeconds - start) / speed) * rate) - Math.round(dur * rate);
    // A note ends with its file. An earlier time in the same frame may save its last frame.
    const earliest = rounded(Math.max(0, Math.round(nearest * fileRate) - 0.499) / fileRate, 9);
    const skip =
      !run.loops && framesOver(nearest) < 0 && framesOver(earliest) >= 0 ? earliest : nearest;
    const isToFileEnd = !run.loops && framesOver(skip) <= 0;
    return {
      at: rounded(shortest(item.atSeconds + run.from, [rate]), 7),
      skip: skip || undefined,
      end: run.loops && end < fileSeconds ? rounded(end - start + skip, 7) : undefined,
      dur: isToFileEnd ? undefined : dur,
      loop: run.loops ? 0 : undefined,
      transp: rounded(transp, 9) || undefined,
      stretch: stretch === 1 ? undefined : stretch,
      rev: isReversed,
      chan: chan && (chan[0] === chan[1] ? chan[0] : (chan as [number, number])),
      ...levelsOf(item, run, isToFileEnd ? (fileSeconds - skip) / speed : dur),
    };
  });
}
