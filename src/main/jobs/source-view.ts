/** Behind the source view: its tiles, and the attacks at which it slices. */
import { readExcerpts } from '../../engine/sounds/excerpts.ts';
import { BandAnalyser, windowFramesFor } from '../../engine/sounds/spectrum.ts';
import type { Handlers } from '../../ipc/contract.ts';
import { FRAMES_PER_TILE, SPECTROGRAM } from '../../ipc/source-tiles.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { findAttacks } from '../../tools/split/attacks.ts';
import type { Services } from './services.ts';

/** The window follows the zoom: long for fine pitch from afar, and short for sharp times close up. */
const WINDOW = { shortestSeconds: 0.012, longestSeconds: 0.046, columns: 32 };
/** A longer search shows its progress, and can be cancelled. */
const QUICK_SEARCH_SECONDS = 120;

async function spectrogramTile(
  sound: Soundfile,
  framesPerColumn: number,
  tile: number,
): Promise<Uint8Array> {
  const { columnsPerTile, bandCount, lowestHertz, rangeDecibels } = SPECTROGRAM;
  const wanted = (WINDOW.columns * framesPerColumn) / sound.rate;
  const seconds = Math.min(WINDOW.longestSeconds, Math.max(WINDOW.shortestSeconds, wanted));
  const windowFrames = windowFramesFor(seconds, sound.rate);
  const firstFrames = Array.from({ length: columnsPerTile }, (_, column) =>
    Math.round((tile * columnsPerTile + column + 0.5) * framesPerColumn - windowFrames / 2),
  );
  const samples = await readExcerpts(sound, firstFrames, windowFrames);
  const analyser = new BandAnalyser(windowFrames, sound.rate, lowestHertz, bandCount);
  const powers = new Float32Array(bandCount);
  const levels = new Uint8ClampedArray(columnsPerTile * bandCount);
  for (let column = 0; column < columnsPerTile; column++) {
    analyser.measure(samples, column * windowFrames, powers);
    const shades = powers.map((power) => 255 * (1 + (10 * Math.log10(power)) / rangeDecibels));
    levels.set(shades, column * bandCount);
  }
  return new Uint8Array(levels.buffer);
}

const base64Of = ({ buffer }: Uint8Array | Float32Array): string =>
  Buffer.from(buffer).toString('base64');

export function sourceViewHandlers({
  jobs,
  sounds,
}: Services): Pick<Handlers, 'samples' | 'spectrogram' | 'findAttacks'> {
  return {
    samples: async ({ sound, tile }) =>
      base64Of(
        await readExcerpts(await sounds.audible(sound), [tile * FRAMES_PER_TILE], FRAMES_PER_TILE),
      ),
    spectrogram: async ({ sound, framesPerColumn, tile }) =>
      base64Of(await spectrogramTile(await sounds.audible(sound), framesPerColumn, tile)),
    async findAttacks({ sound: written, ...range }) {
      const sound = await sounds.audible(written);
      return range.end - range.start <= QUICK_SEARCH_SECONDS
        ? findAttacks(sound, range)
        : jobs.run('Listening for attacks', (controls) => findAttacks(sound, range, controls));
    },
  };
}
