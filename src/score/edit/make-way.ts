/** After a gesture, the notes that others have come to cover are trimmed or split round them. */
import type { Note, Score } from '../score.ts';
import type { Script } from '../script.ts';
import { type Claim, claimOf } from './free-tracks.ts';
import { effectsKey } from './like-tracks.ts';
import { piecesBetween } from './loop-pieces.ts';
import { type Piece, wholeOf, writtenFrames } from './pieces.ts';
import { rewriteNotes } from './rewrite-notes.ts';
import type { TextEdit } from './text-edit.ts';

export interface Version {
  readonly script: Script;
  readonly score: Score;
}

/** A shorter remnant would only be a click. */
const SHORTEST_REMNANT_SECONDS = 0.001;

/** The stronger covers the weaker. A carried note follows another by `last` or `overlap`. */
const STRENGTH = { still: 0, carried: 1, moved: 2 } as const;

interface Contender extends Claim {
  readonly note: Note;
  readonly earlier: Note | undefined;
  readonly old: Claim | undefined;
  readonly strength: number;
}

const overlap = (a: Claim, b: Claim): boolean =>
  a.track === b.track && a.startFrame < b.endFrame && b.startFrame < a.endFrame;

/** Most gestures touch one or two tracks of a long piece, and only those need be searched. */
function changedTracks(before: Score, after: Score): Set<number> {
  const tracks = new Set<number>();
  after.notes.forEach(({ track, atSeconds, lengthSeconds }, index) => {
    const old = before.notes[index];
    if (old?.track === track && old.atSeconds === atSeconds && old.lengthSeconds === lengthSeconds)
      return;
    tracks.add(track).add(old?.track ?? track);
  });
  return tracks;
}

function contendersOf(before: Version, after: Version): Contender[] {
  const { rate } = after.score;
  const keepsLines = before.script.lines.length === after.script.lines.length;
  const tracks = changedTracks(before.score, after.score);
  const isConcerned = ({ track }: Note): boolean => tracks.has(track);
  const oldNotes = before.score.notes.filter(isConcerned);
  const byNumber = new Map(oldNotes.map((note) => [note.line.number, note]));
  const byText = new Map(keepsLines ? [] : oldNotes.map((note) => [note.line.content.text, note]));
  return after.score.notes.filter(isConcerned).map((note) => {
    const { number, content } = note.line;
    const inPlace = byNumber.get(number);
    const isUnedited = inPlace?.line.content.text === content.text;
    const earlier = keepsLines || isUnedited ? inPlace : byText.get(content.text);
    const claim = claimOf(note, rate);
    const old = earlier && claimOf(earlier, rate);
    const isWithinOld = old && claim.startFrame >= old.startFrame && claim.endFrame <= old.endFrame;
    const isStill = isWithinOld && (old.track === claim.track || isUnedited);
    const strength = STRENGTH[isStill ? 'still' : isUnedited ? 'carried' : 'moved'];
    return { ...claim, note, earlier, old, strength };
  });
}

/** What a typed overlap still takes from a note is not its to lose, and must not come back. */
function lessTypedCuts(contenders: readonly Contender[]): Contender[] {
  const isStill = ({ strength }: Contender): boolean => strength === STRENGTH.still;
  const stillLines = new Set(contenders.filter(isStill).map(({ earlier }) => earlier?.line.number));
  return contenders
    .map((each) => {
      const { earlier } = each;
      const staysCut = earlier?.displacedByLine && stillLines.has(earlier.displacedByLine);
      if (!staysCut || !isStill(each)) return each;
      return {
        ...each,
        endFrame: Math.min(each.endFrame, earlier.startFrame + earlier.frameCount),
      };
    })
    .filter(({ startFrame, endFrame }) => endFrame > startFrame);
}

/** In each pair the first starts no later. */
function clashesAmong(contenders: readonly Contender[]): [Contender, Contender][] {
  const sorted = contenders.toSorted((a, b) => a.track - b.track || a.startFrame - b.startFrame);
  const clashes: [Contender, Contender][] = [];
  let sounding: Contender[] = [];
  for (const next of sorted) {
    sounding = sounding.filter((each) => overlap(each, next));
    for (const each of sounding) {
      const wasTyped = each.old && next.old && overlap(each.old, next.old);
      if (!wasTyped || each.strength !== next.strength) clashes.push([each, next]);
    }
    sounding.push(next);
  }
  return clashes;
}

function remnantsOf(loser: Contender, covers: readonly Claim[], score: Score): Piece[] {
  const { rate } = score;
  const { startFrame, endFrame } = loser;
  // What the covers have cut from it is to be shared out anew.
  const note: Note = { ...loser.note, fate: 'whole', frameCount: writtenFrames(loser.note, rate) };
  const pieces: Piece[] = [];
  let from = startFrame;
  const keepUpTo = (frame: number, cut = frame): void => {
    if (frame - from >= SHORTEST_REMNANT_SECONDS * rate)
      pieces.push(...piecesBetween(note, from, cut, score));
  };
  for (const cover of covers.toSorted((a, b) => a.startFrame - b.startFrame)) {
    keepUpTo(cover.startFrame);
    from = Math.max(from, cover.endFrame);
  }
  keepUpTo(endFrame, endFrame < claimOf(note, rate).endFrame ? endFrame : Infinity);
  return pieces;
}

/** Edits to the text of `after`. Overlaps that the gesture did not make are left as typed. */
export function makeWay(before: Version, after: Version): TextEdit[] {
  const { script, score } = after;
  if (before.score.rate !== score.rate) return [];
  let contenders = lessTypedCuts(contendersOf(before, after));
  let clashes = clashesAmong(contenders);

  // A note on `track=auto` that has been driven into another, or off its filters and send,
  // goes back to its track.
  const changesSound = ({ old, track }: Contender): boolean =>
    !!old && old.track !== track && effectsKey(score, old.track) !== effectsKey(score, track);
  const returned = new Map<Note, number>();
  for (const { note, old, track, strength } of [
    ...clashes.flat(),
    ...contenders.filter(changesSound),
  ]) {
    if (strength === STRENGTH.still && old && old.track !== track) returned.set(note, old.track);
  }
  if (clashes.length === 0 && returned.size === 0) return [];
  if (returned.size > 0) {
    contenders = contenders.map((each) => ({
      ...each,
      track: returned.get(each.note) ?? each.track,
    }));
    clashes = clashesAmong(contenders);
  }

  const covers = new Map<Note, { loser: Contender; over: Claim[] }>();
  for (const [first, second] of clashes) {
    const [weaker, stronger] = first.strength > second.strength ? [second, first] : [first, second];
    const known = covers.get(weaker.note);
    if (known) known.over.push(stronger);
    else covers.set(weaker.note, { loser: weaker, over: [stronger] });
  }
  const piecesOf = (note: Note): Piece[] | undefined => {
    const covered = covers.get(note);
    if (!covered && !returned.has(note)) return undefined;
    const pieces = covered
      ? remnantsOf(covered.loser, covered.over, score)
      : [wholeOf(note, score.rate)];
    return pieces.map((piece) => ({ ...piece, track: returned.get(note) ?? note.track }));
  };
  return rewriteNotes(script, score, { piecesOf });
}
