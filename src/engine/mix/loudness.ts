/** The gating of ITU-R BS.1770 and EBU Tech 3342, over the powers that the mixer measures. */
import { formatNumber, fromDecibels, toDecibels } from '../../score/literals.ts';
import type { NativeRenderResult } from '../../system/addon-types.ts';
import { QrtError, UsageError } from '../../system/errors.ts';

export interface Loudness {
  /** In LUFS; −Infinity if no 0.4 s of the sound is above −70. */
  readonly integrated: number;
  /** In LU. */
  readonly range: number;
  /** In dBTP. */
  readonly truePeak: number;
}

export interface LevelOptions {
  /** Reports the loudness. The two targets below do so too. */
  readonly measure?: boolean;
  /** Brings the integrated loudness to this many LUFS, by a gain ahead of any ceiling. */
  readonly loudness?: number;
  /** Brings the highest sample to this many decibels. */
  readonly normalize?: number;
}

const MOMENTARY_TENTHS = 4;
const SHORT_TERM_TENTHS = 30;
const GATE = { absoluteLufs: -70, integratedLu: -10, rangeLu: -20 };
const TRIALS = { count: 12, toleranceLu: 0.08, mostDecibels: 40 };
const LOWEST_TARGET = { loudness: -69, normalize: -120 };

export function lufsOf(power: number): number {
  return -0.691 + 10 * Math.log10(power);
}

function meanOf(powers: Float64Array): number {
  return powers.reduce((sum, power) => sum + power, 0) / Math.max(1, powers.length);
}

/** The power of each window that passes both gates. */
function gated(
  tenths: Float64Array,
  tenthCount: number,
  gain: number,
  relativeLu: number,
): Float64Array {
  const heard = tenths
    .subarray(tenthCount - 1)
    .map((_, first) => gain ** 2 * meanOf(tenths.subarray(first, first + tenthCount)))
    .filter((power) => lufsOf(power) > GATE.absoluteLufs);
  const threshold = lufsOf(meanOf(heard)) + relativeLu;
  return heard.filter((power) => lufsOf(power) > threshold);
}

function integratedOf({ weightedPowers }: NativeRenderResult, gain: number): number {
  return lufsOf(meanOf(gated(weightedPowers, MOMENTARY_TENTHS, gain, GATE.integratedLu)));
}

export function loudnessOf(measured: NativeRenderResult, gain = 1): Loudness {
  const powers = gated(measured.weightedPowers, SHORT_TERM_TENTHS, gain, GATE.rangeLu).sort();
  const lufsAt = (share: number): number =>
    lufsOf(powers[Math.max(0, Math.round(share * powers.length) - 1)] ?? 1);
  return {
    integrated: integratedOf(measured, gain),
    range: lufsAt(0.95) - lufsAt(0.1),
    truePeak: toDecibels(measured.truePeak * gain),
  };
}

/** Throws if the targets make no sense. */
export function hasTarget(options: LevelOptions): boolean {
  const given = (['loudness', 'normalize'] as const).filter((name) => options[name] !== undefined);
  if (given.length > 1) throw new UsageError('loudness and normalize each set the gain; give one');
  for (const name of given) {
    const target = options[name] as number;
    if (!(target >= LOWEST_TARGET[name] && target <= 0)) {
      throw new UsageError(`${name} must be from ${LOWEST_TARGET[name]} to 0, not ${target}`);
    }
  }
  return given.length > 0;
}

export function gainFor(
  measured: NativeRenderResult,
  { loudness = 0, normalize }: LevelOptions,
): number {
  if (measured.peak === 0)
    throw new QrtError('the mix is silent, so no gain can bring it to a level');
  if (normalize !== undefined) return fromDecibels(normalize) / measured.peak;
  // The gain moves parts of the mix across the absolute gate, which moves the loudness again.
  let gain = 1 / measured.peak;
  for (let round = 0; round < 5; round++)
    gain *= fromDecibels(loudness - integratedOf(measured, gain));
  if (gain > 0 && gain < Infinity) return gain;
  throw new QrtError('the mix is too short or too faint to have a loudness; normalize it instead');
}

/** A limiter takes back some of any gain, so the gain is found by trial, from `plainGain` up. */
export async function gainUnderCeiling(
  plainGain: number,
  { loudness: target }: LevelOptions,
  measureAt: (gain: number) => Promise<NativeRenderResult>,
): Promise<{ gain: number; loudness: Loudness }> {
  let previous: { decibels: number; integrated: number } | undefined;
  for (let [decibels, round] = [0, 1]; ; round++) {
    const gain = plainGain * fromDecibels(decibels);
    const loudness = loudnessOf(await measureAt(gain));
    const { integrated } = loudness;
    if (target === undefined || Math.abs(target - integrated) <= TRIALS.toleranceLu) {
      return { gain, loudness };
    }
    const isSpent = decibels >= TRIALS.mostDecibels && integrated < target;
    if (isSpent || round === TRIALS.count || !Number.isFinite(integrated)) {
      const reached = Number.isFinite(integrated) ? `, but only ${integrated.toFixed(1)}` : '';
      const fault = `under its ceiling the mix cannot reach ${target} LUFS${reached}`;
      throw new QrtError(`${fault}; lower the target or raise the ceiling`);
    }
    const slope = previous
      ? (integrated - previous.integrated) / (decibels - previous.decibels)
      : 0.8;
    previous = { decibels, integrated };
    const step = (target - integrated) / Math.min(1, Math.max(0.02, slope));
    decibels = Math.min(TRIALS.mostDecibels, decibels + step);
  }
}

export function describeLoudness({ integrated, range, truePeak }: Loudness): string {
  const level = Number.isFinite(integrated)
    ? `${integrated.toFixed(1)} LUFS, range ${range.toFixed(1)} LU`
    : 'too short or too faint to measure';
  return `loudness ${level}${Number.isFinite(truePeak) ? `, true peak ${formatNumber(truePeak, 1)} dBTP` : ''}`;
}
