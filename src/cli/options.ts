/** Arguments and options that several commands share. */
import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import { QUALITIES } from '../engine/render/run-mixer.ts';
import { LIMITS } from '../score/limits.ts';
import { parseNumber, parseTime } from '../score/literals.ts';
import { BIT_DEPTHS } from '../soundfile/output-format.ts';

export function refuse(text: string, expectation: string): never {
  const advice = /\d,\d/.test(text) ? ' Use a decimal point, not a decimal comma.' : '';
  throw new InvalidArgumentError(`It must be ${expectation}.${advice}`);
}

export function timeValue(text: string): number {
  const seconds = parseTime(text) ?? -1;
  return seconds >= 0 ? seconds : refuse(text, 'seconds, m:ss or h:mm:ss');
}

export function decibelValue(text: string): number {
  const decibels = parseNumber(text.replace(/(db|lufs)\s*$/i, '')) ?? NaN;
  return decibels <= 0 && decibels >= -120 ? decibels : refuse(text, 'decibels from -120 to 0');
}

export function wholeValue(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text) ?? NaN;
    const fits = Number.isInteger(value) && value >= min && value <= max;
    return fits ? value : refuse(text, `a whole number from ${min} to ${max}`);
  };
}

export const scriptArgument = (): Argument =>
  new Argument('<script>', 'a .qrt script, or - for standard input');

/** What is not spelt as a time is a bar and beat, or the name of a mark. */
function placeValue(text: string): number | string {
  return /^[-+\d\s.,:]*$/.test(text) ? timeValue(text) : (parseTime(text) ?? text);
}

export const fromOption = (): Option =>
  new Option(
    '--from <time>',
    "start here: seconds, m:ss, h:mm:ss, 'bar|beat' or a mark's name",
  ).argParser(placeValue);

export const toOption = (): Option => new Option('--to <time>', 'stop here').argParser(placeValue);

export const bitsOption = (byDefault: string): Option =>
  new Option('--bits <depth>', `sample size; ${byDefault}`).choices(BIT_DEPTHS);

export const rateOption = (byDefault: string): Option =>
  new Option('--rate <hz>', `sample rate; ${byDefault}`).argParser(
    wholeValue(LIMITS.minRate, LIMITS.maxRate),
  );

export const bitrateOption = (): Option =>
  new Option('--bitrate <kbit/s>', 'of MP3, Ogg Vorbis or Opus, as 192').argParser((text) =>
    wholeValue(6, 510)(text.replace(/k$/i, '')),
  );

export const ditherOption = (): Option =>
  new Option('--no-dither', 'round 16-bit output without dither');

export const qualityOption = (byDefault = 'standard'): Option =>
  new Option('--quality <level>', `of resampling; ${byDefault} by default`).choices(QUALITIES);

export const loudnessOption = (): Option =>
  new Option('--loudness <LUFS>', 'bring the mix to this loudness, as -16')
    .argParser(decibelValue)
    .conflicts('normalize');

export const normalizeOption = (): Option =>
  new Option('--normalize <dB>', 'bring its highest sample to this level, as -1').argParser(
    decibelValue,
  );

export const hostApiOption = (): Option =>
  new Option('--host-api <name>', 'as MME or JACK; on Windows, WASAPI by default');

export const streamOption = (): Option =>
  new Option('--stream <number>', 'which sound track of a file that has several').argParser(
    wholeValue(1, 1000),
  );

export const rawOption = (): Option =>
  new Option('--raw <layout>', 'the input has no header, and is laid out as s16le,44100,2');

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((e) => `  ${e}`).join('\n')}`);
}

export const binauralOption = (): Option =>
  new Option('--binaural', 'for headphones: each speaker from its place round the head');
