import { type ReactNode, useEffect, useLayoutEffect, useRef } from 'react';
import { analyseNow, currentAnalysis, isOnItsWay, useAnalysis } from '../store/analysis.ts';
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
import { buildScene, type Scene } from './scene.ts';
import { useMapDrop } from './use-map-drop.ts';
import { keepInSight } from './zoom.ts';

/** Calls `make` again only when one of its inputs is another object. */
function remember<Inputs extends unknown[], T>(
  make: (...inputs: Inputs) => T,
): (...inputs: Inputs) => T {
  let last: { inputs: Inputs; value: T } | undefined;
  return (...inputs) => {
    if (!last || inputs.some((input, index) => input !== last?.inputs[index])) {
      last = { inputs, value: make(...inputs) };
    }
    return last.value;
  };
}

const sceneFor = remember(buildScene);
const paletteFor = remember(
  (_theme: string, ...inputs: Parameters<typeof readPalette>): Palette => readPalette(...inputs),
);

function shownScene(): Scene {
  const { draft, sounding } = useAnalysis.getState();
  // A good edit sounds within moments, and showing it as pending until then would only flicker.
  return sceneFor(draft, isOnItsWay(draft) ? draft : sounding, useApp.getState().levels);
}

function sceneNow(): Scene {
  if (useAnalysis.getState().draft !== currentAnalysis()) analyseNow();
  return shownScene();
}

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
        aria-description="N and P select the next and previous note. Arrows move it, and plus and minus change its gain."
        tabIndex={0}
      />
      <Playhead />
      <PointerTip />
      <FadeMenu onClose={focus} />
    </div>
  );
}
