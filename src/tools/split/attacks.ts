/** Attacks are found where the spectrum rises, and then placed by the samples themselves. */
import { readExcerpts } from '../../engine/sounds/excerpts.ts';
import { BandAnalyser, windowFramesFor } from '../../engine/sounds/spectrum.ts';
import type { SourcePiece } from '../../score/slices.ts';
import { type Attack, leastRise } from '../../score/slices.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import type { JobControls } from '../../system/job.ts';

const WINDOW_SECONDS = 0.023;
const LOWEST_HERTZ = 60;
const BAND_COUNT = 24;
/** Windows overlap by half. A block has this many, and a margin of them on either side. */
const BLOCK_HOPS = 512;
const MARGIN_HOPS = 10;
/** A band must rise above what it was in each of these earlier windows, which ignores beating. */
const EARLIER_HOPS = [2, 3, 4];
/** An attack is the greatest rise within this many windows. */
const PEAK_HOPS = 3;
/** As powers: what is under −75 dB, or 45 dB below the strongest band, is not listened to. */
const FLOOR = { absolute: 10 ** -7.5, relative: 10 ** -4.5 };
const CELLS_PER_HOP = 32;
const CELLS_COMPARED = 16;

const sumOf = (values: Float32Array): number => values.reduce((sum, value) => sum + value, 0);

/** The RMS, over the bands, of their rises in decibels. */
function riseAt(spectra: readonly Float32Array[], hop: number): number {
  const [now, next, ...earlier] = [0, -2, ...EARLIER_HOPS].map((back) => spectra[hop - back]);
  // A sound that is cut off splashes over the spectrum too, but little is left after it.
  if (!now || !next || !earlier[0] || sumOf(next) < sumOf(earlier[0]) / 4) return 0;
  const floor = now.reduce((most, power) => Math.max(most, power * FLOOR.relative), FLOOR.absolute);
  let squares = 0;
  for (let band = 0; band < BAND_COUNT; band++) {
    let before = floor;
    for (const spectrum of earlier) before = Math.max(before, spectrum?.[band] ?? 0);
    const power = now[band] as number;
    if (power > before) squares += (10 * Math.log10(power / before)) ** 2;
  }
  return Math.sqrt(squares / BAND_COUNT);
}

/** The frame, in or just before the window at `hop`, where the treble's energy leaps most. */
function placeAttack(samples: Float32Array, hop: number, hopFrames: number): number {
  const cellFrames = hopFrames / CELLS_PER_HOP;
  const origin = (hop - 1) * hopFrames - CELLS_COMPARED * cellFrames;
  const running = [0];
  for (let cell = 0; cell < 3 * CELLS_PER_HOP + 2 * CELLS_COMPARED; cell++) {
    let energy = running[cell] as number;
    const first = 2 * (origin + cell * cellFrames);
    for (let at = first; at < first + 2 * cellFrames; at++) {
      energy += ((samples[at] as number) - (samples[at - 2] as number)) ** 2;
    }
    running.push(energy);
  }
  const energyFrom = (cell: number): number =>
    (running[cell + CELLS_COMPARED] as number) - (running[cell] as number);
  const faint = (running.at(-1) as number) / 1000;
  let best = { cell: CELLS_COMPARED, leap: 0 };
  for (let cell = CELLS_COMPARED; cell + CELLS_COMPARED < running.length; cell++) {
    const leap = energyFrom(cell) / (energyFrom(cell - CELLS_COMPARED) + faint);
    if (leap > best.leap) best = { cell, leap };
  }
  // A cut is better early than late.
  return origin + (best.cell - 1) * cellFrames;
}

/** All that any sensitivity would take, in order. They do not depend on where the range starts. */
export async function findAttacks(
  sound: Soundfile,
  range: SourcePiece,
  { signal, onProgress }: JobControls = {},
): Promise<Attack[]> {
  const { rate } = sound;
  const hopFrames = windowFramesFor(WINDOW_SECONDS, rate) / 2;
  const analyser = new BandAnalyser(2 * hopFrames, rate, LOWEST_HERTZ, BAND_COUNT);
  const firstHop = Math.floor((range.start * rate) / hopFrames) - 2;
  const endHop = Math.ceil(Math.min(range.end * rate, sound.frameCount) / hopFrames) + 2;
  const attacks: Attack[] = [];
  for (let blockHop = firstHop; blockHop < endHop; blockHop += BLOCK_HOPS) {
    const hopCount = Math.min(BLOCK_HOPS, endHop - blockHop) + 2 * MARGIN_HOPS;
    const firstFrame = (blockHop - MARGIN_HOPS) * hopFrames;
    const samples = await readExcerpts(sound, [firstFrame], (hopCount + 1) * hopFrames, signal);
    const spectra = Array.from({ length: hopCount }, (_, hop) => {
      const powers = new Float32Array(BAND_COUNT);
      analyser.measure(samples, hop * hopFrames, powers);
      return powers;
    });
    const rises = spectra.map((_, hop) => riseAt(spectra, hop));
    for (let hop = MARGIN_HOPS; hop < hopCount - MARGIN_HOPS; hop++) {
      const rise = rises[hop] as number;
      if (rise < leastRise(100)) continue;
      const near = rises.slice(hop - PEAK_HOPS, hop + PEAK_HOPS + 1);
      if (near.indexOf(Math.max(...near)) !== PEAK_HOPS) continue;
      const seconds = (firstFrame + placeAttack(samples, hop, hopFrames)) / rate;
      if (seconds > range.start && seconds < range.end) attacks.push({ seconds, rise });
    }
    onProgress?.(Math.min(1, (blockHop + BLOCK_HOPS - firstHop) / (endHop - firstHop)));
  }
  return attacks;
}
