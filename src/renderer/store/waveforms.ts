/** Waveform peaks, fetched a tile at a time and at the resolution that the zoom needs. */
import { create } from 'zustand';
import { BINS_PER_TILE } from '../../ipc/peaks.ts';
import type { SoundView } from '../../ipc/state.ts';
import { request } from '../link/session.ts';
import { useApp } from './app-store.ts';

const MAX_TILES = 3000;
const MAX_REQUESTS = 16;
const REFRESH_MS = 400;
const FULL_SCALE = 32767;

/** Counts the tiles that have come, so that the map knows when to draw again. */
export const useWaveformArrivals = create(() => ({ count: 0 }));

/** `undefined` while a tile is on its way. */
const tiles = new Map<string, Int16Array | undefined>();
/** Those that were still being decoded, and are to be asked for again if they are still in sight. */
const dueAgain = new Set<string>();
let requestCount = 0;

export function announceTile(): void {
  useWaveformArrivals.setState(({ count }) => ({ count: count + 1 }));
}

export function bytesOf(base64: string): Uint8Array {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

useApp.subscribe(({ driver }) => driver === 'killed' && tiles.clear());

function fetchTile(
  key: string,
  sound: string,
  framesPerBin: number,
  tile: number,
  hurries: boolean,
): void {
  if (requestCount >= MAX_REQUESTS || useApp.getState().driver === 'killed') return;
  if (tiles.size >= MAX_TILES) tiles.clear();
  tiles.set(key, tiles.get(key));
  dueAgain.delete(key);
  requestCount++;
  request('peaks', { sound, framesPerBin, tile, hurries })
    .then(({ base64, isWhole }) => {
      tiles.set(key, new Int16Array(bytesOf(base64).buffer));
      announceTile();
      if (isWhole) return;
      setTimeout(() => {
        dueAgain.add(key);
        announceTile();
      }, REFRESH_MS);
    })
    .catch(() => tiles.delete(key))
    .finally(() => requestCount--);
}

const FEWEST_BINS = 16;
/** The main process serves none above it. */
const TOP_LEVEL = 13;

/** One sound at one zoom. Until its tiles come, coarser ones that are at hand stand in. */
export class Waveform {
  /** The result of the last `measure`, from -1 to 1. */
  low = 0;
  high = 0;
  private readonly framesPerBin: number;
  private readonly seen = new Map<number, Int16Array | undefined>();
  private coarser: Waveform | undefined;

  constructor(
    private readonly path: string,
    private readonly sound: SoundView,
    framesPerPixel: number,
    private readonly fetching: 'never' | 'in turn' | 'at once' = 'in turn',
  ) {
    // Levels go up in fours. The coarsest has the whole sound in a few bins, for a loop seen from afar.
    const coarsest = Math.ceil(Math.log2(sound.frameCount / FEWEST_BINS) / 2);
    const level = Math.min(coarsest, TOP_LEVEL, Math.floor(Math.log2(framesPerPixel) / 2));
    this.framesPerBin = 4 ** Math.max(0, level);
  }

  private tile(index: number): Int16Array | undefined {
    if (this.seen.has(index)) return this.seen.get(index);
    const key = `${this.framesPerBin} ${index} ${this.sound.stamp} ${this.path}`;
    if (this.fetching !== 'never' && (!tiles.has(key) || dueAgain.has(key)))
      fetchTile(key, this.path, this.framesPerBin, index, this.fetching === 'at once');
    this.seen.set(index, tiles.get(key));
    return tiles.get(key);
  }

  measure(firstFrame: number, lastFrame: number): void {
    const lastBin = Math.floor(Math.min(lastFrame, this.sound.frameCount - 1) / this.framesPerBin);
    let low = FULL_SCALE;
    let high = -FULL_SCALE;
    for (let bin = Math.max(0, Math.floor(firstFrame / this.framesPerBin)); bin <= lastBin; ) {
      const tileIndex = Math.floor(bin / BINS_PER_TILE);
      const tile = this.tile(tileIndex);
      if (!tile) {
        this.measureCoarsely(firstFrame, lastFrame);
        return;
      }
      const origin = tileIndex * BINS_PER_TILE;
      for (const end = Math.min(lastBin + 1, origin + BINS_PER_TILE); bin < end; bin++) {
        low = Math.min(low, tile[2 * (bin - origin)] ?? 0);
        high = Math.max(high, tile[2 * (bin - origin) + 1] ?? 0);
      }
    }
    this.low = low > high ? 0 : low / FULL_SCALE;
    this.high = low > high ? 0 : high / FULL_SCALE;
  }

  private measureCoarsely(firstFrame: number, lastFrame: number): void {
    if (this.framesPerBin * BINS_PER_TILE < this.sound.frameCount) {
      this.coarser ??= new Waveform(this.path, this.sound, this.framesPerBin * 4, 'never');
    }
    this.coarser?.measure(firstFrame, lastFrame);
    this.low = this.coarser?.low ?? 0;
    this.high = this.coarser?.high ?? 0;
  }
}
