import type { CSSProperties, ReactNode } from 'react';
import { lengthOf, type Place, type Source, scrollTo, wholeOf } from './source-store.ts';

/** A slider, since a real scrollbar cannot be as long as an hour is at the closest zoom. */
export function SourceScrollbar({ source, place }: { source: Source; place: Place }): ReactNode {
  const [shownSeconds, wholeSeconds] = [lengthOf(place.shown), wholeOf(source).end];
  return (
    <input
      type="range"
      className="source-scrollbar"
      aria-label="Scroll the source"
      style={{ '--shown': `${(100 * shownSeconds) / wholeSeconds}cqw` } as CSSProperties}
      tabIndex={-1}
      step="any"
      max={Math.max(0, wholeSeconds - shownSeconds)}
      value={place.shown.start}
      onChange={({ target }) => scrollTo(source, target.valueAsNumber)}
    />
  );
}
