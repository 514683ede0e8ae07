/** The notes to draw: all that sound, and those of the text that are still to be loaded. */
import type { SoundView } from '../../ipc/state.ts';
import { panGains } from '../../score/envelopes.ts';
import type { Note } from '../../score/score.ts';
import { type Levels, layersOf, UNITY } from '../../score/setup.ts';
import type { Analysis } from '../store/analysis.ts';
import { Lane } from './lane.ts';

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

export interface Scene {
  readonly draft: Analysis;
  /** Index 0 is track 1. */
  readonly lanes: readonly Lane[];
  readonly loudestGain: number;
  /** Bars are made when they are wanted, since few of a large score's are ever drawn. */
  readonly barOf: (note: Note) => Bar;
}

function signature({ line, soundKey, track, startFrame, frameCount }: Note): string {
  return `${track} ${startFrame} ${frameCount} ${soundKey} ${line.content.text}`;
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
    one?.soundKey === other?.soundKey;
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

/** What the last scene's lanes were made of, if it had only notes that sound. */
let last: { notes: readonly Note[]; settings: string; lanes: readonly Lane[] } | undefined;

/** Each track's notes, or its lane of the last scene if none of them has changed. */
function notesByTrack(
  notes: readonly Note[],
  trackCount: number,
  settings: string,
): (Note[] | Lane)[] {
  const tracks = Array.from({ length: trackCount }, (): Note[] => []);
  const old = last?.settings === settings && last.notes.length === notes.length ? last : undefined;
  const gone = new Set<Note>();
  for (let index = 0; index < notes.length; index++) {
    const note = notes[index] as Note;
    if (note === old?.notes[index]) continue;
    tracks[note.track - 1]?.push(note);
    if (old) gone.add(old.notes[index] as Note);
  }
  const left = new Set([...gone].map(({ track }) => track));
  return tracks.map((added, index) => {
    const lane = old?.lanes[index];
    if (!lane) return added;
    const isSame = added.length === 0 && !left.has(index + 1);
    return isSame ? lane : lane.notes.filter((note) => !gone.has(note)).concat(added);
  });
}

export function buildScene(draft: Analysis, sounding?: Analysis, levels?: Levels | null): Scene {
  const { setup, notes, rate } = draft.score;
  const trackCount = Math.max(draft.score.trackCount, sounding?.score.trackCount ?? 0);
  const { pending, stale } =
    sounding === draft ? unmatched([], []) : unmatched(notes, sounding?.score.notes ?? []);
  const numbers = Array.from({ length: trackCount }, (_, index) => index + 1);
  const faders = numbers.map((track) => setup.trackControls.get(track) ?? UNITY);
  const soundGains: number[] = [];
  for (const { number, gain } of setup.sounds.values()) soundGains[number] = gain;
  const centre = panGains(0.5);

  const gainOf = ({ track, written: { snd, gain, pan } }: Note): number => {
    const { left, right } = faders[track - 1] ?? UNITY;
    const sides = typeof pan === 'number' && pan !== 0.5 ? panGains(pan) : centre;
    const side = Math.max(Math.abs(left * sides.left), Math.abs(right * sides.right));
    return Math.abs(gain * (soundGains[snd] ?? 1)) * side;
  };
  const layers = numbers.map((track) => layersOf(setup, track) ?? false);
  const sides = faders.map(({ left, right }) => [left, right]);
  const isSettled = pending.size + stale.size === 0;
  const settings = JSON.stringify([rate, sides, soundGains, layers, levels, isSettled]);
  const all = stale.size > 0 ? notes.concat([...stale]) : notes;
  const lanes = notesByTrack(all, trackCount, settings).map((own, index) => {
    if (own instanceof Lane) return own;
    const loudest = own.reduce((most, note) => Math.max(most, gainOf(note)), 0);
    return new Lane(own, loudest, layers[index] as boolean, rate);
  });
  last = isSettled ? { notes, settings, lanes } : undefined;
  const loudestGain = Math.max(...lanes.map((lane) => lane.loudestGain));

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
  return { draft, lanes, loudestGain, barOf };
}
