import { ChangeSet } from '@codemirror/state';
import type { Settings } from '../../ipc/settings.ts';
import { carryOut, type Edit } from '../../score/edit/carry-out.ts';
import { listOf } from '../../score/literals.ts';
import { soundFilesOf } from '../../score/setup.ts';
import { attempt } from '../controls/attempt.ts';
import { newGesture } from '../controls/gesture.ts';
import { request, sync } from '../link/session.ts';
import { analyseNow, currentAnalysis } from '../store/analysis.ts';
import { announce } from '../store/announcements.ts';
import { useApp } from '../store/app-store.ts';
import { useRemark } from '../store/status.ts';
import { describeEdit } from './describe.ts';

/** After this long, an edit goes on without knowing a new sound's length. */
const READING_PATIENCE_MS = 10_000;

export function untilRead(paths: readonly string[]): Promise<void> {
  return new Promise((resolve) => {
    const finish = (): void => {
      clearTimeout(timer);
      unsubscribe();
      resolve();
    };
    const check = (): void => {
      const known = new Map(useApp.getState().sounds);
      if (paths.every((path) => known.has(path))) finish();
    };
    const timer = setTimeout(finish, READING_PATIENCE_MS);
    const unsubscribe = useApp.subscribe(check);
    check();
  });
}

function describeLayered(tracks: readonly number[]): string {
  return tracks.length > 1
    ? `Tracks ${listOf(tracks)} are now layered, so their notes sound together`
    : `Track ${tracks[0]} is now layered, so its notes sound together`;
}

/**
 * One step of undo, or a part of the `gesture`'s. The edits must be for the text as it is this
 * instant. Gives the lines of the notes that they add.
 */
export function editScript(edits: readonly Edit[], gesture = newGesture()): readonly number[] {
  if (edits.length === 0) return [];
  const before = currentAnalysis();
  const known = soundFilesOf(before.score.setup);
  const steps = carryOut(before, edits);
  const goOn = (mayWait: boolean): readonly number[] => {
    let step = steps.next(currentAnalysis());
    for (; !step.done; step = steps.next(currentAnalysis())) {
      sync.edit(ChangeSet.of(step.value, sync.text.length), gesture);
      const { score, sounds } = currentAnalysis();
      const paths = [...soundFilesOf(score.setup).keys()];
      const unread = paths.filter((path) => !known.has(path) && !sounds.has(path));
      if (!mayWait || unread.length === 0) continue;
      // What a new sound does to the notes round it shows only once it has been read.
      const { text } = sync;
      attempt(() => untilRead(unread).then(() => text === sync.text && goOn(false)));
      break;
    }
    analyseNow();
    if (!step.done) return [];
    const { addedLines, layeredTracks } = step.value;
    const after = currentAnalysis();
    announce(() => describeEdit(before, after), 'edit');
    if (layeredTracks.length > 0) useRemark.setState({ text: describeLayered(layeredTracks) });
    return addedLines;
  };
  return goOn(true);
}

export function changeSettings(changes: Partial<Settings>): void {
  // Shown at once, so that a control does not spring back while the answer is on its way.
  useApp.setState(({ settings }) => ({ settings: { ...settings, ...changes } }));
  attempt(() => request('changeSettings', changes));
}

/** Remembers the sizes of one group of panes or columns. */
export function rememberSizes(group: string, sizes: Readonly<Record<string, number>>): void {
  changeSettings({ sizes: { ...useApp.getState().settings.sizes, [group]: sizes } });
}
