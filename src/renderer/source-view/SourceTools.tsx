/** The source view's buttons: over the picture, those that look and listen; under it, those that take. */
import {
  ArrowDownToLine,
  GripVertical,
  Maximize2,
  Play,
  Repeat,
  ScanSearch,
  Scissors,
  Square,
  ZoomIn,
  ZoomOut,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { countOf, formatClock, parseTime } from '../../score/literals.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { Check } from '../controls/fields.tsx';
import { Tip } from '../controls/Tip.tsx';
import { ValueField } from '../controls/ValueField.tsx';
import { useApp } from '../store/app-store.ts';
import { useSelection } from '../store/selection.ts';
import type { SoundPart } from '../store/sound-parts.ts';
import { followRange, isPlaying, playOrStop } from './audition.ts';
import { carrying, insertAtCursor } from './parts.ts';
import {
  lengthOf,
  type Place,
  placeOf,
  type Source,
  select,
  useSource,
  wholeOf,
  zoom,
  zoomTo,
} from './source-store.ts';

export function ViewTools({ source }: { readonly source: Source }): ReactNode {
  const playing = useApp((state) => isPlaying(source, state.transport));
  const loop = useSource((state) => state.loop);
  const showsSpectrogram = useSource((state) => state.showsSpectrogram);
  const range = useSource((state) => placeOf(source, state).range);
  return (
    <>
      <div className="button-group">
        <Button
          icon={playing ? Square : Play}
          label={playing ? 'Stop the source' : 'Play the source'}
          onClick={() => attempt(() => playOrStop(source))}
        />
        <Button
          icon={Repeat}
          label="Repeat the range"
          aria-pressed={loop}
          onClick={() => {
            useSource.setState({ loop: !loop });
            attempt(() => followRange(source));
          }}
        />
      </div>
      <div className="button-group">
        <Button icon={ZoomOut} label="Show more" onClick={() => zoom(source, 0.5)} />
        <Button icon={ZoomIn} label="Look closer" onClick={() => zoom(source, 2)} />
        <Button
          icon={ScanSearch}
          label="Show the range"
          disabled={!range}
          onClick={() => range && zoomTo(source, range)}
        />
        <Button
          icon={Maximize2}
          label="Show the whole sound"
          onClick={() => zoomTo(source, wholeOf(source))}
        />
      </div>
      <Check
        label="Spectrogram"
        value={showsSpectrogram}
        onChange={(value) => useSource.setState({ showsSpectrogram: value })}
      />
    </>
  );
}

interface RangeToolsProps {
  readonly source: Source;
  readonly place: Place;
  readonly parts: readonly SoundPart[];
  /** Why there are no slices. */
  readonly error: string | undefined;
}

export function RangeTools({ source, place, parts, error }: RangeToolsProps): ReactNode {
  const isSlicing = useSource((state) => state.isSlicing);
  const sensitivity = useSource((state) => state.sensitivity);
  const track = useSelection((state) => state.chosenTrack);
  const whole = wholeOf(source);
  const range = place.range ?? whole;
  const decimals = lengthOf(place.shown) < 0.5 ? 6 : 3;
  const field = (edge: 'start' | 'end'): ReactNode => (
    <ValueField
      label={`Range ${edge}`}
      text={formatClock(range[edge], decimals)}
      parse={(text) => {
        const seconds = parseTime(text) ?? NaN;
        return (edge === 'end' ? seconds > 0 : seconds >= 0 && seconds < whole.end)
          ? seconds
          : undefined;
      }}
      expects={`a time within the sound, which lasts ${formatClock(whole.end)}`}
      onCommit={(seconds) => {
        // An edge that is typed past the other takes that one to the end of the sound.
        if (edge === 'start') select(source, seconds, seconds < range.end ? range.end : whole.end);
        else select(source, seconds > range.start ? range.start : 0, seconds);
        return followRange(source);
      }}
    />
  );
  return (
    <footer>
      {field('start')}
      <span className="muted">to</span>
      {field('end')}
      <span className="muted numeric source-length">{lengthOf(range).toFixed(decimals)} s</span>
      <Button
        icon={Scissors}
        tip="Cut the range at its attacks, for a note each"
        aria-pressed={isSlicing}
        onClick={() => useSource.setState({ isSlicing: !isSlicing })}
      >
        Slice
      </Button>
      {isSlicing && (
        <>
          <Tip text={`Sensitivity: ${sensitivity}`}>
            <input
              type="range"
              className="slider"
              aria-label="Sensitivity"
              value={sensitivity}
              onChange={({ target }) => useSource.setState({ sensitivity: target.valueAsNumber })}
            />
          </Tip>
          <output className={error ? 'error-text' : 'muted numeric'} aria-label="Slices">
            {error ?? (parts.length > 0 ? countOf(parts.length, 'slice') : 'Listening…')}
          </output>
        </>
      )}
      <Button
        icon={ArrowDownToLine}
        className="primary"
        tip={`Put it at the map's cursor, on track ${track} or the next that is free`}
        disabled={parts.length === 0}
        onClick={() => attempt(() => insertAtCursor(parts))}
      >
        Insert at Cursor
      </Button>
      <span className="source-grip" title="Drag onto the map" {...carrying(parts)}>
        <GripVertical aria-hidden size={15} />
        Drag
      </span>
    </footer>
  );
}
