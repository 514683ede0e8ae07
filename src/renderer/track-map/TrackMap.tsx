import { AudioWaveform, ChevronsDownUp, ChevronsUpDown, Scan, ZoomIn, ZoomOut } from 'lucide-react';
import {
  type MouseEvent,
  type ReactNode,
  type RefObject,
  useEffect,
  useLayoutEffect,
  useMemo,
  useRef,
} from 'react';
import { GRIDS } from '../../ipc/settings.ts';
import { countOf } from '../../score/literals.ts';
import { changeSettings } from '../actions/edit.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { SettingSwitch } from '../actions/parts/SettingSwitch.tsx';
import { Button } from '../controls/Button.tsx';
import { Panel } from '../controls/Panel.tsx';
import { Tip } from '../controls/Tip.tsx';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { selectedAmong, useSelection } from '../store/selection.ts';
import { CdMarkers } from './CdMarkers.tsx';
import { CURVE_KINDS, type CurveChoice } from './curve-kinds.ts';
import { MapCanvas } from './MapCanvas.tsx';
import { Marks } from './Marks.tsx';
import { changeViewport, useMap } from './map-store.ts';
import { NoteEntry } from './NoteEntry.tsx';
import { TempoMarkers } from './TempoMarkers.tsx';
import { HEADER_PX, TrackHeaders } from './TrackHeaders.tsx';
import {
  fitLanes,
  keepNoteInSight,
  LANE_ZOOM_STEP,
  latestStartSeconds,
  scrollTo,
  visibleSeconds,
  zoomBy,
  zoomLanesBy,
  zoomToFit,
  zoomToFitAll,
} from './zoom.ts';
import './track-map.css';

function Losses(): ReactNode {
  const { notes, diagnostics } = useAnalysis((state) => state.draft.score);
  // Each loss has its warning.
  const count = diagnostics.length && notes.filter(({ fate }) => fate !== 'whole').length;
  return count > 0 && <span className="error-text">{countOf(count, 'note')} cut or dropped</span>;
}

function CurveChooser(): ReactNode {
  const choice = useMap((state) => state.curveChoice);
  return (
    <Tip text="The curve to draw. Double-click a note, or for Track amp a lane, to add a point">
      <select
        aria-label="Curve to draw"
        value={choice}
        onChange={({ target }) => useMap.setState({ curveChoice: target.value as CurveChoice })}
      >
        {Object.entries(CURVE_KINDS).map(([name, { label }]) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
      </select>
    </Tip>
  );
}

function GridChooser(): ReactNode {
  const hasTempo = useAnalysis((state) => state.draft.score.tempo !== undefined);
  const grid = useApp((state) => state.settings.grid);
  return (
    hasTempo && (
      <select
        aria-label="Grid"
        value={grid}
        onChange={({ target }) => changeSettings({ grid: target.value as typeof grid })}
      >
        {Object.keys(GRIDS).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    )
  );
}

function Tools(): ReactNode {
  const zoom = (direction: 1 | -1) => (event: MouseEvent) =>
    zoomBy((event.shiftKey ? 1.5 : 1.1) ** direction);
  return (
    <>
      <CommandButton
        command="openSource"
        icon={AudioWaveform}
        tip="Look inside a soundfile, and take parts of it"
      />
      <CurveChooser />
      <SettingSwitch
        setting="showOverlaps"
        tip="Mark in red what later lines take from earlier notes"
      >
        Overlaps
      </SettingSwitch>
      <SettingSwitch setting="snap" tip="Drag to note edges, marks, the cursor and the grid">
        Snap
      </SettingSwitch>
      <GridChooser />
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
        <Button
          icon={ChevronsDownUp}
          label="Lower lanes"
          tip="Lower lanes (Page Down, Alt+wheel)"
          onClick={() => zoomLanesBy(1 / LANE_ZOOM_STEP)}
        />
        <Button
          icon={ChevronsUpDown}
          label="Taller lanes"
          tip="Taller lanes (Page Up, Alt+wheel)"
          onClick={() => zoomLanesBy(LANE_ZOOM_STEP)}
        />
        <Button
          icon={Scan}
          label="Zoom to fit"
          tip="Fit the whole mix and every track (F)"
          onClick={zoomToFitAll}
        />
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

function keepFitted(): void {
  const { isFitted, areLanesFitted } = useMap.getState();
  if (isFitted) zoomToFit();
  if (areLanesFitted) fitLanes();
}

/** Scrolls the headers to where the viewport is, once they have their height. */
function ScrollFollower({ scroller }: { readonly scroller: RefObject<HTMLElement | null> }): null {
  const scrollPx = useMap((state) => state.viewport.scrollPx);
  useLayoutEffect(() => {
    const element = scroller.current;
    if (element && element.scrollTop !== scrollPx) element.scrollTop = scrollPx;
  }, [scroller, scrollPx]);
  return null;
}

export function TrackMap(): ReactNode {
  const { score } = useAnalysis((state) => state.draft);
  const selected = useSelection((state) => state.selected);
  const scroller = useRef<HTMLDivElement>(null);
  const notes = useMemo(() => selectedAmong(score.notes, selected), [score, selected]);

  useLayoutEffect(() => {
    const element = scroller.current as HTMLDivElement;
    const observer = new ResizeObserver(() => {
      changeViewport({ widthPx: element.clientWidth - HEADER_PX, heightPx: element.clientHeight });
      element.scrollTop = useMap.getState().viewport.scrollPx;
      keepFitted();
    });
    observer.observe(element);
    return () => observer.disconnect();
  }, []);

  useEffect(() => {
    if (score) keepFitted();
  }, [score]);

  // A note that the keys have selected or moved is brought into sight.
  useEffect(() => {
    const element = scroller.current;
    const [note] = notes;
    if (!element || !note || notes.length > 1 || element.querySelector(':active')) return;
    keepNoteInSight(note);
  }, [notes]);

  return (
    <Panel title="Track Map" className="track-map" tools={<Tools />}>
      <CdMarkers headerPx={HEADER_PX} />
      <TempoMarkers headerPx={HEADER_PX} />
      <Marks headerPx={HEADER_PX} />
      <div
        ref={scroller}
        className="map-scroller"
        onScroll={({ currentTarget }) => changeViewport({ scrollPx: currentTarget.scrollTop })}
      >
        <TrackHeaders />
        <MapCanvas />
        <ScrollFollower scroller={scroller} />
      </div>
      {score.notes.length === 0 && (
        <div className="empty-state">
          <h3>No notes yet</h3>
          <p>Drop soundfiles on a track, or type a playnote in the field below.</p>
        </div>
      )}
      <div className="map-foot">
        <TimeScroller />
        <Losses />
      </div>
      <NoteEntry notes={notes} />
    </Panel>
  );
}
