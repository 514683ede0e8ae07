import { create } from 'zustand';
import { sync } from '../link/session.ts';

/** The offsets at which the selected notes' lines start. They are carried through edits. */
export const useSelection = create<{ readonly selected: ReadonlySet<number> }>(() => ({
  selected: new Set(),
}));

sync.subscribe(({ changes }) => {
  const { selected } = useSelection.getState();
  if (selected.size === 0) return;
  useSelection.setState({
    selected: new Set(changes ? [...selected].map((start) => changes.mapPos(start, 1)) : []),
  });
});
