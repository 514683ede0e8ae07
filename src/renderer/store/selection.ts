import { create } from 'zustand';
import { type Note, noteOnLine } from '../../score/score.ts';
import { sync } from '../link/session.ts';
import { currentAnalysis } from './analysis.ts';

interface Selection {
  /** The numbers of the selected notes' lines. They are carried through edits. */
  readonly selected: ReadonlySet<number>;
  /** The track last clicked, which takes pastes and insertions. */
  readonly chosenTrack: number;
}

export const useSelection = create<Selection>(() => ({ selected: new Set(), chosenTrack: 1 }));

/** Those of a score's notes that are selected, in the order of their lines. */
export function selectedAmong(notes: readonly Note[], selected: ReadonlySet<number>): Note[] {
  return [...selected].sort((a, b) => a - b).flatMap((number) => noteOnLine(notes, number) ?? []);
}

/** The chosen track becomes one of theirs, unless it is already. */
export function selectLines(numbers: readonly number[]): void {
  const selected = new Set(numbers);
  const tracks = selectedAmong(currentAnalysis().score.notes, selected).map(({ track }) => track);
  useSelection.setState(({ chosenTrack }) => ({
    selected,
    chosenTrack: tracks.includes(chosenTrack) ? chosenTrack : (tracks[0] ?? chosenTrack),
  }));
}

let { text } = sync;

sync.subscribe(({ changes }) => {
  const before = text;
  text = sync.text;
  if (!changes) return useSelection.setState(useSelection.getInitialState());
  const { selected } = useSelection.getState();
  if (selected.size === 0) return;
  const numbers = [...selected].flatMap((number) => {
    if (number > before.lines) return [];
    const line = before.line(number);
    const [from, to] = [changes.mapPos(line.from, 1), changes.mapPos(line.to, -1)];
    return from < to ? text.lineAt(from).number : [];
  });
  if (numbers.length === selected.size && numbers.every((number) => selected.has(number))) return;
  useSelection.setState({ selected: new Set(numbers) });
});
