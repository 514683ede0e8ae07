/** How a gain is shown on a fader and in its field: in decibels, or as a factor. */
import { LIMITS } from '../../score/limits.ts';
import {
  formatNumber,
  fromDecibels,
  isDecibels,
  parseGain,
  toDecibels,
} from '../../score/literals.ts';

export interface GainScale {
  readonly min: number;
  readonly max: number;
  readonly step: number;
  readonly unit: string;
  /** Positions that get a mark. */
  readonly marks: readonly number[];
  positionOf(gain: number): number;
  gainAt(position: number): number;
  format(gain: number): string;
  parse(text: string): number | undefined;
}

const SILENT_DECIBELS = -60;

function parseFactor(text: string): number | undefined {
  const gain = parseGain(text);
  return gain !== undefined && Math.abs(gain) <= LIMITS.gain ? gain : undefined;
}

export function formatDecibels(gain: number): string {
  if (gain === 0) return '-∞';
  const decibels = Number(toDecibels(gain).toFixed(1)) + 0;
  return `${decibels > 0 ? '+' : ''}${decibels.toFixed(1)}`;
}

export const LINEAR: GainScale = {
  min: 0,
  max: 2,
  step: 0.01,
  unit: '',
  marks: [2, 1.5, 1, 0.5, 0],
  positionOf: Math.abs,
  gainAt: (position) => position,
  format: (gain) => formatNumber(gain, 4),
  parse: parseFactor,
};

export const DECIBELS: GainScale = {
  min: SILENT_DECIBELS,
  max: 12,
  step: 0.5,
  unit: ' dB',
  marks: [12, 6, 0, -6, -12, -24, -36, -48],
  positionOf: (gain) => Math.max(SILENT_DECIBELS, toDecibels(gain)),
  gainAt: (position) => (position <= SILENT_DECIBELS ? 0 : fromDecibels(position)),
  format: formatDecibels,
  parse: (text) => {
    if (/^\s*-(∞|inf)/i.test(text)) return 0;
    return parseFactor(isDecibels(text) ? text : `${text}dB`);
  },
};
