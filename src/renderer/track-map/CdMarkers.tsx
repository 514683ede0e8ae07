/** The strip above the ruler, with a marker for each `cdtrack` line. */
import { Plus } from 'lucide-react';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef, useState } from 'react';
import {
  addCdTrack,
  cdTracksInOrder,
  legalCdStart,
  MIN_CD_TRACK_SECONDS,
  moveCdTrack,
  setCdText,
} from '../../score/edit/cd-tracks.ts';
import { removeLines } from '../../score/edit/lines.ts';
import { formatClock } from '../../score/literals.ts';
import type { CdTrack } from '../../score/score.ts';
import { editScript } from '../actions/edit.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { attempt } from '../controls/attempt.ts';
import { currentAnalysis, useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { snap } from './drags.ts';
import { secondsAt, xOf } from './geometry.ts';
import { useMap } from './map-store.ts';

const NUDGE_SECONDS = 0.1;
const DRAG_THRESHOLD_PX = 3;

export function addCdMarker(seconds = useApp.getState().transport.from): void {
  const { script, score } = currentAnalysis();
  editScript(addCdTrack(script, score, seconds));
}

/** As the text has it this instant. */
const trackNumbered = (number: number): CdTrack | undefined =>
  cdTracksInOrder(currentAnalysis().score)[number - 1];

function placeFor(number: number, seconds: number): number {
  return legalCdStart(cdTracksInOrder(currentAnalysis().score).toSpliced(number - 1, 1), seconds);
}

function moveMarker(number: number, seconds: number): void {
  const track = trackNumbered(number);
  if (track) attempt(() => editScript(moveCdTrack(track, placeFor(number, seconds))));
}

function NameField({
  number,
  title,
  onEnd,
}: {
  number: number;
  title: string;
  onEnd: () => void;
}): ReactNode {
  const commit = (text: string): void => {
    const { script, score } = currentAnalysis();
    if (text.trim() !== title)
      attempt(() => editScript(setCdText(script, score, number, 'title', text.trim())));
    onEnd();
  };
  return (
    <input
      // biome-ignore lint/a11y/noAutofocus: it appears because the user asked to type here
      autoFocus
      className="field words"
      aria-label={`Title of CD track ${number}`}
      defaultValue={title}
      onFocus={({ target }) => target.select()}
      onBlur={({ target }) => commit(target.value)}
      onKeyDown={({ key, currentTarget }) => {
        if (key === 'Escape') currentTarget.value = title;
        if (key === 'Escape' || key === 'Enter') currentTarget.blur();
      }}
    />
  );
}

function Marker({
  track,
  number,
  nextSeconds,
}: {
  track: CdTrack;
  number: number;
  nextSeconds: number;
}): ReactNode {
  const viewport = useMap((state) => state.viewport);
  const [dragged, setDragged] = useState<number>();
  const [isNaming, setNaming] = useState(false);
  const pressX = useRef<number>(undefined);
  const seconds = dragged ?? track.at;
  const left = xOf(viewport, seconds);
  const title = track.text.title ?? '';

  const endDrag = (): void => {
    pressX.current = undefined;
    setDragged(undefined);
    useMap.setState({ preview: {} });
  };
  const onPointerMove = ({ clientX }: PointerEvent): void => {
    const distance = clientX - (pressX.current ?? clientX);
    if (dragged === undefined && Math.abs(distance) < DRAG_THRESHOLD_PX) return;
    const markerSeconds = placeFor(number, snap(track.at + distance / viewport.pxPerSecond));
    setDragged(markerSeconds);
    useMap.setState({ preview: { markerSeconds } });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key } = event;
    const line = trackNumbered(number)?.line;
    if (key === 'ArrowLeft' || key === 'ArrowRight')
      moveMarker(number, track.at + (key === 'ArrowLeft' ? -NUDGE_SECONDS : NUDGE_SECONDS));
    else if ((key === 'Delete' || key === 'Backspace') && line)
      editScript(removeLines(currentAnalysis().script, [line]));
    else if (key === 'Enter' || key === 'F2') setNaming(true);
    else if (key === 'Escape') endDrag();
    else return;
    event.preventDefault();
  };

  const isShort = nextSeconds - track.at < MIN_CD_TRACK_SECONDS - 1e-6;
  const roomPx =
    dragged === undefined ? Math.max(20, xOf(viewport, nextSeconds) - left - 2) : undefined;
  return (
    <div
      className="cd-marker"
      style={{ left, maxWidth: isNaming ? undefined : roomPx, zIndex: Number(isNaming) }}
    >
      {isNaming ? (
        <NameField number={number} title={title} onEnd={() => setNaming(false)} />
      ) : (
        <button
          type="button"
          aria-label={`CD track ${number}`}
          className={isShort ? 'short' : undefined}
          title={isShort ? `A CD track lasts ${MIN_CD_TRACK_SECONDS} seconds or more` : undefined}
          onPointerDown={(event) => {
            pressX.current = event.clientX;
            event.currentTarget.setPointerCapture(event.pointerId);
          }}
          onPointerMove={onPointerMove}
          onPointerUp={() => {
            if (dragged !== undefined) moveMarker(number, dragged);
            endDrag();
          }}
          onPointerCancel={endDrag}
          onDoubleClick={() => setNaming(true)}
          onKeyDown={onKeyDown}
        >
          <b>{number}</b> {dragged === undefined ? title : formatClock(dragged, 2)}
        </button>
      )}
    </div>
  );
}

export function CdMarkers({ headerPx }: { readonly headerPx: number }): ReactNode {
  const { score } = useAnalysis((state) => state.draft);
  const tracks = cdTracksInOrder(score).slice(0, 120);
  return (
    <div className="cd-strip">
      <div className="row" style={{ width: headerPx }}>
        <span className="muted grow">CD</span>
        <CommandButton
          command="addCdTrack"
          icon={Plus}
          className="quiet"
          tip="Start a CD track where Play starts"
        />
      </div>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the button beside it does the same */}
      <div
        className="cd-lane"
        data-testid="cd-lane"
        onDoubleClick={({ target, currentTarget, nativeEvent }) => {
          if (target === currentTarget)
            attempt(() =>
              addCdMarker(snap(secondsAt(useMap.getState().viewport, nativeEvent.offsetX))),
            );
        }}
      >
        {tracks.length === 0 && (
          <span className="muted">Double-click here to start a CD track</span>
        )}
        {tracks.map((track, place) => (
          <Marker
            key={track.line.number}
            track={track}
            number={place + 1}
            nextSeconds={tracks[place + 1]?.at ?? 1e6}
          />
        ))}
      </div>
    </div>
  );
}
