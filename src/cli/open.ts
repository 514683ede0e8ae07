import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { LIMITS } from '../score/limits.ts';
import { suggest } from '../score/suggest.ts';
import { addon } from '../system/addon.ts';
import { UsageError } from '../system/errors.ts';
import { readTextFile } from '../system/text-file.ts';
import { withExamples } from './options.ts';
import { INTERRUPTS } from './terminal.ts';

const URL_OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: ['open'],
  win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

async function runInBrowser(scriptPath: string | undefined, opensPage: boolean): Promise<void> {
  // Loaded only here, to keep them out of every other command's start-up.
  const { startBrowserShell } = await import('../main/browser/server.ts');
  const { launch } = await import('../system/launch.ts');
  const shell = await startBrowserShell(scriptPath, opensPage);
  for (const signal of INTERRUPTS) process.once(signal, shell.close);
  console.log(shell.url);
  if (opensPage) {
    const [program = 'xdg-open', ...args] = URL_OPENERS[process.platform] ?? [];
    launch(program, [...args, shell.url]).catch(() => {
      console.error('qrt: open that address in a browser');
    });
  }
  await shell.closed;
}

async function open(
  script: string | undefined,
  options: { browser?: boolean; open: boolean },
  program: Command,
): Promise<void> {
  if (script && /^\w+$/.test(script) && !existsSync(script)) {
    const commands = program.commands.map((command) => command.name());
    throw new UsageError(`"${script}" is no command or file${suggest(script, commands)}`);
  }
  if (program.args.length > 1) throw new UsageError('the workstation opens one script at a time');
  if (script) await readTextFile(script, LIMITS.scriptBytes);
  const scriptPath = script && resolve(script);
  // Builds the mixer if npm ran no install script. Electron could not, once it is running.
  addon();

  if (!options.browser && options.open) {
    const { runElectron } = await import('./start-electron.ts');
    const obstacle = await runElectron(scriptPath);
    if (!obstacle) return;
    console.error(`qrt: Electron ${obstacle.message}, so the workstation opens in a browser`);
    if (obstacle.remedy) console.error(`qrt: for a window of its own, ${obstacle.remedy}`);
  }
  await runInBrowser(scriptPath, options.open);
}

export function addOpen(program: Command): void {
  withExamples(
    program
      .argument('[script]', 'a .qrt script to open')
      .allowExcessArguments()
      .option('--browser', 'open in a web browser instead of a window of its own')
      .option('--no-open', "print the browser's address without opening it")
      .action(open),
    'qrt piece.qrt',
    'qrt render piece.qrt -o piece.wav',
    'qrt render --help',
  );
}
