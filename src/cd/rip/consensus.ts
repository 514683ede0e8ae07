/**
 * Decides what is on a disc from several takes of it, a block at a time. A take may start a little
 * early or late, lose frames, or have wrong ones. So each is first lined up with the frames that
 * are already settled, and then the takes vote. A frame is both channels, as one 32-bit word.
 */

export interface Take {
  /** Takes of one pass may come from the drive's cache, so they share one vote. */
  readonly pass: number;
  readonly firstFrame: number;
  readonly frames: Int32Array;
  /** The frames that C2 pointers call wrong. */
  readonly flags?: Uint8Array;
  /** Whether they are all flagged for want of pointers. */
  readonly isUnchecked?: boolean;
  /** What to add to an index to find a frame where it really is. */
  shift: number;
  /** Whether `shift` is proven by a match, and not just assumed to be 0. */
  isAnchored: boolean;
  nextSearchFrame: number;
}

export type Verdict = 'sure' | 'unsure' | 'missing';

export const BLOCK_FRAMES = 147;
export const MAX_SHIFT_FRAMES = 1176;
/** Two anchored takes settle a frame. In silence, where none can be anchored, it takes six. */
const WEIGHT = { anchored: 3, assumed: 1, margin: 6 } as const;
const PROBE_FRAMES = 4;
/** By how many matching frames the best shift must beat the next. */
const CLEAR_LEAD = 16;
const SEARCH_PAUSE_FRAMES = 8 * BLOCK_FRAMES;

const frameOf = ({ frames, firstFrame, shift }: Take, at: number, by = shift): number | undefined =>
  frames[at - firstFrame + by];
const isFlagged = ({ flags, firstFrame, shift }: Take, at: number): boolean =>
  Boolean(flags?.[at - firstFrame + shift]);

export class Consensus {
  /** With the block before `firstFrame`, where that is known. */
  readonly frames: Int32Array;
  private readonly sure: Uint8Array;
  private readonly origin: number;
  readonly doubts: [frame: number, verdict: Verdict][] = [];
  shiftCount = 0;

  constructor(firstFrame: number, frameCount: number, before?: Int32Array) {
    this.origin = firstFrame - BLOCK_FRAMES;
    this.frames = new Int32Array(BLOCK_FRAMES + frameCount);
    this.sure = new Uint8Array(this.frames.length);
    if (before?.length === BLOCK_FRAMES) {
      this.frames.set(before);
      this.sure.fill(1, 0, BLOCK_FRAMES);
    }
  }

  /** True, and all is settled, if `passCount` passes have every frame and none differs or is flagged. */
  acceptIfUnanimous(takes: readonly Take[], passCount: number): boolean {
    const frames = this.frames.slice();
    const passes = Uint8Array.from(this.sure, (isSure) => (isSure ? 0x80 : 0));
    for (const take of takes) {
      const offset = take.firstFrame - this.origin;
      const end = Math.min(frames.length, offset + take.frames.length);
      for (let at = Math.max(0, offset); at < end; at++) {
        const frame = take.frames[at - offset] as number;
        if (take.flags?.[at - offset] || (passes[at] && frames[at] !== frame)) return false;
        frames[at] = frame;
        passes[at] = (passes[at] as number) | (1 << take.pass);
      }
    }
    if (passes.subarray(BLOCK_FRAMES).some((seen) => seen !== 2 ** passCount - 1)) return false;
    this.frames.set(frames);
    return true;
  }

  /** False if the takes do not settle every frame. With `isFinal`, the best guess stands anyway. */
  settle(at: number, count: number, takes: readonly Take[], isFinal: boolean): boolean {
    const lined = takes.filter((take) => this.lineUp(take, at));
    const anchored = lined.filter(({ isAnchored }) => isAnchored);
    if (this.acceptBlock(at, count, anchored) || this.acceptBlock(at, count, lined)) return true;
    const votes = Array.from({ length: count }, (_, index) => vote(lined, at + index));
    const isSettled = votes.every(({ verdict }) => verdict === 'sure');
    if (!isSettled && !isFinal) return false;
    votes.forEach(({ frame, verdict }, index) => {
      this.frames[at + index - this.origin] = frame;
      this.sure[at + index - this.origin] = Number(verdict === 'sure');
      if (verdict !== 'sure') this.doubts.push([at + index, verdict]);
    });
    return isSettled;
  }

  /** For a drive that never starts in the same place twice: takes a block that others hold too. */
  acceptAdrift(at: number, takes: readonly Take[]): boolean {
    if (takes.some(({ isAnchored }) => isAnchored)) return false;
    const bytesOf = ({ buffer, byteOffset, byteLength }: Int32Array): Buffer =>
      Buffer.from(buffer, byteOffset, byteLength);
    for (const { frames, firstFrame, flags } of takes) {
      if (firstFrame > at) continue;
      const block = frames.subarray(at - firstFrame, at - firstFrame + BLOCK_FRAMES);
      if (flags || block.length < BLOCK_FRAMES || block.every((frame) => frame === block[0]))
        continue;
      const holders = takes.filter((other) => bytesOf(other.frames).includes(bytesOf(block)));
      if (new Set(holders.map(({ pass }) => pass)).size < 4) continue;
      this.frames.set(block, at - this.origin);
      this.sure.fill(1, at - this.origin, at - this.origin + BLOCK_FRAMES);
      return true;
    }
    return false;
  }

  private acceptBlock(at: number, count: number, takes: readonly Take[]): boolean {
    const whole = takes.filter(
      (take) => frameOf(take, at) !== undefined && frameOf(take, at + count - 1) !== undefined,
    );
    const [first] = whole;
    if (!first || weightOf(whole) < WEIGHT.margin) return false;
    for (const take of whole) {
      for (let frame = at; frame < at + count; frame++) {
        if (frameOf(take, frame) !== frameOf(first, frame) || isFlagged(take, frame)) return false;
      }
    }
    const start = at - first.firstFrame + first.shift;
    this.frames.set(first.frames.subarray(start, start + count), at - this.origin);
    this.sure.fill(1, at - this.origin, at - this.origin + count);
    return true;
  }

  /** How many sure frames, of the `length` before `at`, a take has and lacks at this shift. */
  private compare(
    take: Take,
    shift: number,
    at: number,
    length: number,
  ): { hits: number; misses: number } {
    let [hits, misses] = [0, 0];
    for (let frame = at - length; frame < at; frame++) {
      const own = this.sure[frame - this.origin] ? frameOf(take, frame, shift) : undefined;
      if (own === this.frames[frame - this.origin]) hits++;
      else if (own !== undefined) misses++;
    }
    return { hits, misses };
  }

  /** The one shift at which a take clearly matches the `length` frames before `at`. */
  private search(take: Take, at: number, length: number): number | undefined {
    const { frames, origin } = this;
    const scores = new Map<number, number>();
    for (let probe = at - PROBE_FRAMES; probe >= at - length; probe -= 6 * PROBE_FRAMES) {
      const wanted = frames.subarray(probe - origin, probe - origin + PROBE_FRAMES);
      if (wanted.every((frame) => frame === wanted[0])) continue;
      for (let shift = -MAX_SHIFT_FRAMES; shift <= MAX_SHIFT_FRAMES; shift++) {
        if (frameOf(take, probe, shift) !== wanted[0] || scores.has(shift)) continue;
        if (this.compare(take, shift, probe + PROBE_FRAMES, PROBE_FRAMES).hits < PROBE_FRAMES)
          continue;
        scores.set(shift, this.compare(take, shift, at, length).hits);
      }
    }
    const [[shift, best] = [0, 0], [, next] = [0, 0]] = [...scores].sort(([, a], [, b]) => b - a);
    return best >= length / 2 && best - next >= CLEAR_LEAD ? shift : undefined;
  }

  /** False if the take is known to be out of line here. */
  private lineUp(take: Take, at: number): boolean {
    const { hits, misses } = this.compare(take, take.shift, at, BLOCK_FRAMES);
    if (take.isAnchored && misses === 0) return true;
    // A sound that repeats would pass for unique in a take that lacks some of the places to try.
    const reach = [at - BLOCK_FRAMES - MAX_SHIFT_FRAMES, at + MAX_SHIFT_FRAMES];
    const canSearch =
      at >= take.nextSearchFrame && reach.every((frame) => frameOf(take, frame, 0) !== undefined);
    if (take.isAnchored || canSearch) {
      // After frames are dropped, only the end of the block is at the new shift.
      const shift = this.search(take, at, take.isAnchored ? 2 * CLEAR_LEAD : BLOCK_FRAMES);
      if (shift !== undefined) {
        if (shift !== take.shift) this.shiftCount++;
        Object.assign(take, { shift, isAnchored: true });
        return true;
      }
      if (hits > 0) take.nextSearchFrame = at + SEARCH_PAUSE_FRAMES;
    }
    return hits >= misses;
  }
}

function weightOf(takes: readonly Take[]): number {
  const byPass = new Map<number, number>();
  for (const { pass, isAnchored } of takes) {
    byPass.set(
      pass,
      Math.max(byPass.get(pass) ?? 0, isAnchored ? WEIGHT.anchored : WEIGHT.assumed),
    );
  }
  return [...byPass.values()].reduce((sum, weight) => sum + weight, 0);
}

function vote(takes: readonly Take[], at: number): { frame: number; verdict: Verdict } {
  const backers = new Map<number, Take[]>();
  let concealed: number | undefined;
  for (const take of takes) {
    const frame = frameOf(take, at);
    if (frame === undefined) continue;
    if (isFlagged(take, at)) concealed ??= frame;
    else backers.set(frame, [...(backers.get(frame) ?? []), take]);
  }
  const ranked = [...backers].map(([frame, own]) => ({ frame, weight: weightOf(own) }));
  const [best, next] = ranked.sort((a, b) => b.weight - a.weight);
  if (!best)
    return { frame: concealed ?? 0, verdict: concealed === undefined ? 'missing' : 'unsure' };
  return {
    frame: best.frame,
    verdict: best.weight - (next?.weight ?? 0) >= WEIGHT.margin ? 'sure' : 'unsure',
  };
}
