/** How the values of filters, the reverb and the ceiling are typed, shown and slid. */
import { DEFAULTS, LIMITS } from '../../score/limits.ts';
import { formatNumber, fromDecibels, parseNumber } from '../../score/literals.ts';
import { DECIBELS } from './gain-scale.ts';

export interface Slider {
  readonly min: number;
  readonly max: number;
  readonly step: number;
  /** The value to which a double click returns. */
  readonly usual: number;
  positionOf(value: number): number;
  valueAt(position: number): number;
}

export interface Quantity {
  readonly unit: string;
  readonly expects: string;
  readonly slider: Slider;
  format(value: number): string;
  parse(text: string): number | undefined;
}

export function within(min: number, max: number, parse = parseNumber): Quantity['parse'] {
  return (text) => {
    const value = parse(text.trim()) ?? NaN;
    return value >= min && value <= max ? value : undefined;
  };
}

const format = (value: number): string => formatNumber(value, 3);

function even(max: number, step: number, usual: number): Slider {
  return { min: 0, max, step, usual, positionOf: (value) => value, valueAt: (at) => at };
}

/** A hundred steps, of equal ratio. */
function logarithmic(least: number, most: number, usual: number): Slider {
  return {
    min: 0,
    max: 100,
    step: 1,
    usual,
    positionOf: (value) => (100 * Math.log(value / least)) / Math.log(most / least),
    valueAt: (position) => Number((least * (most / least) ** (position / 100)).toPrecision(3)),
  };
}

/** Adds `off`, which is the value 0, at one end of the slider. */
function orOff(end: 'min' | 'max', quantity: Quantity): Quantity {
  const { slider } = quantity;
  const offAt = slider[end] + (end === 'min' ? -slider.step : slider.step);
  return {
    unit: quantity.unit,
    expects: `${quantity.expects}, or off`,
    format: (value) => (value === 0 ? 'off' : quantity.format(value)),
    parse: (text) => (/^\s*(off)?\s*$/i.test(text) ? 0 : quantity.parse(text)),
    slider: {
      ...slider,
      [end]: offAt,
      usual: 0,
      positionOf: (value) => (value === 0 ? offAt : slider.positionOf(value)),
      valueAt: (position) => (position === offAt ? 0 : slider.valueAt(position)),
    },
  };
}

function parseHertz(text: string): number | undefined {
  const [, digits = '', kilo] = /^(.*?)\s*(k)?(?:hz)?$/i.exec(text) ?? [];
  const value = parseNumber(digits);
  return value && kilo ? value * 1000 : value;
}

export const HERTZ: Quantity = {
  unit: 'Hz',
  expects: 'a frequency in hertz',
  format,
  parse: within(0.001, LIMITS.maxRate, parseHertz),
  slider: logarithmic(20, 20_000, 1000),
};

/** Each is off at the end where it would cut least. */
export const FILTERS = {
  lowpass: orOff('max', HERTZ),
  highpass: orOff('min', HERTZ),
  bandpass: orOff('min', HERTZ),
};

export const Q: Quantity = {
  unit: '',
  expects: 'a number from 0.001 to 1000',
  format,
  parse: within(0.001, 1000),
  slider: logarithmic(0.25, 25, DEFAULTS.q),
};

function decibels(min: number, max: number): Quantity {
  return {
    unit: 'dB',
    expects: 'a gain in decibels',
    format: DECIBELS.format,
    parse: DECIBELS.parse,
    slider: {
      min,
      max,
      step: DECIBELS.step,
      usual: 1,
      positionOf: DECIBELS.positionOf,
      valueAt: fromDecibels,
    },
  };
}

export const SEND = orOff('min', decibels(-48, 6));
export const CEILING = orOff('max', decibels(-18, 0));
export const USUAL_CEILING = fromDecibels(-1);

export const BAND_GAIN: Quantity = {
  ...decibels(-24, 24),
  parse: within(1 / LIMITS.gain, LIMITS.gain, DECIBELS.parse),
};

export const ROOM = {
  decay: {
    unit: 's',
    expects: `from 0.01 to ${LIMITS.responseSeconds} seconds`,
    format,
    parse: within(0.01, LIMITS.responseSeconds),
    slider: logarithmic(0.2, 20, DEFAULTS.room.decay),
  },
  predelay: {
    unit: 's',
    expects: `from 0 to ${LIMITS.responseSeconds} seconds`,
    format,
    parse: within(0, LIMITS.responseSeconds),
    slider: even(0.25, 0.005, DEFAULTS.room.predelay),
  },
  damping: {
    unit: '',
    expects: 'a number from 0 to 1',
    format,
    parse: within(0, 1),
    slider: even(1, 0.01, DEFAULTS.room.damping),
  },
} satisfies Record<string, Quantity>;
