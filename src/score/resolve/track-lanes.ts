import type { Note } from '../score.ts';
import { firstIndexWhere } from '../search.ts';
import type { PlacedNote } from './placed-note.ts';

interface Claim {
  readonly note: PlacedNote;
  readonly startFrame: number;
  endFrame: number;
}

/** The index of the first claim that ends after `frame`. */
function firstEndingAfter(claims: readonly Claim[], frame: number): number {
  // Most scores are written in order of time.
  if ((claims.at(-1)?.endFrame ?? frame) <= frame) return claims.length;
  return firstIndexWhere(claims.length, (index) => (claims[index] as Claim).endFrame > frame);
}

/** Who has each track when. A track plays one note at a time, and the later line wins. */
export class TrackLanes {
  /** For each track, claims in time order that never overlap. */
  private readonly lanes: Claim[][] = [];

  constructor(private readonly rate: number) {}

  /**
   * A start and a length are rounded apart, so a note can reach one frame into a neighbour that
   * it only touches on paper. That frame is not claimed, and `settle` takes it off.
   */
  private claimEnd({ startFrame, frameCount, atSeconds, lengthSeconds }: Note): number {
    const endOnPaper = Math.round((atSeconds + lengthSeconds) * this.rate - 1e-6);
    return Math.max(startFrame + 1, Math.min(startFrame + frameCount, endOnPaper));
  }

  lowestFreeTrack(note: Note, trackCount: number): number | undefined {
    const endFrame = this.claimEnd(note);
    for (let track = 1; track <= trackCount; track++) {
      const claims = this.lanes[track] ?? [];
      const next = claims[firstEndingAfter(claims, note.startFrame)];
      if (!next || next.startFrame >= endFrame) return track;
    }
    return undefined;
  }

  /** Cuts or drops the earlier lines' notes that are in the way. */
  place(note: PlacedNote): void {
    const claims = this.lanes[note.track] ?? [];
    this.lanes[note.track] = claims;
    const { startFrame } = note;
    const endFrame = this.claimEnd(note);
    const displace = (claim: Claim): void => {
      claim.endFrame = Math.max(claim.startFrame, startFrame);
      claim.note.frameCount = claim.endFrame - claim.startFrame;
      claim.note.fate = claim.note.frameCount > 0 ? 'cut' : 'dropped';
      claim.note.displacedByLine = note.line.number;
    };

    let first = firstEndingAfter(claims, startFrame);
    let past = first;
    for (let claim = claims[past]; claim && claim.startFrame < endFrame; claim = claims[++past]) {
      displace(claim);
      if (claim.note.fate === 'cut') first++;
    }
    if (first === claims.length) claims.push({ note, startFrame, endFrame });
    else claims.splice(first, past - first, { note, startFrame, endFrame });
  }

  settle(): void {
    for (const claims of this.lanes) {
      claims?.forEach(({ note }, index) => {
        const room = (claims[index + 1]?.startFrame ?? Infinity) - note.startFrame;
        note.frameCount = Math.min(note.frameCount, room);
      });
    }
  }
}
