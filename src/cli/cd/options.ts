import { Argument, type Command, Option } from 'commander';
import type { DiscInput } from '../../tools/disc/disc-source.ts';
import {
  ditherOption,
  loudnessOption,
  normalizeOption,
  qualityOption,
  wholeValue,
} from '../options.ts';
import { readPlayableMix } from '../read-mix.ts';

export const sourceArgument = (): Argument =>
  new Argument('<source...>', 'a script, a disc image, or soundfiles, one a track');

export const deviceOption = (): Option =>
  new Option(
    '--device <drive>',
    'as /dev/sr0, D: on Windows, drive1 on macOS, or virtual:FILE; $CDR_DEVICE or the only drive by default',
  );

export const speedOption = (byDefault = 'the fastest'): Option =>
  new Option('--speed <times>', `in multiples of real time; ${byDefault} by default`).argParser(
    wholeValue(0, 300),
  );

export const encodingOption = (): Option =>
  new Option('--encoding <name>', 'of a layout that is not Unicode, as windows-1251 or shift_jis');

/** Those that say how a source becomes a disc. */
export function withSourceOptions(command: Command): Command {
  return command
    .option('--no-text', 'leave out the CD-TEXT')
    .option('--gapless', 'join soundfiles frame to frame, and move each track mark to a sector')
    .addOption(ditherOption())
    .addOption(qualityOption())
    .addOption(loudnessOption())
    .addOption(normalizeOption())
    .addOption(encodingOption());
}

export const lookupOptions = (): Option[] => [
  new Option('--lookup', 'ask MusicBrainz for the titles'),
  new Option('--server <url>', 'in place of $QRT_MUSICBRAINZ_SERVER or musicbrainz.org'),
];

export function discInputOf(paths: string[]): Promise<DiscInput> {
  return paths.join() === '-' ? readPlayableMix('-') : Promise.resolve(paths);
}
