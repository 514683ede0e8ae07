import { ContextMenu } from 'radix-ui';
import { memo, type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { layersOf } from '../../score/setup.ts';
import { CommandMenu } from '../actions/parts/CommandMenu.tsx';
import { TrackSwitches, type TrackSwitchesProps } from '../actions/parts/TrackSwitches.tsx';
import { chooseTrack, renameTrack, shiftTrack, useNaming } from '../actions/track-edits.ts';
import { changeControls } from '../actions/tracks.ts';
import { attempt } from '../controls/attempt.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useSelection } from '../store/selection.ts';
import { laneHeight, laneTop, RULER_PX, trackAt } from './geometry.ts';
import { useMap } from './map-store.ts';
import './track-headers.css';

export const HEADER_PX = 132;
/** A lane of this height has room for the switches under the name. */
const TWO_ROWS_PX = 50;
const MENU = ['duckTrack', 'insertTrack', 'raiseTrack', 'lowerTrack', 'removeTrack'] as const;

function NameField({ number, name }: { number: number; name: string }): ReactNode {
  return (
    <input
      // biome-ignore lint/a11y/noAutofocus: it appears only when asked for
      autoFocus
      className="field"
      aria-label={`Name of track ${number}`}
      defaultValue={name}
      spellCheck={false}
      onFocus={({ target }) => target.select()}
      onBlur={({ target }) => {
        useNaming.setState({ track: undefined });
        const typed = target.value.trim();
        if (typed !== name) attempt(() => changeControls([number], { name: typed }));
      }}
      onKeyDown={({ key, currentTarget }) => {
        if (key === 'Escape') currentTarget.value = name;
        if (key === 'Escape' || key === 'Enter') currentTarget.blur();
      }}
    />
  );
}

interface HeaderProps extends TrackSwitchesProps {
  readonly name?: string;
  readonly lanePx: number;
  /** The side of it on which a dragged track would land. */
  readonly landing?: 'above' | 'below';
  readonly onDrag: (track: number | undefined) => void;
}

const TrackHeader = memo(({ name = '', lanePx, landing, onDrag, ...props }: HeaderProps) => {
  const { number } = props;
  const isChosen = useSelection((state) => state.chosenTrack === number);
  const isNaming = useNaming((state) => state.track === number);
  const grabbedY = useRef<number>(undefined);
  const heightPx = useMap((state) => laneHeight(state.viewport, number));
  const stepsTo = ({ clientY }: PointerEvent): number => {
    const { viewport } = useMap.getState();
    const downPx = clientY - (grabbedY.current ?? clientY);
    return trackAt(viewport, laneTop(viewport, number) + lanePx / 2 + downPx) - number;
  };
  return (
    <div
      className={`track-head ${lanePx >= TWO_ROWS_PX ? 'two-rows' : ''}`}
      style={{ height: heightPx, ['--lane' as string]: `${lanePx}px` }}
      data-landing={landing}
      onPointerDown={({ button }) => button === 2 && chooseTrack(number)}
    >
      <button
        type="button"
        className="track-grip"
        aria-label={`Track ${number}${name && `, ${name}`}`}
        aria-pressed={isChosen}
        title={`${name && `${name}\n`}Double-click to name; drag to reorder`}
        onClick={({ detail }) => detail === 0 && chooseTrack(number)}
        onDoubleClick={renameTrack}
        onPointerDown={({ button, clientY, currentTarget, pointerId }) => {
          if (button !== 0) return;
          chooseTrack(number);
          grabbedY.current = clientY;
          currentTarget.setPointerCapture(pointerId);
        }}
        onPointerMove={(event) => grabbedY.current === undefined || onDrag(number + stepsTo(event))}
        onPointerUp={(event) => stepsTo(event) === 0 || attempt(() => shiftTrack(stepsTo(event)))}
        onLostPointerCapture={() => {
          grabbedY.current = undefined;
          onDrag(undefined);
        }}
      >
        <span className="numeric">{number}</span>
        <span className="track-name">{name}</span>
      </button>
      <TrackSwitches {...props} />
      {isNaming && <NameField number={number} name={name} />}
    </div>
  );
});

export function TrackHeaders(): ReactNode {
  const { score } = useAnalysis((state) => state.draft);
  const soundingTracks = useAnalysis((state) => state.sounding?.score.trackCount ?? 0);
  const lanePx = useMap((state) => state.viewport.lanePx);
  const chosen = useSelection((state) => state.chosenTrack);
  const [draggedTo = chosen, setDraggedTo] = useState<number>();
  const target = Math.max(1, Math.min(score.trackCount, draggedTo));
  const side = draggedTo < chosen ? 'above' : 'below';
  const isOn = layersOf(score.setup, chosen) ?? false;
  const layers = { command: 'toggleLayers', label: 'Layers', isOn } as const;
  const headers = Array.from({ length: Math.max(score.trackCount, soundingTracks) }, (_, index) => {
    const number = index + 1;
    const { mute, solo, name } = score.setup.trackControls.get(number) ?? {};
    const isLanding = number === target && target !== chosen && draggedTo !== chosen;
    return (
      <TrackHeader
        key={number}
        {...{ number, mute, solo, name, lanePx }}
        landing={isLanding ? side : undefined}
        onDrag={setDraggedTo}
      />
    );
  });
  return (
    <div className="track-headers" style={{ width: HEADER_PX }}>
      <div className="ruler-corner" style={{ height: RULER_PX }} />
      <ContextMenu.Root>
        <ContextMenu.Trigger asChild>
          <div>{headers}</div>
        </ContextMenu.Trigger>
        <CommandMenu commands={['renameTrack', layers, ...MENU]} />
      </ContextMenu.Root>
    </div>
  );
}
