/** From the top: the ruler, the sound with its cues and cuts, and a strip of the parts in use. */

import type { SourcePiece } from '../../score/slices.ts';
import { fontToCss, INTERFACE_FONT } from '../controls/fonts.ts';
import { ticksBetween } from '../controls/ticks.ts';
import { type Box, drawSpectrogram, drawWaveform, xOf } from './draw-sound.ts';
import { lengthOf } from './source-store.ts';

export const RULER_PX = 18;
export const USES_PX = 10;
const TICK_SPACING_PX = 90;

export interface Scene {
  readonly uses: readonly SourcePiece[];
  readonly slices: readonly SourcePiece[] | undefined;
  readonly showsSpectrogram: boolean;
  readonly magnification: number;
}

function drawRuler(box: Box): void {
  const { context, shown, widthPx, colour } = box;
  const wanted = (lengthOf(shown) * TICK_SPACING_PX) / widthPx;

  context.fillStyle = colour('panel');
  context.fillRect(0, 0, widthPx, RULER_PX);
  context.fillStyle = colour('muted');
  for (const { seconds, label } of ticksBetween(shown.start, shown.end, wanted)) {
    const x = Math.round(xOf(box, seconds));
    context.fillRect(x, RULER_PX - 6, 1, 6);
    context.fillText(label, x + 4, 12);
  }
}

/** A label that would run into the one before it is left out. */
function drawCues(box: Box): void {
  const { context, source, widthPx, heightPx, colour } = box;
  let freeX = -Infinity;
  for (const { frame, label } of source.sound.cues.toSorted((a, b) => a.frame - b.frame)) {
    const x = Math.round(xOf(box, frame / source.sound.rate));
    if (x < 0 || x > widthPx) continue;
    context.fillStyle = colour('mute');
    context.fillRect(x, 0, 1, heightPx);
    if (!label || x < freeX) continue;
    freeX = x + context.measureText(label).width + 8;
    context.fillRect(x, 0, freeX - x, 14);
    context.fillStyle = colour('well');
    context.fillText(label, x + 4, 11);
  }
}

/** `uses` are in order of their starts, so a pixel that is covered already need not be again. */
function drawUses(box: Box, uses: readonly SourcePiece[]): void {
  const { context, widthPx, heightPx, colour } = box;
  context.fillStyle = colour('panel');
  context.fillRect(0, heightPx, widthPx, USES_PX);
  context.fillStyle = colour('go');
  let coveredX = 0;
  for (const { start, end } of uses) {
    const left = Math.max(-1, Math.round(xOf(box, start)));
    const right = Math.min(widthPx, Math.max(left + 1, Math.round(xOf(box, end))));
    if (right <= coveredX || left > widthPx) continue;
    context.fillRect(left, heightPx + 3, Math.max(1, right - left - 1), USES_PX - 5);
    coveredX = right;
  }
}

export function drawSource(whole: Box, scene: Scene): void {
  const { context, widthPx, colour } = whole;
  const box = { ...whole, heightPx: whole.heightPx - RULER_PX - USES_PX };
  context.font = fontToCss({ ...INTERFACE_FONT, sizePx: 10 });
  context.fillStyle = colour('well');
  context.fillRect(0, 0, widthPx, whole.heightPx);
  context.save();
  context.translate(0, RULER_PX);
  if (scene.showsSpectrogram) drawSpectrogram(box);
  else drawWaveform(box, scene.magnification);
  context.fillStyle = scene.showsSpectrogram ? '#fff' : colour('text');
  for (const x of new Set(scene.slices?.slice(1).map(({ start }) => Math.round(xOf(box, start))))) {
    if (x >= 0 && x < widthPx) context.fillRect(x, 0, 1, box.heightPx);
  }
  drawCues(box);
  drawUses(box, scene.uses);
  context.restore();
  drawRuler(whole);
}
