/** Inserts, removes and reorders tracks. Notes, faders, names and curves go with their track. */
import { LIMITS } from '../limits.ts';
import type { Score } from '../score.ts';
import type { Script } from '../script.ts';
import type { Item } from '../syntax/nodes.ts';
import { callOn, replaceSpan } from './arguments.ts';
import { commentOut } from './lines.ts';
import { wholeOf } from './pieces.ts';
import { rewriteNotes } from './rewrite-notes.ts';
import { setSetting } from './setup.ts';
import type { TextEdit } from './text-edit.ts';
import { requireNoFaultyLine } from './time.ts';

/** The lines of a track that gets no number become comments. */
function renumber(
  script: Script,
  score: Score,
  numberOf: (track: number) => number | undefined,
): TextEdit[] {
  requireNoFaultyLine(script);
  const trackOf = (old: number): number | undefined => {
    const track = numberOf(old);
    if ((track ?? 0) <= LIMITS.tracks) return track;
    throw new RangeError(`The limit is ${LIMITS.tracks} tracks.`);
  };
  const controls = script.lines.flatMap((line) => {
    const { statement } = line.content;
    if (statement?.kind !== 'track' && statement?.kind !== 'trackamp') return [];
    const old = statement.kind === 'track' ? statement.number : statement.track;
    const track = trackOf(old);
    if (track === undefined) return commentOut(line);
    return track === old ? [] : replaceSpan(line, callOn(line).items[0] as Item, String(track));
  });
  const notes = rewriteNotes(script, score, {
    trackOf,
    piecesOf(note) {
      const track = trackOf(note.track);
      return track === undefined ? [] : [{ ...wholeOf(note, score.rate), track }];
    },
  });
  return [...controls, ...notes];
}

function recount(script: Script, { setup }: Score, change: 1 | -1): TextEdit[] {
  if (!setup.tracks) return [];
  const count = Math.max(1, Math.min(LIMITS.tracks, setup.tracks.value + change));
  return setSetting(script, 'tracks', count);
}

/** An empty track takes this number. */
export function insertTrack(script: Script, score: Score, number: number): TextEdit[] {
  return [
    ...renumber(script, score, (track) => (track < number ? track : track + 1)),
    ...recount(script, score, 1),
  ];
}

export function removeTrack(script: Script, score: Score, number: number): TextEdit[] {
  const numberOf = (track: number): number | undefined =>
    track === number ? undefined : track - Number(track > number);
  return [...renumber(script, score, numberOf), ...recount(script, score, -1)];
}

export function moveTrack(script: Script, score: Score, from: number, to: number): TextEdit[] {
  return renumber(script, score, (track) => {
    if (track === from) return to;
    const isPassed = track >= Math.min(from, to) && track <= Math.max(from, to);
    return isPassed ? track + Math.sign(from - to) : track;
  });
}
