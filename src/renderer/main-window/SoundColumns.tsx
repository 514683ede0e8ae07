/** The head of the soundfile table. Name takes the width that the other columns leave. */
import { type ReactNode, useRef, useState } from 'react';
import { rememberSizes } from '../actions/edit.ts';
import { useApp } from '../store/app-store.ts';

const GROUP = 'soundTable';
const HEADINGS = ['On', 'Snd', 'Name', 'Length', 'Rate', 'Ch', 'Gain'];
const USUAL_PX: Record<string, number> = {
  On: 34,
  Snd: 44,
  Length: 72,
  Rate: 62,
  Ch: 32,
  Gain: 72,
};
const LIMITS_PX = { narrowest: 24, widest: 240, name: 70 };
const KEY_STEPS_PX: Record<string, number> = { ArrowLeft: -8, ArrowRight: 8 };

export function SoundColumns(): ReactNode {
  const remembered = useApp((state) => state.settings.sizes[GROUP]);
  const [dragged, setDragged] = useState<Record<string, number>>();
  const grip = useRef({ x: 0, widthPx: 0, mostPx: 0 });
  const name = useRef<HTMLTableCellElement>(null);
  const widths = dragged ?? { ...USUAL_PX, ...remembered };

  const divider = (heading: string, widthPx: number): ReactNode => {
    // It is on the side that faces Name, so that it stays under the pointer.
    const direction = HEADINGS.indexOf(heading) < HEADINGS.indexOf('Name') ? 1 : -1;
    const take = (x: number): void => {
      const sparePx = Math.max(0, (name.current?.offsetWidth ?? 0) - LIMITS_PX.name);
      grip.current = { x, widthPx, mostPx: Math.min(LIMITS_PX.widest, widthPx + sparePx) };
    };
    const movedTo = (x: number): Record<string, number> => {
      const wanted = Math.round(grip.current.widthPx + direction * (x - grip.current.x));
      const limited = Math.max(LIMITS_PX.narrowest, Math.min(grip.current.mostPx, wanted));
      return { ...widths, [heading]: limited };
    };
    return (
      <hr
        className={direction > 0 ? 'after' : 'before'}
        tabIndex={0}
        aria-label={`Width of ${heading}`}
        aria-orientation="vertical"
        aria-valuenow={widthPx}
        onPointerDown={({ currentTarget, pointerId, clientX }) => {
          currentTarget.setPointerCapture(pointerId);
          take(clientX);
          setDragged(widths);
        }}
        onPointerMove={({ clientX }) => dragged && setDragged(movedTo(clientX))}
        onLostPointerCapture={() => {
          rememberSizes(GROUP, widths);
          setDragged(undefined);
        }}
        onDoubleClick={() => rememberSizes(GROUP, { ...widths, [heading]: USUAL_PX[heading] ?? 0 })}
        onKeyDown={({ key }) => {
          const stepPx = KEY_STEPS_PX[key];
          if (!stepPx) return;
          take(0);
          rememberSizes(GROUP, movedTo(stepPx));
        }}
      />
    );
  };

  return (
    <thead>
      <tr>
        {HEADINGS.map((heading) => {
          const width = widths[heading];
          return (
            <th key={heading} aria-label={heading} ref={width ? null : name} style={{ width }}>
              {heading}
              {width && divider(heading, width)}
            </th>
          );
        })}
      </tr>
    </thead>
  );
}
