/** Draws what can be taken hold of: curves with their points, and fade handles. */
import { type Point, valueAt } from '../../score/curve.ts';
import type { Note } from '../../score/score.ts';
import { firstIndexWhere } from '../../score/search.ts';
import type { Canvas } from './canvas.ts';
import { type DrawnCurve, placeOfPoint } from './curves.ts';
import { fadeHandles, HANDLE_PX } from './fade-handles.ts';
import { secondsAt } from './geometry.ts';
import type { Preview } from './map-store.ts';

const BEND_STEP_PX = 4;

/** A curve that is not written yet is a dashed line. */
export function drawCurve(
  { context, viewport, palette }: Canvas,
  curve: DrawnCurve,
  preview: Preview,
  hasPoints = true,
  colour = hasPoints ? palette.text : palette.muted,
): void {
  const points =
    preview.curve && preview.curve.line === curve.line ? preview.curve.points : curve.points;
  const from = Math.max(0, secondsAt(viewport, -4) - curve.originSeconds);
  const to = Math.min(
    curve.lengthSeconds,
    secondsAt(viewport, viewport.widthPx + 4) - curve.originSeconds,
  );
  if (to < from) return;
  const indexAfter = (time: number): number =>
    firstIndexWhere(points.length, (index) => (points[index] as Point).time > time);
  const inSight = points.slice(indexAfter(from - 1e-9), indexAfter(to + 1e-9));
  const places = inSight.map((point) => placeOfPoint(viewport, curve, point));
  const { between = valueAt } = curve.kind;
  const endAt = (time: number) =>
    placeOfPoint(viewport, curve, { time, value: curve.constant ?? between(points, time) });

  context.beginPath();
  let time = from;
  for (const [index, { x, y }] of [endAt(from), ...places, endAt(to)].entries()) {
    const next = index === 0 ? from : (inSight[index - 1]?.time ?? to);
    const stepSeconds = curve.kind.isGain ? BEND_STEP_PX / viewport.pxPerSecond : Infinity;
    for (time += stepSeconds; time < next; time += stepSeconds)
      context.lineTo(endAt(time).x, endAt(time).y);
    context.lineTo(x, y);
    time = next;
  }
  context.setLineDash(points.length > 0 ? [] : [4, 4]);
  // On a dark rim, it shows against a bright bar too.
  for (const [style, width] of [
    [palette.well, 3],
    [colour, 1],
  ] as const) {
    context.strokeStyle = style;
    context.lineWidth = width;
    context.stroke();
  }
  context.setLineDash([]);
  context.fillStyle = palette.well;
  for (const { x, y } of hasPoints ? places : []) {
    context.beginPath();
    context.arc(x, y, 3.5, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}

export function drawFadeHandles({ context, viewport, palette }: Canvas, note: Note): void {
  context.fillStyle = palette.text;
  context.strokeStyle = palette.well;
  for (const { x, y } of fadeHandles(viewport, note)) {
    context.beginPath();
    context.rect(
      Math.round(x - HANDLE_PX / 2) + 0.5,
      y - HANDLE_PX / 2 + 0.5,
      HANDLE_PX,
      HANDLE_PX,
    );
    context.fill();
    context.stroke();
  }
}
