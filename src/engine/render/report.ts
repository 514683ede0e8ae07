import { countOf, formatClock, formatNumber, toDecibels } from '../../score/literals.ts';
import type { Silenced } from '../../score/silenced.ts';
import type { NativePeakReport } from '../../system/addon-types.ts';
import { describeLoudness, type Loudness } from '../mix/loudness.ts';
import { newDamage } from '../plan/coded-sources.ts';
import type { Rendering } from './rendering.ts';

/** Samples past full scale. A file of floats keeps them, and so has not clipped. */
export interface Clipping {
  readonly sampleCount: number;
  /** In the mix's time. */
  readonly firstSeconds: number;
  /** The gain that would bring the peak down to full scale. */
  readonly cureDecibels: number;
}

export interface RenderReport {
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  /** Before any clamping; 1 is full scale. */
  readonly peak: number;
  readonly clipping?: Clipping;
  /** Where it is asked for, or is a target. */
  readonly loudness?: Loudness;
  /** The gain that reached the target. */
  readonly gainDecibels?: number;
  /** True if a ring of speakers has been made stereo. */
  readonly isFoldedDown?: boolean;
  /** True if it has been made for headphones instead. */
  readonly isBinaural?: boolean;
  /** What solos, mutes and `off` have kept out of it. */
  readonly silenced?: Silenced;
  /** Of damage that was found in long compressed sources only as they were decoded. */
  readonly sourceWarnings?: readonly string[];
}

export function channelCountOf({ plan, foldsDown }: Rendering): number {
  return foldsDown ? 2 : plan.arrangement.channelCount;
}

export function reportOf(
  rendering: Rendering,
  { peak, overCount, firstOverFrame }: NativePeakReport,
  loudness?: Loudness,
): RenderReport {
  const { rate, frameCount, levelling, foldsDown, isBinaural, silenced } = rendering;
  const sourceWarnings = newDamage(rendering.sounds ?? []);
  const report = {
    ...(sourceWarnings.length > 0 && { sourceWarnings }),
    rate,
    channelCount: channelCountOf(rendering),
    frameCount,
    peak,
    ...(levelling ?? (loudness && { loudness })),
    ...(isBinaural ? { isBinaural } : foldsDown && { isFoldedDown: true }),
    ...(silenced && { silenced }),
  };
  if (overCount === 0) return report;
  const cureDecibels = Math.floor(-toDecibels(peak) * 100) / 100;
  const clipping = { sampleCount: overCount, firstSeconds: firstOverFrame / rate, cureDecibels };
  return { ...report, clipping };
}

export function describeRender(report: RenderReport): string {
  const { frameCount, rate, channelCount, peak, gainDecibels, loudness, isFoldedDown } = report;
  return [
    `${formatClock(frameCount / rate)} at ${rate} Hz`,
    channelCount === 1 && 'mono',
    channelCount > 2 && `${channelCount} channels`,
    isFoldedDown && 'folded down to stereo',
    report.isBinaural && 'binaural',
    gainDecibels !== undefined && `gain ${formatNumber(gainDecibels, 2)} dB`,
    peak > 0 ? `peak ${formatNumber(toDecibels(peak), 1)} dB` : 'silent',
    loudness && peak > 0 && describeLoudness(loudness),
  ]
    .filter(Boolean)
    .join(', ');
}

const CEILING_LINE = 'output(ceiling=-1dB)';

export function describeClipping({ sampleCount, firstSeconds }: Clipping): string {
  return `${countOf(sampleCount, 'sample')} past full scale, first at ${formatClock(firstSeconds)}`;
}

function clippingWarning(clipping: Clipping, isStem: boolean): string {
  const cure = `a gain of ${formatNumber(clipping.cureDecibels)}dB would cure it`;
  const ceiling = isStem ? '' : `, as would ${CEILING_LINE} in a script`;
  return `clipping: ${describeClipping(clipping)}; ${cure}${ceiling}`;
}

export function warningsOf(report: RenderReport): string[] {
  const { clipping, loudness, gainDecibels, sourceWarnings = [] } = report;
  // No ceiling acts on a stem.
  const isStem = 'track' in report;
  const warnings = clipping ? [clippingWarning(clipping, isStem)] : [];
  if (!clipping && report.peak > 1) {
    const excess = `${Math.ceil(toDecibels(report.peak) * 10) / 10} dB`;
    warnings.push(
      `the peak is ${excess} past full scale; the floats keep it, but players may distort`,
    );
  } else if (loudness && loudness.truePeak > 0 && (gainDecibels !== undefined || !clipping)) {
    const excess = `${Math.ceil(loudness.truePeak * 10) / 10} dB`;
    const cure = gainDecibels === undefined ? 'the gain' : 'the target';
    warnings.push(
      `the true peak passes full scale, so players may distort; lower ${cure} by ${excess}`,
    );
  }
  return [...warnings, ...sourceWarnings];
}
