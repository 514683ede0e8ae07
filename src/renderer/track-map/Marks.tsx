import { type ReactNode, useEffect, useState } from 'react';
import { EDITS, type Edit } from '../../score/edit/carry-out.ts';
import type { Mark } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { goTo } from '../actions/marks.ts';
import { type Analysis, currentAnalysis, useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { restingSeconds, useParkedCursor } from '../store/cursor.ts';
import { formatMixTime } from '../store/time-units.ts';
import { Flag } from './Flag.tsx';
import { xOf } from './geometry.ts';
import { useMap, type Viewport } from './map-store.ts';
import { keepInSight } from './zoom.ts';

/** Of marks that are closer than this, only the first has a flag until the map is zoomed in. */
const MIN_SPACING_PX = 10;
const MAX_LABEL_PX = 160;

/** Edits the mark as the text has it this instant. */
function change(name: string, edit: (mark: Mark, analysis: Analysis) => Edit[]): void {
  const analysis = currentAnalysis();
  const mark = analysis.score.marks.find((each) => each.name === name);
  if (mark) editScript(edit(mark, analysis));
}

/** The one in hand always has a flag, or it would lose the focus. */
function flagged(marks: readonly Mark[], viewport: Viewport, heldName?: string): Mark[] {
  let lastX = -Infinity;
  return marks.filter(({ name, seconds }) => {
    const x = xOf(viewport, seconds);
    const hasRoom = x - lastX >= MIN_SPACING_PX;
    if (hasRoom) lastX = x;
    return name === heldName || (hasRoom && x > -MAX_LABEL_PX && x < viewport.widthPx);
  });
}

/** Lies over the ruler, to the right of the track headers. */
export function Marks({ headerPx }: { readonly headerPx: number }): ReactNode {
  const marks = useAnalysis((state) => state.draft.score.marks);
  const viewport = useMap((state) => state.viewport);
  const [heldName, setHeldName] = useState<string>();
  const shown = flagged(marks, viewport, heldName);

  // A jump to a mark brings it into sight.
  useEffect(() => {
    let before = restingSeconds();
    const follow = (): void => {
      const now = restingSeconds();
      if (now === before) return;
      before = now;
      const { score } = useAnalysis.getState().draft;
      if (now === 0 || score.marks.some(({ seconds }) => seconds === now)) keepInSight(now);
    };
    const ends = [useApp.subscribe(follow), useParkedCursor.subscribe(follow)];
    return () => {
      for (const end of ends) end();
    };
  }, []);

  return (
    <div className="marks" style={{ marginLeft: headerPx, width: viewport.widthPx }}>
      {shown.map(({ name, seconds }, place) => {
        const gapPx = ((shown[place + 1]?.seconds ?? Infinity) - seconds) * viewport.pxPerSecond;
        return (
          <Flag
            key={name}
            className="mark"
            label={`Mark ${name}`}
            fieldLabel="Name of the mark"
            tip={`${name}, at ${formatMixTime(seconds)}`}
            name={name}
            seconds={seconds}
            roomPx={Math.max(4, Math.min(MAX_LABEL_PX, gapPx - 2))}
            placeFor={(wanted) => Math.max(0, wanted)}
            onFocus={() => setHeldName(name)}
            onChoose={() => goTo(seconds)}
            onMove={(to) => change(name, (mark, { score }) => EDITS.moveMark(score, mark, to))}
            onRename={(to) =>
              change(name, (mark, { script, score }) => EDITS.renameMark(script, score, mark, to))
            }
            onRemove={() =>
              change(name, (mark, { script, score }) => EDITS.removeMark(script, score, mark))
            }
          />
        );
      })}
    </div>
  );
}
