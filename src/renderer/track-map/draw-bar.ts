/** Draws one note. */
import { envelopeGainAt, envelopesOf } from '../../score/envelopes.ts';
import { pitchPoints, sourceSecondsAt, sourceSecondsUsed } from '../../score/pitch.ts';
import { repeatsOf } from '../../score/repeats.ts';
import { firstIndexWhere } from '../../score/search.ts';
import { FILTER_KINDS } from '../../score/vocabulary.ts';
import { Waveform } from '../store/waveforms.ts';
import type { Canvas } from './canvas.ts';
import { noteCurve } from './curves.ts';
import { drawCaptions, drawText, LABEL_MIN_PX } from './draw-captions.ts';
import { drawCurve } from './draw-handles.ts';
import { drawSeams, measureRound } from './draw-repeats.ts';
import { barBox, lostStripPx, RULER_PX, secondsAt, xOf } from './geometry.ts';
import type { Sliver } from './lane-sight.ts';
import { type Shade, shadeOf } from './palette.ts';
import type { Bar } from './scene.ts';
import { noteBox } from './shown-scene.ts';

/** Smaller bars go without these. */
const SHAPE_MIN_PX = 6;
const DETAIL_MIN_HEIGHT_PX = 13;
const SILENCED_ALPHA = 0.28;

/** A span of the note as x coordinates, cut off just outside the canvas. */
function spanOf({ viewport }: Canvas, { note }: Bar, from: number, to: number): [number, number] {
  const clamp = (x: number): number => Math.max(-4, Math.min(viewport.widthPx + 4, x));
  return [clamp(xOf(viewport, note.atSeconds + from)), clamp(xOf(viewport, note.atSeconds + to))];
}

/** The source frame that is heard some seconds into the note, if it does not loop. */
function sourceFrames({ note, sound }: Bar): (seconds: number) => number {
  const pitch = pitchPoints(note.written, note.lengthSeconds);
  const speed = 2 ** (note.written.transp / 12);
  const read = (seconds: number): number =>
    (note.written.gliss ? sourceSecondsAt(pitch, seconds) : seconds * speed) / note.written.stretch;
  return note.written.rev
    ? (seconds) => (note.endSeconds - read(seconds)) * sound.rate
    : (seconds) => (note.skipSeconds + read(seconds)) * sound.rate;
}

/** The bar takes its envelope's shape, with the waveform inside. */
function drawShape(
  canvas: Canvas,
  bar: Bar,
  { fill, ink }: Shade,
  left: number,
  right: number,
): void {
  const { context, viewport, scene } = canvas;
  const { note } = bar;
  const envelopes = envelopesOf(note, scene.draft.score.rate);
  const gainAt = (seconds: number): number => envelopeGainAt(envelopes, seconds);
  const corners = envelopes.flatMap(({ points }) => points.map(({ time }) => gainAt(time)));
  const ceiling = corners.reduce(
    (most, gain) => Math.max(most, gain),
    gainAt(bar.heardSeconds / 2),
  );
  const timeAt = (x: number): number =>
    Math.max(0, Math.min(bar.heardSeconds, secondsAt(viewport, x) - note.atSeconds));

  const frameAt = sourceFrames(bar);
  const repeats = repeatsOf(note);
  const sourceSeconds = repeats
    ? sourceSecondsUsed(note.written, note.lengthSeconds)
    : note.endSeconds - note.skipSeconds;
  const sourceFramesPerSecond = (sourceSeconds * bar.sound.rate) / note.lengthSeconds;
  const waveform = new Waveform(
    note.soundKey,
    bar.sound,
    sourceFramesPerSecond / viewport.pxPerSecond,
  );
  const { top, barPx } = noteBox(viewport, note);
  const middle = top + barPx / 2;
  const count = Math.ceil(right - left) + 1;
  const [heights, lows, highs] = [0, 0, 0].map(() => new Float32Array(count)) as [
    Float32Array,
    Float32Array,
    Float32Array,
  ];
  let frame = frameAt(timeAt(left));
  for (let column = 0; column < count; column++) {
    const height = (Math.min(1, gainAt(timeAt(left + column)) / (ceiling || 1)) * barPx) / 2;
    const nextFrame = frameAt(timeAt(left + column + 1));
    const from = Math.min(frame, nextFrame);
    const to = Math.max(frame, nextFrame);
    if (!repeats) waveform.measure(from, to);
    const { low, high } = repeats ? measureRound(waveform, note, repeats, from, to) : waveform;
    frame = nextFrame;
    heights[column] = Math.max(0.5, height);
    lows[column] = low * height - 0.3;
    highs[column] = high * height + 0.3;
  }

  const fillBetween = (
    colour: string,
    above: Float32Array,
    below: Float32Array,
    sign: number,
  ): void => {
    context.beginPath();
    for (let column = 0; column < count; column++) {
      context.lineTo(Math.min(right, left + column), middle - (above[column] as number));
    }
    for (let column = count - 1; column >= 0; column--) {
      context.lineTo(Math.min(right, left + column), middle + sign * (below[column] as number));
    }
    context.fillStyle = colour;
    context.fill();
  };
  const alpha = context.globalAlpha;
  context.globalAlpha = alpha * 0.13;
  context.fillStyle = fill;
  context.fillRect(left, top, right - left, barPx);
  context.globalAlpha = alpha;
  fillBetween(fill, heights, heights, 1);
  fillBetween(ink, highs, lows, -1);
  if (repeats) drawSeams(canvas, note, repeats, left, right);
}

function drawCurves(canvas: Canvas, { note, heardSeconds }: Bar): void {
  for (const kind of [...FILTER_KINDS, 'azimuth'] as const) {
    if (typeof note.written[kind] !== 'object') continue;
    drawCurve(canvas, { ...noteCurve(note, kind), lengthSeconds: heardSeconds }, {}, false);
  }
}

/** The cues of the source that fall within the note, or within the first pass of a loop. */
function drawCues(canvas: Canvas, bar: Bar, left: number, right: number): void {
  const { context, viewport, palette } = canvas;
  const { note, sound } = bar;
  const frameAt = sourceFrames(bar);
  const direction = note.written.rev ? -1 : 1;
  const { top, barPx } = noteBox(viewport, note);
  const frameAtX = (x: number): number =>
    direction * frameAt(secondsAt(viewport, x) - note.atSeconds);
  const passEnd = direction * frameAt(0) + (repeatsOf(note)?.periodFrames ?? Infinity);
  const [first, last] = [frameAtX(left), Math.min(passEnd, frameAtX(right))];
  const width = Math.ceil(right - left);
  const marks = sound.cues
    .filter(({ frame }) => direction * frame >= first - 0.5 && direction * frame < last)
    .map(({ frame, label }) => ({
      label,
      x: left + firstIndexWhere(width, (column) => frameAtX(left + column) >= direction * frame),
    }))
    .sort((a, b) => a.x - b.x);
  context.font = palette.smallFont;
  marks.forEach(({ x, label }, index) => {
    context.fillStyle = palette.mute;
    context.fillRect(x, top, 1.5, barPx);
    const room = (marks[index + 1]?.x ?? right) - x - 8;
    if (!label || room < LABEL_MIN_PX) return;
    context.fillRect(x, top, Math.min(room, context.measureText(label).width) + 7, 13);
    context.fillStyle = palette.well;
    drawText(context, label, x + 4, top + 10, room);
  });
}

/** What a later line took from the note: a strip under the bar, or all its height when asked. */
export function drawLoss(canvas: Canvas, bar: Bar, isSelected: boolean): void {
  const { context, viewport, palette, showsOverlaps } = canvas;
  const [left, right] = spanOf(canvas, bar, bar.heardSeconds, bar.note.lengthSeconds);
  const { top, barPx } = noteBox(viewport, bar.note);
  const width = Math.max(1, right - left);
  context.fillStyle = palette.error;
  context.globalAlpha = 0.4;
  if (showsOverlaps) context.fillRect(left, top, width, barPx);
  context.globalAlpha = isSelected ? 1 : 0.75;
  // A dropped note is a solid line, and the lost end of a cut one is dashed.
  const dashPx = bar.note.fate === 'dropped' ? width : 4;
  for (let x = left; x < left + width; x += dashPx + 3) {
    context.fillRect(
      x,
      top + barPx + 1,
      Math.min(dashPx, left + width - x),
      lostStripPx(viewport) - (isSelected ? 0 : 2),
    );
  }
  context.globalAlpha = 1;
}

/** Over all the rows that their layers take. */
export function drawSlivers(canvas: Canvas, track: number, slivers: readonly Sliver[]): void {
  const { context, viewport, palette, scene } = canvas;
  for (const { left, right, rowCount, bar } of slivers) {
    const { top } = barBox(viewport, track, { row: 0, rowCount });
    const lowest = barBox(viewport, track, { row: rowCount - 1, rowCount });
    const { fill } = shadeOf(palette.shades, bar.gain, scene.loudestGain);
    context.globalAlpha = bar.isSilenced ? SILENCED_ALPHA : 1;
    context.fillStyle = bar.standing === 'pending' ? palette.muted : fill;
    context.fillRect(left, top, right - left, lowest.top + lowest.barPx - top);
  }
  context.globalAlpha = 1;
}

export function drawBar(canvas: Canvas, bar: Bar, isSelected: boolean): void {
  const { context, viewport, palette, scene } = canvas;
  const [left, right] = spanOf(canvas, bar, 0, bar.heardSeconds);
  const { top, barPx, rowTop, rowPx } = noteBox(viewport, bar.note);
  if (rowTop > viewport.heightPx || rowTop + rowPx < RULER_PX) return;
  const width = Math.max(1, right - left);
  const shades = isSelected ? palette.pickedShades : palette.shades;
  const shade = shadeOf(shades, bar.gain, scene.loudestGain);
  context.globalAlpha = bar.isSilenced ? SILENCED_ALPHA : 1;

  if (bar.standing === 'pending') {
    context.strokeStyle = palette.muted;
    context.setLineDash(width < SHAPE_MIN_PX ? [] : [4, 3]);
    context.strokeRect(left + 0.5, top + 0.5, width - 1, barPx - 1);
    context.setLineDash([]);
  } else if (Math.min(width, barPx) < SHAPE_MIN_PX) {
    context.fillStyle = shade.fill;
    context.fillRect(left, top, width < SHAPE_MIN_PX ? width : width - 1, barPx);
  } else {
    drawShape(canvas, bar, shade, left, right);
    // Notes that touch, as a split's halves do, must not look like one.
    context.fillStyle = palette.well;
    context.fillRect(Math.round(left) - 1, top, 1, barPx);
    const hasDetail = width >= LABEL_MIN_PX && barPx >= DETAIL_MIN_HEIGHT_PX;
    if (hasDetail) drawCurves(canvas, bar);
    if (hasDetail && bar.sound.cues.length > 0) drawCues(canvas, bar, left, right);
  }
  context.globalAlpha = bar.isSilenced ? 0.55 : 1;
  if (width >= SHAPE_MIN_PX) drawCaptions(canvas, bar, left, right, isSelected);
  context.globalAlpha = 1;
}

/** Round a selected note. It is drawn after its neighbours, which would cover it. */
export function drawOutline(canvas: Canvas, bar: Bar): void {
  const { context, viewport, palette } = canvas;
  if (bar.note.fate === 'dropped') return;
  const [left, right] = spanOf(canvas, bar, 0, bar.heardSeconds);
  const { top, barPx } = noteBox(viewport, bar.note);
  context.strokeStyle = palette.picked;
  context.lineWidth = 1.5;
  context.strokeRect(left - 0.25, top - 0.25, right - left + 0.5, barPx + 0.5);
  context.lineWidth = 1;
}
