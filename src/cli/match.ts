import type { Command } from 'commander';
import { DEFAULTS, LIMITS } from '../score/limits.ts';
import { countOf, listOf } from '../score/literals.ts';
import { decibelValue, wholeValue, withExamples } from './options.ts';
import { printJson, runJob, warn } from './terminal.ts';

interface Flags {
  readonly loudness: number;
  readonly track?: number[];
  readonly json?: boolean;
}

async function match(script: string, { loudness, track: tracks, json }: Flags): Promise<void> {
  const { matchLoudness } = await import('../tools/match.ts');
  const levels = await runJob('measuring', (controls) =>
    matchLoudness(script, { ...controls, loudness, tracks }),
  );
  const silent = levels.flatMap(({ line, gain }) => (gain ? [] : line));
  if (silent.length > 0) warn(`silent notes keep their gain: line ${listOf(silent)}`);
  console.error(
    `matched ${countOf(levels.length - silent.length, 'note')} of ${script} to ${loudness} LUFS`,
  );
  if (json) printJson(levels);
}

export function addMatch(program: Command): void {
  const addTrack = (text: string, tracks: number[] = []): number[] => [
    ...tracks,
    wholeValue(1, LIMITS.tracks)(text),
  ];
  withExamples(
    program
      .command('match')
      .description("write each note's gain into the script, so that they are equally loud")
      .argument('<script>', 'a .qrt script, which is changed')
      .option('--loudness <LUFS>', 'of each note', decibelValue, DEFAULTS.matchedLufs)
      .option('--track <number>', 'only the notes of this track; may be repeated', addTrack)
      .option('--json', 'print JSON')
      .action(match),
    'qrt match feature.qrt --track 1',
  );
}
