import type { Part } from '../../base/seekable-audio.ts';
import { type Landmarks, noLandmarks, noteLandmark } from '../../codecs/landmarks.ts';
import { type Gap, withGaps } from '../../packets/gaps.ts';
import { TrackClock } from '../../packets/track-clock.ts';
import type { FrameCounter, OggCodec } from './mappings.ts';
import { eachPiece, isIntact, type Page } from './pages.ts';

export interface OggIndex {
  /** Of the stream's first page. */
  readonly offset: number;
  readonly serial: number;
  /** Pages, each with the frame at the end of the first packet that starts on it. */
  readonly landmarks: Landmarks;
  readonly primingFrames: number;
  readonly gaps: readonly Gap[];
}

/**
 * The audio stream of one link of a chain, measured page by page. Its packets are counted, since
 * granule positions are only near the truth in a stream copied from another container. Those serve
 * to trim the ends, and to show what is lost.
 */
export class Link {
  hasHole = false;
  private readonly landmarks = noLandmarks();
  private readonly count: FrameCounter;
  /** The frames of the packets that have started, and of those that have ended. */
  private startedFrames = 0;
  private endedFrames = 0;
  private lastPacketFrames = 0;
  /** How far the count was ahead of the last granule position. */
  private leadFrames: number | undefined;
  private primingFrames = 0;
  private paddingFrames = 0;
  private sequence: number | undefined;
  /** Where damage began, until a sound granule position shows how much it took. */
  private holeFrame: number | undefined;
  private readonly clock: TrackClock;

  constructor(
    readonly codec: OggCodec,
    private readonly offset: number,
    readonly serial: number,
    private readonly lastHeaderOffset: number,
  ) {
    this.count = codec.newCounter();
    this.clock = new TrackClock(codec.rate);
  }

  add(page: Page): void {
    if (page.offset <= this.lastHeaderOffset) return;
    // A broadcast is joined in its middle, so the first page of audio may have any number.
    if (page.sequence !== (this.sequence ?? page.sequence - 1) + 1) {
      this.hasHole = true;
      this.holeFrame ??= this.startedFrames;
    }
    this.sequence = page.sequence;
    const earlierFrames = this.endedFrames;
    let firstEndFrame: number | undefined;
    let hasEnd = false;
    eachPiece(page, (at, byteCount, isStart, isEnd) => {
      if (isStart && byteCount > 0) {
        this.startedFrames += this.count(page.bytes, at);
        firstEndFrame ??= this.startedFrames;
      }
      if (!isEnd) return;
      this.lastPacketFrames = this.startedFrames - this.endedFrames;
      this.endedFrames = this.startedFrames;
      hasEnd = true;
    });
    const wasAdrift = this.holeFrame !== undefined;
    const shift = hasEnd && page.granule !== -1 ? this.keepTime(page, earlierFrames) : 0;
    if (firstEndFrame === undefined) return;
    noteLandmark(this.landmarks, page.offset, firstEndFrame + shift, wasAdrift);
  }

  finish(): { part: Part<OggIndex>; warnings: string[] } {
    const { offset, serial, landmarks, codec } = this;
    const primingFrames = this.primingFrames + (codec.preSkipFrames ?? 0);
    const { gaps, warnings } = this.clock.finish(primingFrames);
    const part = {
      decoder: 'ogg',
      rate: codec.rate,
      channelCount: codec.channelCount,
      frameCount: withGaps(gaps, this.endedFrames - this.paddingFrames) - primingFrames,
      index: { offset, serial, landmarks, primingFrames, gaps },
    };
    return { part, warnings };
  }

  /** Compares the count with the page's granule position. Gives how far it moved the count. */
  private keepTime(page: Page, earlierFrames: number): number {
    const lead = this.endedFrames - page.granule;
    const excess = lead - (this.leadFrames ?? 0);
    if (excess !== 0 && !isIntact(page)) {
      this.hasHole = true;
      this.holeFrame ??= earlierFrames;
      return 0;
    }
    const { holeFrame, lastPacketFrames } = this;
    this.holeFrame = undefined;
    this.paddingFrames = 0;
    if (page.isLast && excess >= 0) {
      this.paddingFrames = Math.min(excess, this.endedFrames - earlierFrames);
      this.leadFrames = lead;
      return 0;
    }
    if (this.leadFrames === undefined) {
      this.primingFrames = Math.max(0, lead);
    } else if (holeFrame !== undefined && excess < 0) {
      this.clock.lose({ frame: holeFrame, frameCount: -excess });
    } else if (holeFrame !== undefined && excess <= this.endedFrames - holeFrame) {
      // The damage was counted as more packets than it held.
      this.startedFrames -= excess;
      this.endedFrames -= excess;
      return -excess;
    }
    this.leadFrames = lead;
    // A page gives the time of its last packet only, and writers end a page when time leaps.
    const frame = this.endedFrames - lastPacketFrames;
    this.clock.note(frame, frame - lead, lastPacketFrames);
    return 0;
  }
}
