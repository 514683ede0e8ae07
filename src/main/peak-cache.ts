import { measurePeaks } from '../engine/peaks.ts';
import { BINS_PER_TILE } from '../ipc/peaks.ts';
import type { Soundfile } from '../soundfile/open-soundfile.ts';
import { SerialQueue } from '../system/serial-queue.ts';

/** About 45 MB. */
const MAX_TILES = 2000;

/** Waveform tiles, each measured once for as long as its file is unchanged. */
export class PeakCache {
  private tiles = new WeakMap<Soundfile, Map<string, Promise<string>>>();
  private tileCount = 0;
  /** One at a time, so that waveforms never take the threads that open a device or save a file. */
  private readonly queue = new SerialQueue();

  tile(sound: Soundfile, framesPerBin: number, tile: number): Promise<string> {
    if (this.tileCount >= MAX_TILES) this.clear();
    const tiles = this.tiles.get(sound) ?? new Map<string, Promise<string>>();
    this.tiles.set(sound, tiles);
    const key = `${framesPerBin} ${tile}`;
    const measure = async (): Promise<string> => {
      this.tileCount++;
      const peaks = await measurePeaks(sound, framesPerBin, tile * BINS_PER_TILE, BINS_PER_TILE);
      return Buffer.from(peaks.buffer).toString('base64');
    };
    // A file that cannot be read has no waveform; the sound table reports why.
    const result = tiles.get(key) ?? this.queue.run(measure).catch(() => '');
    tiles.set(key, result);
    return result;
  }

  clear(): void {
    this.tiles = new WeakMap();
    this.tileCount = 0;
  }
}
