import { LIMITS } from '../limits.ts';
import { parseGain, parseNumber, parseString, parseTime, withThousands } from '../literals.ts';
import type { SourceTime } from '../statements.ts';
import { suggest } from '../suggest.ts';
import type { Literal } from '../syntax/nodes.ts';
import {
  isBeatsText,
  isPlaceText,
  type MixTime,
  type Place,
  parseBeats,
  parsePlace,
} from '../tempo.ts';
import { FADE_SHAPES, type FadeShape, PAN_WORDS } from '../vocabulary.ts';

/** Why a literal is not a value of some type; it completes a sentence that starts with a name. */
export class Refusal {
  constructor(readonly reason: string) {}
}

export type ValueType<T> = (literal: Literal) => T | Refusal;

function mustBe(what: string, { text }: Literal): Refusal {
  return new Refusal(`must be ${what}, not ${text.slice(0, 40)}`);
}

function numeric(what: string, parse: (text: string) => number | undefined): ValueType<number> {
  return (literal) => parse(literal.text) ?? mustBe(what, literal);
}

function limited(
  type: ValueType<number>,
  what: string,
  allows: (value: number) => boolean,
): ValueType<number> {
  return (literal) => {
    const value = type(literal);
    return value instanceof Refusal || allows(value) ? value : mustBe(what, literal);
  };
}

function wholeNumber(min: number, max: number): ValueType<number> {
  const what = `a whole number from ${withThousands(min)} to the limit of ${withThousands(max)}`;
  return limited(
    numeric(what, parseNumber),
    what,
    (value) => Number.isInteger(value) && value >= min && value <= max,
  );
}

/** `type`, or one of some words. */
function orWord<T, W>(type: ValueType<T>, words: ReadonlyMap<string, W>): ValueType<T | W> {
  return (literal) => {
    if (literal.kind !== 'word') return type(literal);
    const advice = (): string => suggest(literal.text, [...words.keys()]);
    return (
      words.get(literal.text.toLowerCase()) ?? new Refusal(`cannot be ${literal.text}${advice()}`)
    );
  };
}

function wordsOf<W extends string>(...words: W[]): Map<string, W> {
  return new Map(words.map((word) => [word, word]));
}

const anyTime = numeric('a time in seconds, m:ss or h:mm:ss', parseTime);
/** A curve's times are only proportions, and programs may give them in frames. */
export const curveTime = limited(
  anyTime,
  'within the limit of 1e12',
  (value) => Math.abs(value) <= 1e12,
);
export const time = limited(
  anyTime,
  'within the limit of 24 hours',
  (value) => Math.abs(value) <= LIMITS.mixSeconds,
);
export const elapsed = limited(time, 'zero or more', (value) => value >= 0);
export const duration = limited(time, 'more than zero', (value) => value > 0);
export const place: ValueType<Place> = (literal) =>
  parsePlace(literal.text) ?? mustBe('a bar and a beat, both counted from 1, as 5|3', literal);
export const mixTime: ValueType<MixTime> = (literal) =>
  isPlaceText(literal.text) || isBeatsText(literal.text) ? place(literal) : time(literal);
export const start = orWord(mixTime, wordsOf('last'));

/** Gives the number of either unit. */
const timeOrBeats: ValueType<number> = (literal) => parseBeats(literal.text) ?? time(literal);
export const overlap = limited(
  timeOrBeats,
  'within the limit of 24 hours',
  (value) => Math.abs(value) < 1e7,
);
export const fadeLength = limited(overlap, 'zero or more', (value) => value >= 0);
export const noteLength = limited(overlap, 'more than zero', (value) => value > 0);

const BPM_RANGE = `from ${LIMITS.minBpm} to the limit of ${withThousands(LIMITS.maxBpm)} beats a minute`;
export const bpm = limited(
  numeric(BPM_RANGE, parseNumber),
  BPM_RANGE,
  (value) => value >= LIMITS.minBpm && value <= LIMITS.maxBpm,
);
export const beatsPerBar = wholeNumber(1, LIMITS.beatsPerBar);

export const gain = limited(
  numeric('a factor, or decibels as in -6dB', parseGain),
  'within the limit of +120dB',
  (value) => Math.abs(value) <= LIMITS.gain,
);
export const semitones = limited(
  numeric('a number of semitones', parseNumber),
  `within the limit of ±${LIMITS.semitones} semitones`,
  (value) => Math.abs(value) <= LIMITS.semitones,
);

export const stretch = limited(
  numeric('a factor', parseNumber),
  `within the limits of ${LIMITS.minStretch} and ${LIMITS.maxStretch}`,
  (value) => value >= LIMITS.minStretch && value <= LIMITS.maxStretch,
);
export const degrees = limited(
  numeric('a number of degrees', parseNumber),
  `within the limit of ±${withThousands(LIMITS.degrees)} degrees`,
  (value) => Math.abs(value) <= LIMITS.degrees,
);

export const positiveGain = limited(
  gain,
  'more than zero (for decibels, add dB)',
  (value) => value > 0,
);
export const duckGain = limited(gain, 'zero or more (for decibels, add dB)', (value) => value >= 0);
export const hertz = limited(
  numeric('a frequency in hertz', parseNumber),
  'more than zero',
  (value) => value > 0,
);
export const q = limited(numeric('a number', parseNumber), 'more than zero', (value) => value > 0);
export const share = limited(
  numeric('from 0 to 1', parseNumber),
  'from 0 to 1',
  (value) => value >= 0 && value <= 1,
);

const PAN_RANGE = 'from 0 (right) to 1 (left)';
export const pan = orWord(
  limited(numeric(PAN_RANGE, parseNumber), PAN_RANGE, (value) => value >= 0 && value <= 1),
  PAN_WORDS,
);

export const rate = wholeNumber(LIMITS.minRate, LIMITS.maxRate);
export const soundNumber = wholeNumber(1, LIMITS.sounds);
export const trackNumber = wholeNumber(1, LIMITS.tracks);
export const trackChoice = orWord(trackNumber, wordsOf('auto'));
export const stream = wholeNumber(1, 1000);
export const channel = wholeNumber(1, LIMITS.channels);

export const channelOrAll = orWord(channel, wordsOf('all'));

export const fadeShape: ValueType<FadeShape> = orWord<never, FadeShape>(
  (literal) => mustBe(`one of ${FADE_SHAPES.join(', ')}`, literal),
  wordsOf(...FADE_SHAPES),
);

export const onOrOff: ValueType<boolean> = (literal) => {
  const value = parseNumber(literal.text);
  return value === 0 || value === 1 ? value === 1 : mustBe('0 or 1', literal);
};

const SWITCH_WORDS = new Map([
  ['on', true],
  ['off', false],
]);
export const switchWord: ValueType<boolean> = (literal) =>
  SWITCH_WORDS.get(literal.text.toLowerCase()) ?? mustBe('on or off', literal);

export const text: ValueType<string> = (literal) =>
  literal.kind === 'string' ? parseString(literal.text) : mustBe('in double quotes', literal);

export const markName: ValueType<string> = (literal) => {
  const value = text(literal);
  return typeof value === 'string' && value.trim() === '' ? new Refusal('is empty') : value;
};

export const path: ValueType<string | null> = (literal) => {
  if (literal.text.toLowerCase() === 'null') return null;
  const value = text(literal);
  return value === '' ? new Refusal('is empty; null holds a place') : value;
};

const sourceSeconds = limited(anyTime, 'zero or more', (value) => value >= 0);
export const sourceTime: ValueType<SourceTime> = (literal) => {
  if (literal.kind === 'word') return mustBe('a time, or a cue label in double quotes', literal);
  return literal.kind === 'string' ? text(literal) : sourceSeconds(literal);
};

export const catalog: ValueType<string> = (literal) => {
  const value = literal.kind === 'string' ? parseString(literal.text) : literal.text;
  return /^(\d{13})?$/.test(value) ? value : mustBe('13 digits', literal);
};
