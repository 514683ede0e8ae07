import { Command } from 'commander';
import { version } from '../../package.json';
import { addCd } from './cd/index.ts';
import { addCheck } from './check.ts';
import { addCollect } from './collect.ts';
import { addConvert } from './convert.ts';
import { addDevices } from './devices.ts';
import { addExport } from './export.ts';
import { addImport } from './import.ts';
import { addInfo } from './info.ts';
import { addMarks } from './marks.ts';
import { addMatch } from './match.ts';
import { addOpen } from './open.ts';
import { addPlay } from './play.ts';
import { addRender } from './render.ts';
import { addSplit } from './split.ts';
import { addXfade } from './xfade.ts';

export function createProgram(): Command {
  const program = new Command('qrt')
    .description('Mix soundfiles as notes. With no command, opens the workstation.')
    .version(version)
    .enablePositionalOptions()
    .helpCommand(true)
    .showHelpAfterError('(add --help to see how it is called)')
    .exitOverride();
  // Commands copy the settings that the program has when they are added, so its own come last.
  for (const add of [
    addRender,
    addPlay,
    addDevices,
    addCheck,
    addInfo,
    addConvert,
    addSplit,
    addXfade,
    addImport,
    addExport,
    addMarks,
    addMatch,
    addCollect,
    addCd,
    addOpen,
  ])
    add(program);
  return program;
}
