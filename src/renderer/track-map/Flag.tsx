/** What marks, changes of tempo and CD markers share: a label at a time, to drag, nudge, name and remove. */
import { X } from 'lucide-react';
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef, useState } from 'react';
import { addMark } from '../actions/marks.ts';
import { stepFrom } from '../actions/placing.ts';
import { playOrStop } from '../actions/transport.ts';
import { attempt } from '../controls/attempt.ts';
import { formatMixTime } from '../store/time-units.ts';
import { xOf } from './geometry.ts';
import { useMap } from './map-store.ts';
import { snap } from './snapping.ts';
import './flags.css';

const DRAG_THRESHOLD_PX = 3;

interface NameProps {
  readonly name: string;
  readonly fieldLabel: string;
  onRename(name: string): void;
}

interface FlagProps extends NameProps {
  readonly className: string;
  readonly label: string;
  readonly tip?: string;
  readonly prefix?: ReactNode;
  readonly seconds: number;
  /** Up to the next flag. */
  readonly roomPx: number;
  /** The nearest time at which it may stand. */
  placeFor(seconds: number): number;
  onMove(seconds: number): void;
  onRemove(): void;
  onChoose?(): unknown;
  onFocus?(): void;
}

function NameField({
  name,
  fieldLabel,
  onRename,
  onEnd,
}: NameProps & { onEnd(): void }): ReactNode {
  return (
    <input
      // biome-ignore lint/a11y/noAutofocus: it appears because the user asked to type here
      autoFocus
      className="field words"
      aria-label={fieldLabel}
      defaultValue={name}
      onFocus={({ target }) => target.select()}
      onBlur={({ target: { value } }) => {
        if (value.trim() !== name.trim()) attempt(() => onRename(value.trim()));
        onEnd();
      }}
      onKeyDown={({ key, currentTarget, nativeEvent }) => {
        if (nativeEvent.isComposing) return;
        if (key === 'Escape') currentTarget.value = name;
        if (key === 'Escape' || key === 'Enter') currentTarget.blur();
      }}
    />
  );
}

export function Flag(props: FlagProps): ReactNode {
  const { className, label, name, seconds, roomPx, placeFor, onMove, onRemove, onChoose } = props;
  const viewport = useMap((state) => state.viewport);
  const [dragged, setDragged] = useState<number>();
  const [isNaming, setNaming] = useState(false);
  const pressX = useRef<number>(undefined);

  const endDrag = (): void => {
    pressX.current = undefined;
    setDragged(undefined);
    useMap.setState({ preview: {} });
  };
  const onPointerMove = ({ clientX }: PointerEvent): void => {
    const distance = clientX - (pressX.current ?? clientX);
    if (dragged === undefined && Math.abs(distance) < DRAG_THRESHOLD_PX) return;
    const markerSeconds = placeFor(snap(seconds + distance / viewport.pxPerSecond));
    setDragged(markerSeconds);
    useMap.setState({ preview: { markerSeconds } });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key } = event;
    const nudge = stepFrom(seconds, key === 'ArrowLeft' ? -1 : 1).seconds;
    if (key === 'ArrowLeft' || key === 'ArrowRight')
      attempt(() => onMove(placeFor(seconds + nudge)));
    else if (key === 'Delete' || key === 'Backspace') attempt(onRemove);
    else if (key === 'Enter' || key === 'F2') setNaming(true);
    else if (key === 'Escape') endDrag();
    else if (key === 'm' && !event.ctrlKey && !event.metaKey)
      attempt(() => event.repeat || addMark());
    else if (key === ' ') attempt(() => event.repeat || playOrStop());
    else return;
    event.preventDefault();
  };

  return (
    <div
      className={`flag ${className}`}
      style={{ left: xOf(viewport, dragged ?? seconds), ['--room' as string]: `${roomPx}px` }}
    >
      {isNaming ? (
        <NameField {...props} onEnd={() => setNaming(false)} />
      ) : (
        <>
          <button
            type="button"
            aria-label={label}
            title={props.tip}
            onFocus={props.onFocus}
            onPointerDown={({ button, clientX, currentTarget, pointerId }) => {
              if (button !== 0) return;
              pressX.current = clientX;
              currentTarget.setPointerCapture(pointerId);
            }}
            onPointerMove={onPointerMove}
            onPointerUp={({ currentTarget }) => {
              if (dragged !== undefined) attempt(() => onMove(dragged));
              else if (pressX.current !== undefined && onChoose) attempt(onChoose);
              currentTarget.focus();
              endDrag();
            }}
            onPointerCancel={endDrag}
            onDoubleClick={() => setNaming(true)}
            onKeyDown={onKeyDown}
          >
            {props.prefix} {dragged === undefined ? name : formatMixTime(dragged, 2)}
          </button>
          <button
            type="button"
            className="remove"
            tabIndex={-1}
            aria-label={`Remove ${label}`}
            title="Remove"
            onMouseDown={(event) => event.preventDefault()}
            onClick={() => attempt(onRemove)}
          >
            <X size={11} />
          </button>
        </>
      )}
    </div>
  );
}
