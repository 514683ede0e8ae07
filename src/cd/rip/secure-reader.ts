/** Reads audio until it is sure of every frame, or can say which ones it is not sure of. */
import { SECTOR_FRAMES } from '../address.ts';
import type { AudioPasses } from './audio-passes.ts';
import { BLOCK_FRAMES, Consensus, MAX_SHIFT_FRAMES, type Take } from './consensus.ts';

export interface Doubt {
  /** From LBA 0. */
  readonly firstFrame: number;
  readonly frameCount: number;
  /** `rip-log.ts` says what each means. */
  readonly reason: 'unsure' | 'missing' | 'edge' | 'quietEdge' | 'padded' | 'adrift' | 'badData';
}

export interface ReadStatistics {
  sectorsRead: number;
  /** Passes after the first two. */
  rereadCount: number;
  /** Reads that had slipped, and were put back in line. */
  shiftCount: number;
  c2FrameCount: number;
  /** Reads that timed out, were aborted or met a reset. */
  interruptionCount: number;
  readonly doubts: Doubt[];
}

export interface SecureOptions {
  readonly offsetFrames: number;
  /** 1 takes the drive's word. */
  readonly maxPasses: number;
  readonly windowSectors: number;
  /** Whether the reach starts, and ends, where it does by choice and not by the drive's limit. */
  readonly isPadded: readonly [atStart: boolean, atEnd: boolean];
}

const MARGIN_SECTORS = Math.ceil((MAX_SHIFT_FRAMES + BLOCK_FRAMES) / SECTOR_FRAMES);

const sectorOf = (frame: number): number => Math.floor(frame / SECTOR_FRAMES);

export class SecureReader {
  /** The last block that was settled, and where it ends. Frames here are the drive's. */
  private tail: { frames: Int32Array; endFrame: number } | undefined;
  private hasShifted = false;
  private isAdrift = false;

  constructor(
    private readonly passes: AudioPasses,
    private readonly options: SecureOptions,
  ) {}

  async *read(
    firstLba: number,
    endLba: number,
    statistics: ReadStatistics,
  ): AsyncGenerator<Int32Array> {
    const { offsetFrames, windowSectors, isPadded } = this.options;
    const [reachStart, reachEnd] = this.passes.range.map((lba) => lba * SECTOR_FRAMES) as [
      number,
      number,
    ];
    // Windows of one size leave no short one at the end, which would need the cache flushed.
    const windowCount = Math.max(1, Math.floor((endLba - firstLba) / windowSectors));
    const frameAt = (window: number): number =>
      (firstLba + Math.round(((endLba - firstLba) * window) / windowCount)) * SECTOR_FRAMES +
      offsetFrames;
    for (let window = 0; window < windowCount; window++) {
      const [start, end] = [frameAt(window), frameAt(window + 1)];
      const from = Math.min(end, Math.max(start, reachStart));
      const to = Math.max(from, Math.min(end, reachEnd));
      const frames = new Int32Array(end - start);
      const readBefore = this.passes.sectorsRead;
      const inner = from < to ? await this.readWindow(from, to, statistics) : new Int32Array();
      frames.set(inner, from - start);
      // Silence that runs up to the edge of the drive's reach can be taken to go on past it.
      const reasonFor = (side: 0 | 1): Doubt['reason'] => {
        const beside = side ? inner.subarray(-SECTOR_FRAMES) : inner.subarray(0, SECTOR_FRAMES);
        if (beside.length > 0 && beside.every((frame) => frame === 0)) return 'quietEdge';
        return isPadded[side] ? 'padded' : 'edge';
      };
      this.addDoubt(statistics, start, from - start, reasonFor(0));
      this.addDoubt(statistics, to, end - to, reasonFor(1));
      statistics.sectorsRead += this.passes.sectorsRead - readBefore;
      yield frames;
    }
  }

  /** Doubts that are close together are listed as one. */
  private addDoubt(
    { doubts }: ReadStatistics,
    driveFrame: number,
    frameCount: number,
    reason: Doubt['reason'],
  ): void {
    if (frameCount === 0) return;
    const firstFrame = driveFrame - this.options.offsetFrames;
    const last = doubts.at(-1);
    const gap = last ? firstFrame - last.firstFrame - last.frameCount : NaN;
    const isNear = last?.reason === reason && gap >= 0 && gap < BLOCK_FRAMES;
    if (isNear)
      doubts[doubts.length - 1] = {
        ...last,
        frameCount: firstFrame + frameCount - last.firstFrame,
      };
    else doubts.push({ firstFrame, frameCount, reason });
  }

  private async readWindow(
    from: number,
    to: number,
    statistics: ReadStatistics,
  ): Promise<Int32Array> {
    const { maxPasses } = this.options;
    const consensus = new Consensus(
      from,
      to - from,
      this.tail?.endFrame === from ? this.tail.frames : undefined,
    );
    let takes: Take[] = [];
    let passCount = 0;
    const addPass = async (at: number): Promise<void> => {
      const more = await this.passes.read(
        passCount++,
        sectorOf(at) - MARGIN_SECTORS,
        sectorOf(to) + MARGIN_SECTORS,
      );
      for (const { flags } of more.filter(({ isUnchecked }) => !isUnchecked))
        statistics.c2FrameCount += flags?.filter(Boolean).length ?? 0;
      takes = [...takes, ...more].sort((a, b) => a.firstFrame - b.firstFrame);
    };
    while (passCount < Math.min(2, maxPasses)) await addPass(from);

    let adriftFrom = this.isAdrift ? from : to;
    const isDone = !this.hasShifted && consensus.acceptIfUnanimous(takes, passCount);
    for (let at = from; !isDone && at < to; ) {
      while (takes[0] && takes[0].firstFrame + takes[0].frames.length + MAX_SHIFT_FRAMES < at)
        takes.shift();
      const later = takes.findIndex(
        ({ firstFrame }) => firstFrame > at + BLOCK_FRAMES + MAX_SHIFT_FRAMES,
      );
      const near = later < 0 ? takes : takes.slice(0, later);
      const count = Math.min(BLOCK_FRAMES, to - at);
      const isHopeless = [at, at + count - 1].some((frame) => this.passes.isDead(sectorOf(frame)));
      if (!consensus.settle(at, count, near, false)) {
        if (passCount < maxPasses && !isHopeless) {
          await addPass(at);
          statistics.rereadCount++;
          continue;
        }
        if (count === BLOCK_FRAMES && !isHopeless && consensus.acceptAdrift(at, near))
          adriftFrom = Math.min(adriftFrom, at);
        else consensus.settle(at, count, near, true);
      }
      at += count;
    }

    for (const [frame, verdict] of consensus.doubts) {
      const isNews = verdict === 'missing' || (verdict === 'unsure' && maxPasses > 1);
      if (isNews && frame < adriftFrom) this.addDoubt(statistics, frame, 1, verdict);
    }
    this.addDoubt(statistics, adriftFrom, to - adriftFrom, 'adrift');
    this.isAdrift = adriftFrom < to;
    this.hasShifted ||= consensus.shiftCount > 0;
    statistics.shiftCount += consensus.shiftCount;
    const isTailSure = (consensus.doubts.at(-1)?.[0] ?? -Infinity) < to - BLOCK_FRAMES;
    this.tail = isTailSure
      ? { frames: consensus.frames.slice(-BLOCK_FRAMES), endFrame: to }
      : undefined;
    return consensus.frames.subarray(BLOCK_FRAMES);
  }
}
