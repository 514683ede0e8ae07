/** A note's curve or a track's, in the one form in which the map draws and drags them. */
import type { Point } from '../../score/curve.ts';
import {
  type CurveName,
  curvePoints,
  limitCurvePoint,
  moveCurvePoint,
  removeCurvePoint,
} from '../../score/edit/curve-points.ts';
import type { TextEdit } from '../../score/edit/text-edit.ts';
import {
  limitTrackampPoint,
  moveTrackampPoint,
  removeTrackampPoint,
  trackampsOf,
} from '../../score/edit/trackamp-points.ts';
import type { Note } from '../../score/score.ts';
import type { Line, Script } from '../../score/script.ts';
import { type Axis, CURVE_KINDS, type CurveKind } from './curve-kinds.ts';
import { barBox, type Place, xOf } from './geometry.ts';
import type { Viewport } from './map-store.ts';

export interface ShownCurve {
  readonly kind: CurveKind;
  readonly axis: Axis;
  readonly line: Line;
  readonly track: number;
  /** The time in the mix from which the points are measured. */
  readonly originSeconds: number;
  /** How far the end values hold. */
  readonly lengthSeconds: number;
  readonly points: readonly Point[];
  /** What holds where there are no points. */
  readonly constant?: number;
  readonly limit: (index: number, point: Point) => Point;
  readonly move: (index: number, point: Point) => TextEdit[];
  readonly remove: (index: number) => TextEdit[];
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
    track: note.track,
    originSeconds: note.atSeconds,
    lengthSeconds: note.lengthSeconds,
    points,
    constant: typeof written === 'number' ? written : undefined,
    limit: (index, point) => limitCurvePoint(note, index, point, name),
    move: (index, point) => moveCurvePoint(note, index, point, name),
    remove: (index) => removeCurvePoint(note, index, name),
  };
}

const trackCurvesOf = new WeakMap<Script, Map<number, ShownCurve[]>>();

export function trackCurves(script: Script, track: number): readonly ShownCurve[] {
  if (!trackCurvesOf.has(script)) {
    const curves = trackampsOf(script).map(
      (curve): ShownCurve => ({
        ...curve,
        kind: CURVE_KINDS.trackamp,
        axis: axisFor(CURVE_KINDS.trackamp, curve.points),
        originSeconds: 0,
        lengthSeconds: Infinity,
        limit: (index, point) => limitTrackampPoint(curve, index, point),
        move: (index, point) => moveTrackampPoint(curve, index, point),
        remove: (index) => removeTrackampPoint(script, curve, index),
      }),
    );
    trackCurvesOf.set(
      script,
      Map.groupBy(curves, (curve) => curve.track),
    );
  }
  return trackCurvesOf.get(script)?.get(track) ?? [];
}

export function placeOfPoint(viewport: Viewport, curve: ShownCurve, { time, value }: Point): Place {
  const { top, barPx } = barBox(viewport, curve.track);
  return {
    x: xOf(viewport, curve.originSeconds + time),
    y: top + barPx * (1 - curve.axis.heightOf(value)),
  };
}
