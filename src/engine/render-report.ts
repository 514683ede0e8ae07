import { countOf, formatClock, formatNumber, toDecibels } from '../score/literals.ts';
import type { NativePeakReport } from '../system/addon-types.ts';
import type { Rendering } from './rendering.ts';

/** Samples past full scale. Integer formats clamp them; floats keep them. */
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
}

export function reportOf(
  { plan, rate, frameCount }: Rendering,
  { peak, overCount, firstOverFrame }: NativePeakReport,
): RenderReport {
  const report = { rate, channelCount: plan.arrangement.channelCount, frameCount, peak };
  if (overCount === 0) return report;
  const cureDecibels = Math.floor(-toDecibels(peak) * 100) / 100;
  const clipping = { sampleCount: overCount, firstSeconds: firstOverFrame / rate, cureDecibels };
  return { ...report, clipping };
}

export function describeRender({ frameCount, rate, peak }: RenderReport): string {
  const level = peak > 0 ? `peak ${formatNumber(toDecibels(peak), 1)} dB` : 'silent';
  return `${formatClock(frameCount / rate)} at ${rate} Hz, ${level}`;
}

function describeClipping({ sampleCount, firstSeconds, cureDecibels }: Clipping): string {
  const cure = `a gain of ${formatNumber(cureDecibels)}dB would cure it`;
  const when = `first at ${formatClock(firstSeconds)}`;
  return `clipping: ${countOf(sampleCount, 'sample')} past full scale, ${when}; ${cure}`;
}

export function warningsOf({ clipping }: RenderReport): string[] {
  return clipping ? [describeClipping(clipping)] : [];
}
