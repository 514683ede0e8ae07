import type { Command } from 'commander';
import { type PlayOptions, play } from '../engine/play/playback.ts';
import { formatClock } from '../score/literals.ts';
import {
  binauralOption,
  fromOption,
  hostApiOption,
  scriptArgument,
  toOption,
  withExamples,
} from './options.ts';
import { readPlayableMix } from './read-mix.ts';
import { progressBar, runJob, showStatusLine, warn, warnOfSilenced } from './terminal.ts';

/** Nothing is edited here, so the most look-ahead costs nothing. */
const LOOK_AHEAD = 6;

async function playScript(script: string, options: PlayOptions): Promise<void> {
  const mix = await readPlayableMix(script);
  warnOfSilenced(mix);
  if (options.click && !mix.score.tempo) warn('there is no click without a tempo line');
  let hasClipped = false;
  const onStatus: PlayOptions['onStatus'] = ({ seconds, outputPeaks, foldedPeaks, isBinaural }) => {
    if (!hasClipped && Math.max(...(isBinaural ? [] : outputPeaks), ...foldedPeaks) > 1) {
      hasClipped = true;
      warn(`clipping near ${formatClock(seconds, 1)}`);
    }
    const clock = `${formatClock(seconds, 1)} / ${formatClock(mix.seconds, 1)}`;
    showStatusLine(`${progressBar(seconds / mix.seconds)} ${clock}`);
  };
  await runJob('playing', async ({ signal }) => {
    const playback = await play(mix, {
      ...options,
      lookAhead: LOOK_AHEAD,
      onStatus,
      onWarning: warn,
    });
    console.error(`playing ${mix.name} on ${playback.describeOutput(mix.score.rate)}`);
    if (signal.aborted) await playback.stop();
    signal.addEventListener('abort', () => playback.stop());
    await playback.finished;
  });
}

export function addPlay(program: Command): void {
  withExamples(
    program
      .command('play')
      .description('play the mix; Ctrl+C stops it')
      .addArgument(scriptArgument())
      .addOption(fromOption())
      .addOption(toOption())
      .addOption(binauralOption())
      .option('--click', 'tick on the beats')
      .option('--device <name>', 'a name from "qrt devices", or a part of one')
      .addOption(hostApiOption())
      .action(playScript),
    'qrt play piece.qrt --from 0:05 --to 0:06',
  );
}
