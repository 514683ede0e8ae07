import type { Part } from '../../base/seekable-audio.ts';
import { type Landmarks, noLandmarks, noteLandmark } from '../../codecs/landmarks.ts';
import type { FrameCounter, OggCodec } from './mappings.ts';
import { eachPiece, isIntact, type Page } from './pages.ts';

export interface OggIndex {
  /** Of the stream's first page. */
  readonly offset: number;
  readonly serial: number;
  /** Pages, each with the frame at the end of the first packet that starts on it. */
  readonly landmarks: Landmarks;
  readonly primingFrames: number;
}

/** A longer hole is taken for a wrong granule position, and closed up. */
const MAX_HOLE_SECONDS = 600;

/**
 * The audio stream of one link of a chain, measured page by page. Its packets are counted, since
 * granule positions are only near the truth in a stream copied from another container. Those serve
 * to trim the ends, and to keep time across a hole.
 */
export class Link {
  hasHole = false;
  private readonly landmarks = noLandmarks();
  private readonly count: FrameCounter;
  /** The frames of the packets that have started, and of those that have ended. */
  private startedFrames = 0;
  private endedFrames = 0;
  /** How far the count was ahead of the last granule position. */
  private leadFrames: number | undefined;
  private primingFrames = 0;
  private paddingFrames = 0;
  private sequence: number | undefined;
  private isAdrift = false;

  constructor(
    readonly codec: OggCodec,
    private readonly offset: number,
    readonly serial: number,
    private readonly lastHeaderOffset: number,
  ) {
    this.count = codec.newCounter();
  }

  add(page: Page): void {
    if (page.offset <= this.lastHeaderOffset) return;
    // A broadcast is joined in its middle, so the first page of audio may have any number.
    if (page.sequence !== (this.sequence ?? page.sequence - 1) + 1) {
      this.hasHole = this.isAdrift = true;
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
      if (isEnd) this.endedFrames = this.startedFrames;
      hasEnd ||= isEnd;
    });
    const wasAdrift = this.isAdrift;
    const shift = hasEnd && page.granule !== -1 ? this.keepTime(page, earlierFrames) : 0;
    if (firstEndFrame === undefined) return;
    noteLandmark(this.landmarks, page.offset, firstEndFrame + shift, wasAdrift);
  }

  toPart(): Part<OggIndex> {
    const { offset, serial, landmarks, codec } = this;
    const primingFrames = this.primingFrames + (codec.preSkipFrames ?? 0);
    return {
      decoder: 'ogg',
      rate: codec.rate,
      channelCount: codec.channelCount,
      frameCount: this.endedFrames - this.paddingFrames - primingFrames,
      index: { offset, serial, landmarks, primingFrames },
    };
  }

  /** Compares the count with the page's granule position. Gives how far it moved the count. */
  private keepTime(page: Page, earlierFrames: number): number {
    const lead = this.endedFrames - page.granule;
    const excess = lead - (this.leadFrames ?? 0);
    if (excess !== 0 && !isIntact(page)) {
      this.hasHole = this.isAdrift = true;
      return 0;
    }
    const wasAdrift = this.isAdrift;
    this.isAdrift = false;
    this.paddingFrames = 0;
    if (page.isLast && excess >= 0) {
      this.paddingFrames = Math.min(excess, this.endedFrames - earlierFrames);
    } else if (this.leadFrames === undefined) {
      this.primingFrames = Math.max(0, lead);
    } else if (wasAdrift && Math.abs(excess) < MAX_HOLE_SECONDS * this.codec.rate) {
      this.startedFrames -= excess;
      this.endedFrames -= excess;
      return -excess;
    }
    this.leadFrames = lead;
    return 0;
  }
}
