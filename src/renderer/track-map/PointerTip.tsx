import type { ReactNode } from 'react';
import { formatClock } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { soundName } from '../controls/sound-name.ts';
import { formatLength, formatMixTime } from '../store/time-units.ts';
import { useMap, usePointer } from './map-store.ts';

const GAP_PX = 16;

function NoteFacts({ note }: { readonly note: Note }): ReactNode {
  const { atSeconds, lengthSeconds, line } = note;
  return (
    <>
      <b>
        [{note.written.snd}] {soundName(note.soundKey)}
      </b>
      {line.content.comment && <div>{line.content.comment}</div>}
      <div>
        {formatMixTime(atSeconds)} to {formatMixTime(atSeconds + lengthSeconds)} (
        {formatLength(lengthSeconds, atSeconds)})
      </div>
      <div className="muted">
        {formatClock(note.skipSeconds)} to {formatClock(note.endSeconds)} of the soundfile
      </div>
      {note.fate !== 'whole' && (
        <div className="error-text">
          {note.fate} by line {note.displacedByLine}
        </div>
      )}
    </>
  );
}

/** Beside the pointer: the value that is being dragged, or the facts of the note under it. */
export function PointerTip(): ReactNode {
  const reading = useMap((state) => state.preview.reading);
  const hovered = useMap((state) => state.hovered);
  const place = usePointer((state) => (reading || hovered ? state.place : undefined));
  if (!place) return null;
  const { widthPx, heightPx } = useMap.getState().viewport;
  const style = {
    ...(place.x < widthPx / 2 ? { left: place.x + GAP_PX } : { right: widthPx - place.x + GAP_PX }),
    ...(place.y < heightPx / 2
      ? { top: place.y + GAP_PX }
      : { bottom: heightPx - place.y + GAP_PX }),
  };
  return (
    <div
      key={reading ? 0 : hovered?.line.number}
      role="tooltip"
      className={`map-tip ${reading ? '' : 'patient'}`}
      style={style}
    >
      {reading ?? (hovered && <NoteFacts note={hovered} />)}
    </div>
  );
}
