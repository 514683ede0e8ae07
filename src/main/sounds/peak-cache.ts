import { Outline } from '../../engine/sounds/outline.ts';
import { measurePeaks } from '../../engine/sounds/peaks.ts';
import { BINS_PER_TILE, type PeakTile } from '../../ipc/peaks.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { SerialQueue } from '../../system/serial-queue.ts';

/** About 45 MB. */
const MAX_TILES = 2000;
/** A tile no coarser than this covers about a minute and a half, and is quick to decode. */
const MOST_HURRIED_FRAMES_PER_BIN = 1024;

/** Waveform tiles, each measured once for as long as its file is unchanged. */
export class PeakCache {
  private tiles = new WeakMap<Soundfile, Map<string, Promise<string>>>();
  private tileCount = 0;
  private readonly outlines = new Map<Soundfile, Outline | undefined>();
  /** One at a time, so that waveforms never take the threads that open a device or save a file. */
  private readonly queue = new SerialQueue();

  /** A close view that `hurries` does not wait for a compressed sound's outline to get there. */
  async tile(
    sound: Soundfile,
    framesPerBin: number,
    tile: number,
    hurries = false,
  ): Promise<PeakTile> {
    if (!this.outlines.has(sound)) this.outlines.set(sound, Outline.of(sound));
    const outline = Outline.serves(framesPerBin) && this.outlines.get(sound);
    if (!outline || (hurries && framesPerBin <= MOST_HURRIED_FRAMES_PER_BIN))
      return { base64: await this.wholeTile(sound, framesPerBin, tile), isWhole: true };
    const { peaks, isWhole } = outline.peaks(framesPerBin, tile * BINS_PER_TILE, BINS_PER_TILE);
    return { base64: Buffer.from(peaks.buffer).toString('base64'), isWhole };
  }

  /** Stops work on the waveforms of all other sounds. */
  keepOnly(sounds: Iterable<unknown>): void {
    const kept = new Set(sounds);
    for (const [sound, outline] of this.outlines) {
      if (kept.has(sound)) continue;
      outline?.close();
      this.outlines.delete(sound);
    }
  }

  private wholeTile(sound: Soundfile, framesPerBin: number, tile: number): Promise<string> {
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
