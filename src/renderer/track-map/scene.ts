/** The notes to draw: all that sound, and those of the text that are still to be loaded. */
import type { SoundView } from '../../ipc/state.ts';
import { panGains } from '../../score/envelopes.ts';
import type { Note } from '../../score/score.ts';
import { firstIndexWhere } from '../../score/search.ts';
import { type Levels, UNITY } from '../../score/setup.ts';
import type { Analysis } from '../store/analysis.ts';

export interface Bar {
  readonly note: Note;
  readonly sound: SoundView;
  /** A `stale` note sounds but is no longer in the text, and a `pending` one is the reverse. */
  readonly standing: 'sounding' | 'stale' | 'pending';
  readonly heardSeconds: number;
  /** With the sound's gain and the track's faders, but without mutes. */
  readonly gain: number;
  readonly isSilenced: boolean;
}

export interface Lane {
  /** By start time. */
  readonly notes: readonly Note[];
  /** For each note, the latest end among it and those before it. */
  readonly reachSeconds: Float64Array;
}

export interface Scene {
  readonly draft: Analysis;
  /** Index 0 is track 1. */
  readonly lanes: readonly Lane[];
  readonly loudestGain: number;
  /** Bars are made when they are wanted, since few of a large score's are ever drawn. */
  readonly barOf: (note: Note) => Bar;
}

function signature({ line, path, track, startFrame, frameCount }: Note): string {
  return `${track} ${startFrame} ${frameCount} ${path} ${line.content.text}`;
}

function laneOf(notes: Note[]): Lane {
  const reachSeconds = new Float64Array(notes.length);
  let reach = 0;
  let latestStart = 0;
  for (let index = 0; index < notes.length; index++) {
    const { atSeconds, lengthSeconds } = notes[index] as Note;
    if (atSeconds < latestStart) return laneOf(notes.sort((a, b) => a.atSeconds - b.atSeconds));
    latestStart = atSeconds;
    reach = Math.max(reach, atSeconds + lengthSeconds);
    reachSeconds[index] = reach;
  }
  return { notes, reachSeconds };
}

/** The notes that are in only one of the two. */
function unmatched(
  written: readonly Note[],
  heard: readonly Note[],
): Record<'pending' | 'stale', Set<Note>> {
  const isAlike = (one?: Note, other?: Note): boolean =>
    one?.line.content === other?.line.content &&
    one?.startFrame === other?.startFrame &&
    one?.frameCount === other?.frameCount &&
    one?.track === other?.track &&
    one?.path === other?.path;
  const most = Math.min(written.length, heard.length);
  let head = 0;
  while (head < most && isAlike(written[head], heard[head])) head++;
  let tail = 0;
  while (head + tail < most && isAlike(written.at(-1 - tail), heard.at(-1 - tail))) tail++;
  const rest = Map.groupBy(heard.slice(head, heard.length - tail), signature);
  const pending = written
    .slice(head, written.length - tail)
    .filter((note) => !rest.get(signature(note))?.pop());
  return { pending: new Set(pending), stale: new Set([...rest.values()].flat()) };
}

export function buildScene(draft: Analysis, sounding?: Analysis, levels?: Levels | null): Scene {
  const { setup, notes } = draft.score;
  const trackCount = Math.max(draft.score.trackCount, sounding?.score.trackCount ?? 0);
  const { pending, stale } =
    sounding === draft ? unmatched([], []) : unmatched(notes, sounding?.score.notes ?? []);
  const notesByTrack = Array.from({ length: trackCount }, (): Note[] => []);
  const faders = notesByTrack.map((_, index) => setup.trackControls.get(index + 1) ?? UNITY);
  const soundGains: number[] = [];
  for (const { number, gain } of setup.sounds.values()) soundGains[number] = gain;
  const centre = panGains(0.5);

  const gainOf = ({ track, written: { snd, gain, pan } }: Note): number => {
    const { left, right } = faders[track - 1] ?? UNITY;
    const sides = typeof pan === 'number' && pan !== 0.5 ? panGains(pan) : centre;
    const side = Math.max(Math.abs(left * sides.left), Math.abs(right * sides.right));
    return Math.abs(gain * (soundGains[snd] ?? 1)) * side;
  };
  let loudestGain = 0;
  for (const note of stale.size > 0 ? notes.concat([...stale]) : notes) {
    loudestGain = Math.max(loudestGain, gainOf(note));
    notesByTrack[note.track - 1]?.push(note);
  }

  const barOf = (note: Note): Bar => {
    const isStale = stale.has(note);
    const { rate } = (isStale && sounding ? sounding : draft).score;
    const heard = levels?.tracks[note.track - 1];
    return {
      note,
      sound: note.sound as SoundView,
      standing: isStale ? 'stale' : pending.has(note) ? 'pending' : 'sounding',
      heardSeconds: note.fate === 'whole' ? note.lengthSeconds : note.frameCount / rate,
      gain: gainOf(note),
      isSilenced:
        levels?.sounds[note.written.snd - 1] === 0 || (heard?.left === 0 && heard.right === 0),
    };
  };
  return { draft, lanes: notesByTrack.map(laneOf), loudestGain, barOf };
}

/** The notes that may reach into a span of time. */
export function notesBetween({ notes, reachSeconds }: Lane, from: number, to: number): Note[] {
  return notes
    .slice(
      firstIndexWhere(notes.length, (index) => (reachSeconds[index] as number) >= from),
      firstIndexWhere(notes.length, (index) => (notes[index] as Note).atSeconds > to),
    )
    .filter(({ atSeconds, lengthSeconds }) => atSeconds + lengthSeconds >= from);
}
