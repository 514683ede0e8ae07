/** The picture of the sound. What moves often lies over it, so that it is seldom drawn again. */
import { type ReactNode, useEffect, useEffectEvent, useMemo, useRef, useState } from 'react';
import type { SourcePiece } from '../../score/slices.ts';
import { attempt } from '../controls/attempt.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useMeters } from '../store/meters.ts';
import type { SoundPart } from '../store/sound-parts.ts';
import { useWaveformArrivals } from '../store/waveforms.ts';
import { isPlaying } from './audition.ts';
import { drawSource, RULER_PX, USES_PX } from './draw-source.ts';
import { carrying, insertAtCursor } from './parts.ts';
import { actionForKey, click, doubleClick, press, type Surface, wheel } from './source-input.ts';
import { lengthOf, type Place, type Source, scrollTo, useSource } from './source-store.ts';

interface SourceCanvasProps {
  readonly source: Source;
  readonly place: Place;
  readonly slices: readonly SourcePiece[] | undefined;
  readonly parts: readonly SoundPart[];
}

function useUses(number: number): SourcePiece[] {
  const notes = useAnalysis((state) => state.draft.score.notes);
  return useMemo(
    () =>
      notes
        .filter(({ written }) => written.snd === number)
        .map((note) => ({ start: note.skipSeconds, end: note.endSeconds }))
        .sort((a, b) => a.start - b.start),
    [notes, number],
  );
}

export function SourceCanvas({ source, place, slices, parts }: SourceCanvasProps): ReactNode {
  const { shown, range, cursorSeconds } = place;
  const canvas = useRef<HTMLCanvasElement>(null);
  const playhead = useRef<HTMLDivElement>(null);
  const wasInSight = useRef(false);
  const [size, setSize] = useState({ widthPx: 0, heightPx: 0 });
  const showsSpectrogram = useSource((state) => state.showsSpectrogram);
  const magnification = useSource((state) => state.magnification);
  const theme = useApp((state) => state.settings.theme);
  const uses = useUses(source.number);
  const surface = (): Surface => ({ source, element: canvas.current as HTMLElement, uses, slices });

  const draw = useEffectEvent(() => {
    const context = canvas.current?.getContext('2d', { alpha: false });
    if (!context || size.widthPx === 0) return;
    const width = Math.round(size.widthPx * devicePixelRatio);
    const height = Math.round(size.heightPx * devicePixelRatio);
    if (context.canvas.width !== width || context.canvas.height !== height) {
      Object.assign(context.canvas, { width, height });
    }
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    const style = getComputedStyle(document.documentElement);
    const colour = (name: string): string => style.getPropertyValue(`--${name}`);
    const scene = { uses, slices, showsSpectrogram, magnification };
    drawSource({ context, source, shown, colour, ...size }, scene);
  });
  const frame = useRef(0);
  const drawSoon = useEffectEvent(() => {
    frame.current ||= requestAnimationFrame(() => {
      frame.current = 0;
      draw();
    });
  });
  // biome-ignore lint/correctness/useExhaustiveDependencies: these are what the picture shows
  useEffect(
    () => drawSoon(),
    [source, shown.start, shown.end, size, uses, slices, showsSpectrogram, magnification, theme],
  );

  const onWheel = useEffectEvent((event: WheelEvent) => wheel(surface(), event));
  useEffect(() => {
    const element = canvas.current?.parentElement as HTMLElement;
    const listener = (event: WheelEvent): void => onWheel(event);
    element.addEventListener('wheel', listener, { passive: false });
    const observer = new ResizeObserver(() =>
      setSize({ widthPx: element.clientWidth, heightPx: element.clientHeight }),
    );
    observer.observe(element);
    const unsubscribe = useWaveformArrivals.subscribe(() => drawSoon());
    return () => {
      element.removeEventListener('wheel', listener);
      observer.disconnect();
      unsubscribe();
    };
  }, []);

  /** Held just outside the picture, since a close zoom would put it millions of pixels away. */
  const percentAt = (seconds: number): number =>
    Math.max(-2, Math.min(102, (100 * (seconds - shown.start)) / lengthOf(shown)));

  useMeters((meters) => {
    const seconds = isPlaying(source) ? meters?.seconds : undefined;
    const percent = seconds === undefined ? -2 : percentAt(seconds);
    if (playhead.current) playhead.current.style.left = `${percent}%`;
    const { loop, isSelecting } = useSource.getState();
    const follows = useApp.getState().settings.autoscroll && !isSelecting && !(loop && range);
    // A page is turned as the playhead leaves it, unless it would be gone again at once.
    const turns = follows && wasInSight.current && percent > 100 && lengthOf(shown) > 0.5;
    wasInSight.current = percent >= 0 && percent <= 100;
    if (turns && seconds !== undefined) scrollTo(source, seconds);
  });

  return (
    <div
      className="source-picture"
      role="application"
      aria-label="Source"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes keys
      tabIndex={0}
      onDoubleClick={(event) => doubleClick(surface(), event)}
      onKeyDown={(event) => {
        const action =
          event.key === 'Enter' ? () => insertAtCursor(parts) : actionForKey(source, event.key);
        if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
        event.preventDefault();
        event.stopPropagation();
        attempt(action);
      }}
    >
      <canvas ref={canvas} onPointerDown={({ nativeEvent }) => press(surface(), nativeEvent)} />
      {range && (
        <div
          className="source-range"
          style={{
            inset: `${RULER_PX}px ${100 - percentAt(range.end)}% ${USES_PX}px ${percentAt(range.start)}%`,
          }}
        >
          {/* biome-ignore lint/a11y: Enter inserts it, and Space plays it */}
          <div {...carrying(parts)} onClick={(event) => click(surface(), event)} />
          <i onPointerDown={({ nativeEvent }) => press(surface(), nativeEvent, range.end)} />
          <i onPointerDown={({ nativeEvent }) => press(surface(), nativeEvent, range.start)} />
        </div>
      )}
      <div className="source-cursor" style={{ left: `${percentAt(cursorSeconds)}%` }} />
      <div className="source-playhead" ref={playhead} />
    </div>
  );
}
