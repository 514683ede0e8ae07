import { type ReactNode, useEffect, useLayoutEffect, useRef } from 'react';
import { remember } from '../controls/remember.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { restingSeconds, useParkedCursor } from '../store/cursor.ts';
import { useMeters } from '../store/meters.ts';
import { useSelection } from '../store/selection.ts';
import { useWaveformArrivals } from '../store/waveforms.ts';
import { drawMap } from './draw-map.ts';
import { FadeMenu } from './FadeMenu.tsx';
import { xOf } from './geometry.ts';
import { MapInput } from './map-input.ts';
import { useMap } from './map-store.ts';
import { PointerTip } from './PointerTip.tsx';
import { type Palette, readPalette } from './palette.ts';
import { followLayers, sceneNow, shownScene } from './shown-scene.ts';
import { useMapDrop } from './use-map-drop.ts';
import { keepInSight } from './zoom.ts';

const paletteFor = remember(
  (_theme: string, ...inputs: Parameters<typeof readPalette>): Palette => readPalette(...inputs),
);

function paint(canvas: HTMLCanvasElement): void {
  const { viewport, preview, curveChoice, hovered } = useMap.getState();
  const { selected, chosenTrack } = useSelection.getState();
  const { settings, resources, transport } = useApp.getState();
  const context = canvas.getContext('2d', { alpha: false });
  const [width, height] = [viewport.widthPx, viewport.heightPx].map((px) =>
    Math.round(px * devicePixelRatio),
  );
  if (!context || !width || !height) return;
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  const palette = paletteFor(settings.theme, resources, settings.trackMapFont);
  drawMap(
    { context, viewport, palette, scene: shownScene(), showsOverlaps: settings.showOverlaps },
    {
      selected,
      preview,
      transport,
      chosenTrack,
      curveChoice,
      hovered,
      cursorSeconds: restingSeconds(),
    },
  );
}

/** Paints at most once a frame, and only when something has changed. */
function keepPainted(canvas: HTMLCanvasElement): () => void {
  let frame: number | undefined;
  const invalidate = (): void => {
    frame ??= requestAnimationFrame(() => {
      frame = undefined;
      paint(canvas);
    });
  };
  const endings = [
    useMap,
    useSelection,
    useApp,
    useAnalysis,
    useWaveformArrivals,
    useParkedCursor,
  ].map((store) => store.subscribe(invalidate));
  invalidate();
  void document.fonts.ready.then(invalidate);
  return () => {
    for (const end of endings) end();
    if (frame) cancelAnimationFrame(frame);
  };
}

function Playhead(): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const followed = useRef<number>(undefined);
  useMap((state) => state.viewport);
  useMeters((meters) => {
    const { transport, settings } = useApp.getState();
    const seconds = ['mix', 'note'].includes(transport.subject.kind) ? meters?.seconds : undefined;
    // Only as time moves, so that a paused mix can be scrolled away from.
    if (seconds !== undefined && seconds !== followed.current && settings.autoscroll) {
      const isDragging = Object.keys(useMap.getState().preview).length > 0;
      if (!isDragging) keepInSight(seconds);
    }
    followed.current = seconds;
    const x = seconds === undefined ? -10 : xOf(useMap.getState().viewport, seconds);
    element.current?.style.setProperty('translate', `${x}px`);
  });
  return <div ref={element} className="playhead" />;
}

export function MapCanvas(): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const heightPx = useMap((state) => state.viewport.heightPx);
  useLayoutEffect(followLayers, []);
  useLayoutEffect(() => (canvas.current ? keepPainted(canvas.current) : undefined), []);
  useEffect(
    () => (canvas.current ? new MapInput(canvas.current, sceneNow).listen() : undefined),
    [],
  );

  const focus = (): void => canvas.current?.focus();
  const drop = useMapDrop(focus);
  return (
    <div className="map-canvas" style={{ height: heightPx }} {...drop}>
      {/* biome-ignore lint/a11y/noInteractiveElementToNoninteractiveRole: it has keys of its own */}
      <canvas
        ref={canvas}
        role="application"
        aria-label="Track map"
        aria-description="N and P select the next and previous note. Arrows move it, and plus and minus change its gain. Alt with arrows moves the cursor. Shift+F10 opens the note's menu."
        tabIndex={0}
      />
      <Playhead />
      <PointerTip />
      <FadeMenu onClose={focus} />
    </div>
  );
}
