import type { Note } from '../score.ts';
import { layersOf, type Setup } from '../setup.ts';
import type { PlacedNote } from './placed-note.ts';
import { BusyTime, type FrameSpan, Spans } from './spans.ts';

export type Timing = Pick<Note, 'atSeconds' | 'lengthSeconds'>;

/**
 * The frames that a note asks of its track. A start and a length are rounded apart, so a note can
 * reach one frame into a neighbour that it only touches on paper. That frame is not asked for.
 */
export function spanOf({ atSeconds, lengthSeconds }: Timing, rate: number): FrameSpan {
  const startFrame = Math.round(atSeconds * rate);
  const endOnPaper = Math.round((atSeconds + lengthSeconds) * rate - 1e-6);
  const endFrame = Math.min(startFrame + Math.round(lengthSeconds * rate), endOnPaper);
  return { startFrame, endFrame: Math.max(startFrame + 1, endFrame) };
}

interface Lane {
  place(note: PlacedNote, span: FrameSpan): void;
  isFree(span: FrameSpan): boolean;
  settle?(): void;
}

/** One note at a time, and the later line wins. */
class SingleLane implements Lane {
  private readonly claims = new Spans<FrameSpan & { readonly note: PlacedNote }>();

  isFree(span: FrameSpan): boolean {
    return !this.claims.firstMeeting(span);
  }

  /** Cuts or drops the earlier lines' notes that are in the way. */
  place(note: PlacedNote, span: FrameSpan): void {
    const { claims } = this;
    const { startFrame, endFrame } = span;
    for (let claim = claims.firstMeeting(span); claim; claim = claims.firstMeeting(span)) {
      const frameCount = Math.max(0, startFrame - claim.startFrame);
      if (frameCount > 0) claim.endFrame = startFrame;
      else claims.remove(claim);
      claim.note.frameCount = frameCount;
      claim.note.fate = frameCount > 0 ? 'cut' : 'dropped';
      claim.note.displacedByLine = note.line.number;
    }
    claims.add({ note, startFrame, endFrame });
  }

  /** Takes off the frames that `spanOf` left out, where the next note has them. */
  settle(): void {
    this.claims.all().forEach(({ note }, index, claims) => {
      const room = (claims[index + 1]?.startFrame ?? Infinity) - note.startFrame;
      note.frameCount = Math.min(note.frameCount, room);
    });
  }
}

/** Notes know nothing of each other. When the track is busy matters only to `track=auto`. */
class LayeredLane extends BusyTime implements Lane {
  place(_: PlacedNote, span: FrameSpan): void {
    this.add(span);
  }
}

/** Who has each track when. */
export class TrackLanes {
  private readonly lanes: (Lane | undefined)[] = [];

  constructor(
    private readonly setup: Setup,
    private readonly rate: number,
  ) {}

  lowestFreeTrack(note: Timing, trackCount: number): number | undefined {
    const span = spanOf(note, this.rate);
    for (let track = 1; track <= trackCount; track++) {
      if (this.lanes[track]?.isFree(span) ?? true) return track;
    }
    return undefined;
  }

  place(note: PlacedNote): void {
    const { track } = note;
    this.lanes[track] ??= layersOf(this.setup, track) ? new LayeredLane() : new SingleLane();
    this.lanes[track].place(note, spanOf(note, this.rate));
  }

  settle(): void {
    for (const lane of this.lanes) lane?.settle?.();
  }
}
