import { EDITS } from '../../score/edit/carry-out.ts';
import { isSameTime } from '../../score/edit/marks.ts';
import { errorsOfMarks } from '../../score/resolve/marks.ts';
import { alert } from '../controls/dialogs/ask.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { request } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { restingSeconds } from '../store/cursor.ts';
import { clockSeconds } from '../store/meters.ts';
import { editScript } from './edit.ts';
import { scriptStem } from './files.ts';
import { placeCursor, playFrom } from './transport.ts';

const LABEL_EXTENSIONS = ['txt'];
/** While playing, Previous passes over a mark that is this fresh, or it could never get behind it. */
const JUST_PASSED_SECONDS = 0.75;

function mixMode(): 'stopped' | 'playing' | 'paused' {
  const { mode, subject } = useApp.getState().transport;
  return subject.kind === 'mix' ? mode : 'stopped';
}

function placeSeconds(): number {
  return mixMode() === 'stopped' ? restingSeconds() : clockSeconds();
}

/** Where the mix is being heard or, at rest, at the cursor. One mark is enough for a place. */
export function addMark(at?: number): void {
  const seconds =
    at ?? (mixMode() === 'stopped' ? placeSeconds() : Number(placeSeconds().toFixed(3)));
  const { script, score } = currentAnalysis();
  if (score.marks.some((mark) => isSameTime(mark.seconds, seconds))) return;
  editScript(EDITS.addMarks(script, score, [{ name: '', seconds }]));
}

/** Moves the cursor, and the sound with it. */
export async function goTo(seconds: number): Promise<void> {
  if (mixMode() === 'playing') return playFrom(seconds);
  if (mixMode() === 'paused') await request('stop', {});
  await placeCursor(seconds);
}

/** Before the first mark comes the start of the mix. */
export async function goToMark(step: 1 | -1): Promise<void> {
  const times = currentAnalysis().score.marks.map(({ seconds }) => seconds);
  const now = placeSeconds();
  const isPlaying = mixMode() === 'playing';
  // The playing position is a whole frame, so it can be a hair short of the mark that it began at.
  const hair = mixMode() === 'stopped' ? 1e-6 : 1e-3;
  const target =
    step > 0
      ? times.find((time) => time > now + hair)
      : (times.findLast((time) => time < now - (isPlaying ? JUST_PASSED_SECONDS : hair)) ?? 0);
  if (target !== undefined) await goTo(target);
}

export async function importMarks(): Promise<void> {
  const [path] = await chooseFiles('open', 'Import Marks from Audacity Labels', LABEL_EXTENSIONS);
  if (!path) return;
  const labels = await request('readMarks', { path });
  const { script, score } = currentAnalysis();
  const edits = EDITS.addMarks(script, score, labels);
  if (edits.length > 0) return void editScript(edits);
  const cause = labels.length > 0 ? 'The script has all the labels of' : 'There are no labels in';
  await alert('No marks were added', `${cause} ${path}.`);
}

export async function exportMarks(): Promise<void> {
  const { script, score } = currentAnalysis();
  const [error] = errorsOfMarks(script, score);
  if (error) throw new Error(`Mend line ${error.line} first: ${error.message}`);
  if (score.marks.length === 0)
    return alert('There are no marks', 'Add Mark puts one at the cursor.');
  const title = 'Export Marks as Audacity Labels';
  const [path] = await chooseFiles('save', title, LABEL_EXTENSIONS, `${scriptStem()} labels.txt`);
  const marks = score.marks.map(({ name, seconds }) => ({ name, seconds }));
  if (path) await request('writeMarks', { path, marks });
}
