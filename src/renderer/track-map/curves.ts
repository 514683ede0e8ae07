/** A note's curve or a track's, in the one form in which the map draws and drags them. */
import type { Point } from '../../score/curve.ts';
import { EDITS, type Edit } from '../../score/edit/carry-out.ts';
import { type CurveName, curvePoints, limitCurvePoint } from '../../score/edit/curve-points.ts';
import type { LineEdit } from '../../score/edit/text-edit.ts';
import { limitTrackampPoint } from '../../score/edit/trackamp-points.ts';
import type { Resolved } from '../../score/resolve/reuse.ts';
import type { Note, Score } from '../../score/score.ts';
import type { Line } from '../../score/script.ts';
import { type Axis, CURVE_KINDS, type CurveKind } from './curve-kinds.ts';
import { type BarBox, laneBox, type Place, xOf } from './geometry.ts';
import type { Viewport } from './map-store.ts';
import { noteBox } from './shown-scene.ts';

export interface DrawnCurve {
  readonly kind: CurveKind;
  readonly axis: Axis;
  readonly line?: Line;
  /** The part of the canvas over which it is drawn. */
  readonly boxIn: (viewport: Viewport) => Pick<BarBox, 'top' | 'barPx'>;
  /** The time in the mix from which the points are measured. */
  readonly originSeconds: number;
  /** How far the end values hold. */
  readonly lengthSeconds: number;
  readonly points: readonly Point[];
  /** What holds where there are no points. */
  readonly constant?: number;
}

export interface ShownCurve extends DrawnCurve {
  readonly line: Line;
  readonly limit: (index: number, point: Point) => Point;
  readonly move: (index: number, point: Point) => (Edit & LineEdit)[];
  readonly remove: (index: number) => Edit[];
}

function axisFor({ axis }: CurveKind, points: readonly Point[]): Axis {
  return axis(points.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0));
}

export function noteCurve(note: Note, name: CurveName): ShownCurve {
  const written = curvePoints(note, name);
  const points = typeof written === 'number' ? [] : written;
  return {
    kind: CURVE_KINDS[name],
    axis: axisFor(CURVE_KINDS[name], points),
    line: note.line,
    boxIn: (viewport) =>
      CURVE_KINDS[name].isGain ? laneBox(viewport, note.track) : noteBox(viewport, note),
    originSeconds: note.atSeconds,
    lengthSeconds: note.lengthSeconds,
    points,
    constant: typeof written === 'number' ? written : undefined,
    limit: (index, point) => limitCurvePoint(note, index, point, name),
    move: (index, point) => EDITS.moveCurvePoint(note, index, point, name),
    remove: (index) => EDITS.removeCurvePoint(note, index, name),
  };
}

const trackCurvesOf = new WeakMap<Score, Map<number, ShownCurve[]>>();

export function trackCurves({ script, score }: Resolved, track: number): readonly ShownCurve[] {
  if (!trackCurvesOf.has(score)) {
    const curves = score.trackCurves.map((curve): ShownCurve & { track: number } => ({
      ...curve,
      kind: CURVE_KINDS.trackamp,
      axis: axisFor(CURVE_KINDS.trackamp, curve.points),
      boxIn: (viewport) => laneBox(viewport, curve.track),
      originSeconds: 0,
      lengthSeconds: Infinity,
      limit: (index, point) => limitTrackampPoint(curve, index, point),
      move: (index, point) => EDITS.moveTrackampPoint(score, curve, index, point),
      remove: (index) => EDITS.removeTrackampPoint(script, curve, index),
    }));
    trackCurvesOf.set(
      score,
      Map.groupBy(curves, (curve) => curve.track),
    );
  }
  return trackCurvesOf.get(score)?.get(track) ?? [];
}

export function duckCurve({ duckCurves }: Score, track: number): DrawnCurve | undefined {
  const points = duckCurves.get(track);
  const kind = CURVE_KINDS.trackamp;
  const boxIn = (viewport: Viewport) => laneBox(viewport, track);
  return (
    points && { kind, axis: kind.axis(1), boxIn, originSeconds: 0, lengthSeconds: Infinity, points }
  );
}

export function placeOfPoint(viewport: Viewport, curve: DrawnCurve, { time, value }: Point): Place {
  const { top, barPx } = curve.boxIn(viewport);
  return {
    x: xOf(viewport, curve.originSeconds + time),
    y: top + barPx * (1 - curve.axis.heightOf(value)),
  };
}
