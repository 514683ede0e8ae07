import { Scan, ZoomIn, ZoomOut } from 'lucide-react';
import {
  type MouseEvent,
  type ReactNode,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
} from 'react';
import { countOf } from '../../score/literals.ts';
import { SettingSwitch } from '../actions/parts/SettingSwitch.tsx';
import { Button } from '../controls/Button.tsx';
import { Panel } from '../controls/Panel.tsx';
import { useAnalysis } from '../store/analysis.ts';
import { useSelection } from '../store/selection.ts';
import { CdMarkers } from './CdMarkers.tsx';
import { LANE_PX, RULER_PX } from './geometry.ts';
import { MapCanvas } from './MapCanvas.tsx';
import { Marks } from './Marks.tsx';
import { changeViewport, useMap } from './map-store.ts';
import { NoteEntry } from './NoteEntry.tsx';
import { HEADER_PX, TrackHeaders } from './TrackHeaders.tsx';
import {
  keepNoteInSight,
  latestStartSeconds,
  scrollTo,
  visibleSeconds,
  zoomBy,
  zoomToFit,
} from './zoom.ts';
import './track-map.css';

function Tools(): ReactNode {
  const notes = useAnalysis((state) => state.draft.score.notes);
  const displaced = notes.filter(({ fate }) => fate !== 'whole').length;
  const zoom = (direction: 1 | -1) => (event: MouseEvent) =>
    zoomBy((event.shiftKey ? 1.5 : 1.1) ** direction);
  return (
    <>
      {displaced > 0 && (
        <span className="error-text">{countOf(displaced, 'note')} cut or dropped</span>
      )}
      <SettingSwitch
        setting="showOverlaps"
        tip="Mark in red what later lines take from earlier notes"
      >
        Overlaps
      </SettingSwitch>
      <SettingSwitch setting="snap" tip="Drag in steps of the timescale">
        Snap
      </SettingSwitch>
      <SettingSwitch
        setting="autoscroll"
        tip="Keep the cursor in sight"
        widget="_autoScrollCheckBox"
      >
        Autoscroll
      </SettingSwitch>
      <div className="button-group">
        <Button
          icon={ZoomOut}
          label="Zoom out"
          tip="Zoom out; further with Shift"
          widget="_zoomOutButton"
          onClick={zoom(-1)}
        />
        <Button
          icon={ZoomIn}
          label="Zoom in"
          tip="Zoom in; further with Shift"
          widget="_zoomInButton"
          onClick={zoom(1)}
        />
        <Button icon={Scan} label="Zoom to fit" onClick={zoomToFit} />
      </div>
    </>
  );
}

function TimeScroller(): ReactNode {
  const { startSeconds } = useMap((state) => state.viewport);
  useAnalysis((state) => state.draft);
  const latest = Math.max(startSeconds, latestStartSeconds());
  const share = visibleSeconds() / (latest + visibleSeconds()) || 1;
  return (
    <input
      type="range"
      className="time-scroller"
      aria-label="Scroll through time"
      style={{ marginLeft: HEADER_PX, ['--thumb' as string]: `${Math.max(3, share * 100)}%` }}
      min={0}
      max={latest}
      step="any"
      value={startSeconds}
      onChange={({ target }) => scrollTo(target.valueAsNumber)}
    />
  );
}

export function TrackMap(): ReactNode {
  const { score } = useAnalysis((state) => state.draft);
  const selected = useSelection((state) => state.selected);
  const scroller = useRef<HTMLDivElement>(null);
  const notes = useMemo(
    () => score.notes.filter(({ line }) => selected.has(line.start)),
    [score, selected],
  );

  useLayoutEffect(() => {
    const element = scroller.current as HTMLDivElement;
    const observer = new ResizeObserver(() => {
      changeViewport({ widthPx: element.clientWidth - HEADER_PX, heightPx: element.clientHeight });
      element.scrollTop = useMap.getState().viewport.scrollPx;
      if (useMap.getState().isFitted) zoomToFit();
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (score && useMap.getState().isFitted) zoomToFit();
  }, [score]);

  // A note that the keys have selected or moved is brought into sight.
  useEffect(() => {
    const element = scroller.current;
    const [note] = notes;
    if (!element || !note || notes.length > 1 || element.querySelector(':active')) return;
    const top = (note.track - 1) * LANE_PX;
    const lowest = top + LANE_PX + RULER_PX - element.clientHeight;
    element.scrollTop = Math.min(top, Math.max(lowest, element.scrollTop));
    keepNoteInSight(note);
  }, [notes]);

  return (
    <Panel title="Track Map" className="track-map" tools={<Tools />}>
      <CdMarkers headerPx={HEADER_PX} />
      <Marks headerPx={HEADER_PX} />
      <div
        ref={scroller}
        className="map-scroller"
        onScroll={({ currentTarget }) => changeViewport({ scrollPx: currentTarget.scrollTop })}
      >
        <TrackHeaders />
        <MapCanvas />
      </div>
      {score.notes.length === 0 && (
        <div className="empty-state">
          <h3>No notes yet</h3>
          <p>Drop soundfiles on a track, or type a playnote in the field below.</p>
        </div>
      )}
      <TimeScroller />
      <NoteEntry notes={notes} />
    </Panel>
  );
}
