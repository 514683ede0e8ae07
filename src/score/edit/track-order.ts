/** Inserts, removes and reorders tracks. Notes, faders, names and curves go with their track. */
import { LIMITS } from '../limits.ts';
import { noteOnLine, type Score } from '../score.ts';
import type { Script } from '../script.ts';
import type { Item } from '../syntax/nodes.ts';
import { callOn, replaceSpan, setArguments } from './arguments.ts';
import { type Change, IN_PLACE } from './change.ts';
import { commentOut } from './lines.ts';
import { setSetting } from './setup.ts';
import type { LineEdit } from './text-edit.ts';
import { requireNoFaultyLine } from './time.ts';

/** The lines of a track that gets no number become comments. */
function renumber(
  script: Script,
  { notes }: Score,
  numberOf: (track: number) => number | undefined,
): Change[] {
  requireNoFaultyLine(script);
  const edits = script.lines.flatMap((line) => {
    const { statement } = line.content;
    const written =
      statement?.kind === 'track'
        ? statement.number
        : statement && 'track' in statement && statement.track;
    const old = written === 'auto' ? noteOnLine(notes, line.number)?.track : written;
    if (!old) return [];
    const track = numberOf(old);
    const under = statement?.kind === 'duck' ? numberOf(statement.under) : 0;
    if (track === undefined || under === undefined) return commentOut(line);
    if (Math.max(track, under) > LIMITS.tracks)
      throw new RangeError(`The limit is ${LIMITS.tracks} tracks.`);
    const unders = under ? setArguments(line, { under: String(under) }) : [];
    if (track === old || statement?.kind === 'playnote') return unders;
    return [replaceSpan(line, callOn(line).items[0] as Item, String(track)), ...unders];
  });
  return [...edits, { ...IN_PLACE, trackOf: (track) => numberOf(track) ?? track }];
}

function recount(script: Script, { setup }: Score, change: 1 | -1): LineEdit[] {
  if (!setup.tracks) return [];
  const count = Math.max(1, Math.min(LIMITS.tracks, setup.tracks.value + change));
  return setSetting(script, 'tracks', count);
}

/** An empty track takes this number. */
export function insertTrack(script: Script, score: Score, number: number): Change[] {
  return [
    ...renumber(script, score, (track) => (track < number ? track : track + 1)),
    ...recount(script, score, 1),
  ];
}

export function removeTrack(script: Script, score: Score, number: number): Change[] {
  const numberOf = (track: number): number | undefined =>
    track === number ? undefined : track - Number(track > number);
  return [...renumber(script, score, numberOf), ...recount(script, score, -1)];
}

export function moveTrack(script: Script, score: Score, from: number, to: number): Change[] {
  return renumber(script, score, (track) => {
    if (track === from) return to;
    const isPassed = track >= Math.min(from, to) && track <= Math.max(from, to);
    return isPassed ? track + Math.sign(from - to) : track;
  });
}
