import { create } from 'zustand';
import type { Note } from '../../score/score.ts';
import { firstIndexWhere } from '../../score/search.ts';
import { sync } from '../link/session.ts';

interface Selection {
  /** The offsets at which the selected notes' lines start. They are carried through edits. */
  readonly selected: ReadonlySet<number>;
  /** The track last clicked, which takes pastes and insertions. */
  readonly chosenTrack: number;
}

export const useSelection = create<Selection>(() => ({ selected: new Set(), chosenTrack: 1 }));

/** Those of a score's notes that are selected, in the order of their lines. */
export function selectedAmong(notes: readonly Note[], selected: ReadonlySet<number>): Note[] {
  const startOf = (index: number): number | undefined => notes[index]?.line.start;
  return [...selected]
    .sort((a, b) => a - b)
    .flatMap((start) => {
      const index = firstIndexWhere(notes.length, (each) => (startOf(each) as number) >= start);
      return startOf(index) === start ? (notes[index] as Note) : [];
    });
}

sync.subscribe(({ changes }) => {
  const { selected } = useSelection.getState();
  if (selected.size === 0) return;
  useSelection.setState({
    selected: new Set(changes ? [...selected].map((start) => changes.mapPos(start, 1)) : []),
  });
});
