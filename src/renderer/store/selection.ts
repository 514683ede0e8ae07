import { create } from 'zustand';
import { sync } from '../link/session.ts';

interface Selection {
  /** The offsets at which the selected notes' lines start. They are carried through edits. */
  readonly selected: ReadonlySet<number>;
  /** The track last clicked, which takes pastes and insertions. */
  readonly chosenTrack: number;
}

export const useSelection = create<Selection>(() => ({ selected: new Set(), chosenTrack: 1 }));

sync.subscribe(({ changes }) => {
  const { selected } = useSelection.getState();
  if (selected.size === 0) return;
  useSelection.setState({
    selected: new Set(changes ? [...selected].map((start) => changes.mapPos(start, 1)) : []),
  });
});
