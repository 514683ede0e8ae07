import { CommanderError } from 'commander';
import { cacheBytes, clearAfterKills } from '../system/cache-settings.ts';
import { codeOf, isAbort, QrtError, UsageError } from '../system/errors.ts';
import { gatherCuts } from './convert.ts';
import { createProgram } from './program.ts';
import { printFailure } from './terminal.ts';

/** 1 for a failure, and 2 for a wrong call. */
function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (isAbort(error)) console.error('qrt: cancelled');
  else if (error instanceof QrtError) printFailure(error);
  else console.error('qrt: this is a fault in QRt itself:', error);
  return error instanceof UsageError ? 2 : 1;
}

// A reader such as `head` may leave before the end.
process.stdout.on('error', (error) => {
  if (codeOf(error) !== 'EPIPE') process.exitCode = 1;
});

async function main(): Promise<void> {
  const prepare = (): void => {
    // A bad setting is refused now, and not on the day that a mix first needs the cache.
    cacheBytes();
    void clearAfterKills();
  };
  await createProgram().hook('preAction', prepare).parseAsync(gatherCuts(process.argv));
}

main().catch((error) => {
  process.exitCode = exitCodeFor(error);
});
