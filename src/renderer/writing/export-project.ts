import { scriptStem } from '../actions/files.ts';
import { alert, ask } from '../controls/dialogs/ask.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { soundName } from '../controls/sound-name.ts';
import { request } from '../link/session.ts';

export async function exportProject(): Promise<void> {
  const advice =
    'Its sounds are put beside it, so an empty folder is best. What the program cannot do is rendered.';
  const program = await ask('Export Project', advice, ['For Ardour…', 'For REAPER…']);
  if (!program) return;
  const extensions = program === 'For Ardour…' ? ['ardour', 'rpp'] : ['rpp', 'ardour'];
  const [path] = await chooseFiles(
    'save',
    'Export Project',
    extensions,
    `${scriptStem()}.${extensions[0]}`,
  );
  const report = path && (await request('exportProject', { path }));
  if (path && report && report.length > 0)
    await alert(`Exported ${soundName(path)}`, report.join('\n\n'));
}
