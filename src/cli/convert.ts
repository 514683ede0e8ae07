import { type Command, Option } from 'commander';
import { LIMITS } from '../score/limits.ts';
import { parseGain, parseNumber } from '../score/literals.ts';
import {
  CD_SECTOR_BYTES,
  FORMAT_NAMES,
  type FormatName,
  SECTORS_PER_SECOND,
} from '../soundfile/output-format.ts';
import { UsageError } from '../system/errors.ts';
import type { ConvertOptions } from '../tools/convert/convert.ts';
import {
  bitrateOption,
  bitsOption,
  ditherOption,
  qualityOption,
  rateOption,
  rawOption,
  refuse,
  streamOption,
  withExamples,
} from './options.ts';
import { isPipe, withInputFile, withOutputFile } from './pipes.ts';
import { reportWritten, runJob, warn } from './terminal.ts';

interface Flags
  extends Pick<ConvertOptions, 'bits' | 'rate' | 'dither' | 'raw' | 'stream' | 'channels'> {
  readonly format?: FormatName;
  readonly split?: boolean;
  readonly cut?: number[];
  readonly startsilence?: number;
  readonly endsilence?: number;
  readonly fadein?: number;
  readonly fadeout?: number;
  readonly fscale?: number;
  readonly iscale?: number;
  readonly swapchannels?: boolean;
  readonly monostereo?: boolean;
  readonly incdr?: boolean;
  readonly inraw?: boolean;
  readonly inbig?: boolean;
  readonly inlittle?: boolean;
  readonly toraw?: boolean;
  readonly outbig?: boolean;
  readonly outlittle?: boolean;
}

const AMOUNT = /^(-?)(0x[\da-f]+|\d+(?:\.\d*)?|\.\d+) *([bCs]?)$/i;

/** wav2cdr's numbers: decimal, octal or hexadecimal, in bytes, sectors or seconds. */
function sectorsOf(text: string): number {
  const [, sign, digits, unit = ''] = AMOUNT.exec(text.trim()) ?? [];
  if (!digits) return refuse(text, 'a number of sectors (75C), seconds (1.5s) or bytes (2352b)');
  const size = /^0[0-7]+$/.test(digits) ? Number.parseInt(digits, 8) : Number(digits);
  const value = sign ? -size : size;
  if (unit.toLowerCase() === 's') return Math.round(value * SECTORS_PER_SECOND);
  if (!Number.isInteger(value)) refuse(text, 'whole, unless it is in seconds, as 1.5s');
  return unit.toLowerCase() === 'b' ? Math.trunc(value / CD_SECTOR_BYTES) : value;
}

function lengthOf(text: string): number {
  return sectorsOf(text) >= 0 ? sectorsOf(text) : refuse(text, 'zero or more');
}

function scaleOf(parse: (text: string) => number | undefined, what: string) {
  return (text: string): number => {
    const value = parse(text) ?? NaN;
    return Math.abs(value) <= LIMITS.gain ? value : refuse(text, what);
  };
}

function channelsOf(text: string): number[] {
  return text.split(',').flatMap((part) => {
    const [, first, last = first] = /^ *(\d{1,2})(?:-(\d{1,2}))? *$/.exec(part) ?? [];
    if (!first || Number(last) < Number(first)) refuse('', 'channel numbers, as 2 or 1,2 or 3-6');
    return Array.from({ length: Number(last) - Number(first) + 1 }, (_, i) => Number(first) + i);
  });
}

/** Joins the numbers after `--cut` into one argument, so that negative ones are not options. */
export function gatherCuts(args: readonly string[]): string[] {
  const at = args.indexOf('--cut');
  if (at < 0) return [...args];
  const after = args.slice(at + 1);
  const count = [...after, ''].findIndex((word) => word !== '--' && !AMOUNT.test(word));
  const cuts = after.slice(0, count).filter((word) => word !== '--');
  if (cuts.length === 0) return [...args];
  return [...args.slice(0, at), `--cut=${cuts.join(',')}`, ...after.slice(count)];
}

function optionsOf(flags: Flags, output: string): ConvertOptions {
  const {
    inraw,
    incdr,
    inbig,
    inlittle,
    toraw,
    outbig,
    outlittle,
    fscale = 1,
    iscale = 100,
  } = flags;
  if (incdr && inlittle) throw new UsageError("a CDR file's byte order is fixed");
  const isCdLayout = inraw || incdr || inbig || inlittle;
  if (output === '-' && !flags.format) {
    throw new UsageError('standard output has no extension; give --format');
  }
  return {
    ...flags,
    stream: flags.stream,
    raw: flags.raw ?? (isCdLayout ? `s16${inlittle ? 'le' : 'be'},44100,2` : undefined),
    bigEndian: outlittle ? false : outbig || toraw,
    splitChannels: flags.split,
    swapChannels: flags.swapchannels,
    monoStereo: flags.monostereo,
    cutSectors: flags.cut,
    startSilenceSectors: flags.startsilence,
    endSilenceSectors: flags.endsilence,
    fadeInSectors: flags.fadein,
    fadeOutSectors: flags.fadeout,
    gain: (fscale * iscale) / 100,
    isOneFile: isPipe(output),
  };
}

async function convertFile(input: string, output: string, flags: Flags): Promise<void> {
  const options = optionsOf(flags, output);
  const { convert } = await import('../tools/convert/convert.ts');
  const { files, warnings } = await runJob('converting', (controls) =>
    withInputFile(input, controls.signal, (from, name) =>
      withOutputFile(output, (to) => convert(from, to, { ...options, ...controls, name })),
    ),
  );
  for (const warning of warnings) warn(warning);
  for (const file of files) reportWritten(options.isOneFile ? output : file.path, file);
}

export function addConvert(program: Command): void {
  const toFormat = (format: FormatName): Option =>
    new Option(`--to${format}`, `the same as --format ${format}`).implies({ format });
  withExamples(
    program
      .command('convert')
      .description('write a soundfile in another format, with its metadata')
      .argument('<in>', 'a soundfile, or - for standard input')
      .argument('<out>', 'the new file, whose extension picks its format, or - for standard output')
      .addOption(bitsOption("the input's by default"))
      .addOption(rateOption("the input's by default"))
      .addOption(bitrateOption())
      .addOption(ditherOption())
      .addOption(qualityOption('best'))
      .option('--channels <list>', 'the channels to keep, as 2 or 2,1 or 3-6', channelsOf)
      .option('--split', 'write each channel to a mono file: out.ch1.wav, …')
      .addOption(new Option('--format <name>', 'in place of the extension').choices(FORMAT_NAMES))
      .addOption(rawOption())
      .addOption(streamOption())
      .optionsGroup("wav2cdr's options (75 or 75C is sectors, 1.5s seconds, 2352b bytes):")
      .option('--cut <places...>', 'a piece between each two; -N counts from the end', (text) =>
        text.split(',').map(sectorsOf),
      )
      .option('--ss, --startsilence <length>', 'add silence before each piece', lengthOf)
      .option('--es, --endsilence <length>', 'add silence after each piece', lengthOf)
      .option('--fadein <length>', 'fade each piece in', lengthOf)
      .option('--fadeout <length>', 'fade each piece out', lengthOf)
      .option('--fscale <gain>', 'multiply by a factor', scaleOf(parseGain, 'a factor, or as -6dB'))
      .option('--iscale <percent>', 'scale to a percentage', scaleOf(parseNumber, 'a percentage'))
      .option('--swapchannels', 'swap left and right')
      .option('--monostereo', 'put the mean of the channels on both sides')
      .option('--incdr', 'read CDR')
      .option('--inraw', 'read raw 16-bit stereo at 44.1 kHz, big-endian unless --inlittle')
      .addOption(new Option('--inwav').hideHelp())
      .addOption(new Option('--inbig', 'the raw input is big-endian').conflicts('inlittle'))
      .option('--inlittle', 'the raw input is little-endian')
      .addOption(toFormat('wav'))
      .addOption(toFormat('cdr'))
      .addOption(
        new Option('--toraw', 'write raw, big-endian unless --outlittle').implies({
          format: 'raw',
        }),
      )
      .addOption(new Option('--outbig', 'the raw output is big-endian').conflicts('outlittle'))
      .option('--outlittle', 'the raw output is little-endian')
      .action(convertFile),
    'qrt convert take.flac take.wav',
    'qrt convert master.wav master.mp3 --bitrate 320',
    'qrt convert surround.wav mono.aiff --split --rate 48000',
    'qrt convert side.wav track.cdr --cut 0 180s 400s 0 --fadeout 2s',
  );
}
