/** The sound itself, as peaks, as samples or as a spectrogram, in a box whose corner is at 0, 0. */
import { SPECTROGRAM } from '../../ipc/source-tiles.ts';
import type { SourcePiece } from '../../score/slices.ts';
import { Waveform } from '../store/waveforms.ts';
import { lengthOf, type Source } from './source-store.ts';
import { samplesOf, spectrogramTile } from './tiles.ts';

export interface Box {
  readonly context: CanvasRenderingContext2D;
  readonly source: Source;
  readonly shown: SourcePiece;
  readonly widthPx: number;
  readonly heightPx: number;
  /** One of the theme's, by name. */
  readonly colour: (name: string) => string;
}

/** Closer than this, the samples are joined by a line; and this far apart, each has a dot. */
const LINE_FRAMES_PER_PX = 2;
const DOT_SPACING_PX = 6;
const FEWEST_FRAMES_PER_COLUMN = 8;
const HERTZ_LABELS = { 100: '100', 300: '300', 1000: '1k', 3000: '3k', 10000: '10k' };

export function xOf({ shown, widthPx }: Pick<Box, 'shown' | 'widthPx'>, seconds: number): number {
  return ((seconds - shown.start) / lengthOf(shown)) * widthPx;
}

const framesPerPxOf = ({ source, shown, widthPx }: Box): number =>
  (lengthOf(shown) * source.sound.rate) / widthPx;

function yOf({ heightPx }: Box, value: number): number {
  return (heightPx / 2) * (1 - 0.96 * Math.max(-1, Math.min(1, value)));
}

function drawPeaks(box: Box, magnification: number): void {
  const { context, source, shown, widthPx } = box;
  const framesPerPx = framesPerPxOf(box);
  const waveform = new Waveform(source.path, source.sound, framesPerPx, 'at once');
  // Columns keep to a grid in the file, so that the shape does not shimmer as it scrolls.
  const firstColumn = Math.round((shown.start * source.sound.rate) / framesPerPx);
  context.fillStyle = box.colour('accent');
  for (let x = 0; x < widthPx; x++) {
    waveform.measure((firstColumn + x) * framesPerPx, (firstColumn + x + 1) * framesPerPx);
    const top = Math.round(yOf(box, waveform.high * magnification));
    const bottom = Math.round(yOf(box, waveform.low * magnification));
    context.fillRect(x, top, 1, Math.max(1, bottom - top));
  }
}

export function drawWaveform(box: Box, magnification: number): void {
  const { context, source, shown, widthPx, heightPx } = box;
  const { rate, frameCount, channelCount } = source.sound;
  context.fillStyle = box.colour('line');
  context.fillRect(0, Math.round(heightPx / 2), widthPx, 1);
  const framesPerPx = framesPerPxOf(box);
  const firstFrame = Math.floor(shown.start * rate);
  const endFrame = Math.min(frameCount, Math.ceil(shown.end * rate) + 1);
  const samples = framesPerPx < LINE_FRAMES_PER_PX && samplesOf(source, firstFrame, endFrame);
  if (!samples) {
    drawPeaks(box, magnification);
    return;
  }
  for (const side of channelCount > 1 ? [1, 0] : [0]) {
    context.strokeStyle = box.colour(side ? 'mute' : 'accent');
    context.fillStyle = context.strokeStyle;
    context.beginPath();
    for (let frame = firstFrame; frame < endFrame; frame++) {
      const value = (samples[2 * (frame - firstFrame) + side] ?? 0) * magnification;
      const [x, y] = [xOf(box, frame / rate), yOf(box, value)];
      context.lineTo(x, y);
      if (1 / framesPerPx >= DOT_SPACING_PX) context.fillRect(x - 2, y - 2, 4, 4);
    }
    context.stroke();
  }
}

export function drawSpectrogram(box: Box): void {
  const { context, source, shown, heightPx } = box;
  const { rate } = source.sound;
  const wanted = Math.max(FEWEST_FRAMES_PER_COLUMN, 2 ** Math.ceil(Math.log2(framesPerPxOf(box))));
  const tilesAt = (framesPerColumn: number) => {
    const seconds = (framesPerColumn * SPECTROGRAM.columnsPerTile) / rate;
    const first = Math.floor(shown.start / seconds);
    return Array.from({ length: Math.ceil(shown.end / seconds) - first }, (_, index) => ({
      picture: spectrogramTile(source, framesPerColumn, first + index, framesPerColumn === wanted),
      left: Math.round(xOf(box, (first + index) * seconds)),
      right: Math.round(xOf(box, (first + index + 1) * seconds)),
    }));
  };
  const tiles = tilesAt(wanted);
  // Until they have all come, those of other zooms that are at hand stand in.
  const factors = tiles.every(({ picture }) => picture) ? [] : [16, 8, 4, 0.25, 2, 0.5];
  for (const { picture, left, right } of [
    ...factors.flatMap((by) => tilesAt(wanted * by)),
    ...tiles,
  ]) {
    if (picture) context.drawImage(picture, left, 0, right - left, heightPx);
  }
  const { lowestHertz } = SPECTROGRAM;
  for (const [hertz, label] of Object.entries(HERTZ_LABELS)) {
    const share = Math.log(Number(hertz) / lowestHertz) / Math.log(rate / 2 / lowestHertz);
    const y = Math.round(heightPx * (1 - share));
    context.fillStyle = '#000a';
    context.fillRect(0, y - 6, 24, 12);
    context.fillStyle = '#fff';
    context.fillText(label, 3, y + 4);
  }
}
