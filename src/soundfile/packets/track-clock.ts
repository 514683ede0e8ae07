/**
 * The one rule for time. Packets are counted, since timestamps are rounded, jitter and drift. Where
 * the timestamps leap ahead of the count and stay there, packets were lost, and silence stands in.
 */
import type { Gap } from './gaps.ts';

/** A longer leap is taken for a wrong timestamp, and closed up. */
export const MAX_GAP_SECONDS = 600;
/** A step that is taken back within this time was jitter. */
const SETTLING_SECONDS = 2;
/** Timestamps that have been through Matroska are in whole milliseconds, at each end of a step. */
const ROUNDING_SECONDS = 0.002;
/** The least that counts as a loss is this share of a packet, or this time if that is less. */
const LOST_SHARE = 0.75;
const LOST_SECONDS = 0.05;
/** Jitter stays within so many times its mean step back, and within this time. */
const JITTER_SPREAD = 8;
const MAX_JITTER_SECONDS = 0.1;
const NAMED_GAPS = 3;

/** A change in how far the timestamps are ahead. */
interface Step {
  readonly frame: number;
  readonly packetFrames: number;
  frameCount: number;
}

export interface Timing {
  readonly gaps: readonly Gap[];
  readonly warnings: string[];
}

/** `originFrame` is the frame that is heard first, once the gaps are in. */
function gapWarning(gaps: readonly Gap[], rate: number, originFrame: number): string {
  const seconds = (frames: number): string => `${Number((frames / rate).toFixed(3))} s`;
  let shift = -originFrame;
  const named = gaps.slice(0, NAMED_GAPS).map(({ frame, frameCount }) => {
    shift += frameCount;
    return `${seconds(frameCount)} at ${seconds(Math.max(0, frame + shift - frameCount))}`;
  });
  const rest = gaps.length > NAMED_GAPS ? `, and ${gaps.length - NAMED_GAPS} more` : '';
  const what = gaps.length > 1 ? 'gaps' : 'a gap';
  return `it has ${what} where packets are missing (${named.join(', ')}${rest}); filled with silence`;
}

export class TrackClock {
  /** All of one sign, since opposite ones cancel. */
  private readonly recent: Step[] = [];
  private readonly settled: Step[] = [];
  private readonly losses: Gap[] = [];
  private lagFrames: number | undefined;
  private longestFrames = 0;
  private backFrames = 0;
  private stampCount = 0;
  private lastFrame = 0;
  private readonly roundingFrames: number;

  /** `tickSeconds` is the unit of the timestamps. */
  constructor(
    private readonly rate: number,
    tickSeconds = 0,
  ) {
    this.roundingFrames = Math.max(ROUNDING_SECONDS, 2 * tickSeconds) * rate;
  }

  /** The packet that starts at the counted `frame` is stamped `statedFrame`, from any origin. */
  note(frame: number, statedFrame: number, packetFrames: number): void {
    // A packet with no sound, as the first of Vorbis, may be given any time.
    if (packetFrames === 0) return;
    const lagFrames = Math.round(statedFrame - frame);
    let frameCount = lagFrames - (this.lagFrames ?? lagFrames);
    this.lagFrames = lagFrames;
    this.longestFrames = Math.max(this.longestFrames, packetFrames);
    this.lastFrame = frame;
    this.stampCount++;
    if (frameCount === 0) return;

    const { recent, settled, leastFrames } = this;
    this.backFrames += Math.min(Math.max(0, -frameCount), MAX_JITTER_SECONDS * this.rate);
    while (recent[0] && frame - recent[0].frame > SETTLING_SECONDS * this.rate) {
      const step = recent.shift() as Step;
      if (Math.abs(step.frameCount) > leastFrames) settled.push(step);
    }
    const isSmall = Math.abs(frameCount) <= leastFrames;
    // One wrong timestamp can misplace a whole cluster, and the next puts it right.
    const earlierFrames = settled.at(-1)?.frameCount ?? Infinity;
    if (!isSmall && Math.abs(earlierFrames + frameCount) <= this.roundingFrames) {
      settled.pop();
      return;
    }
    for (let top = recent.at(-1); top && frameCount !== 0; top = recent.at(-1)) {
      const sum = top.frameCount + frameCount;
      const isOpposite = top.frameCount * frameCount < 0;
      if (!isOpposite && !(isSmall && top.frameCount > leastFrames)) break;
      if (sum * top.frameCount > 0) [top.frameCount, frameCount] = [sum, 0];
      else {
        recent.pop();
        frameCount = sum;
      }
    }
    if (frameCount !== 0) recent.push({ frame, frameCount, packetFrames });
  }

  /** For a loss that the container itself shows, and measures exactly. */
  lose(gap: Gap): void {
    this.losses.push(gap);
    if (this.lagFrames !== undefined) this.lagFrames += gap.frameCount;
  }

  /** `originFrame` is the first that is heard. The warnings give times from there. */
  finish(originFrame: number): Timing {
    const { rate } = this;
    const jitterFrames = (JITTER_SPREAD * this.backFrames) / this.stampCount;
    const least = Math.max(this.leastFrames, Math.min(jitterFrames, MAX_JITTER_SECONDS * rate));
    const leaps = [...this.settled, ...this.recent]
      .filter(({ frameCount }) => frameCount > least)
      .map(({ frame, frameCount, packetFrames }) => {
        const whole = Math.round(frameCount / packetFrames) * packetFrames;
        const isWhole = Math.abs(whole - frameCount) <= this.roundingFrames;
        return { frame, frameCount: isWhole ? whole : frameCount };
      });
    // A leap after every packet is a clock that runs at the wrong rate.
    const isBelieved = leaps.length < Math.max(10, (0.9 * this.lastFrame) / this.longestFrames);
    const all = [...(isBelieved ? leaps : []), ...this.losses].sort((a, b) => a.frame - b.frame);
    const gaps = all.filter(({ frameCount }) => frameCount <= MAX_GAP_SECONDS * rate);
    const warnings = gaps.length > 0 ? [gapWarning(gaps, rate, originFrame)] : [];
    if (gaps.length < all.length) {
      warnings.push(`it has a gap of over ${MAX_GAP_SECONDS / 60} minutes, which is closed up`);
    }
    return { gaps, warnings };
  }

  private get leastFrames(): number {
    const lostFrames = Math.min(LOST_SHARE * this.longestFrames, LOST_SECONDS * this.rate);
    return Math.max(this.roundingFrames, lostFrames);
  }
}
