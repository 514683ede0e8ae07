import { EDITS } from '../../score/edit/carry-out.ts';
import { nestOf } from '../../score/edit/nesting.ts';
import { editScript, untilRead } from '../actions/edit.ts';
import { scriptStem } from '../actions/files.ts';
import { notesInHand, select } from '../actions/notes.ts';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { request, sync } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';

/** What stands in the way is said before a file is asked for. Undo leaves that file. */
export async function nestSelection(): Promise<void> {
  const [version, notes, { text }] = [currentAnalysis(), notesInHand(), sync];
  const nest = nestOf(version, notes);
  if (!useApp.getState().file.path)
    throw new Error('First save this script, so that its sounds have their places.');
  const [file] = await chooseFiles(
    'save',
    'Nest Selection As',
    ['qrt'],
    `${scriptStem()} part.qrt`,
  );
  if (!file) return;
  const path = await request('writeNested', { path: file, text: nest.text });
  if (text !== sync.text) throw new Error('The script changed meanwhile; try again.');
  editScript(EDITS.nestNotes(version, notes, nest, path));
  await untilRead([path]);
  select(currentAnalysis().score.notes.filter(({ soundKey }) => soundKey === path));
}
