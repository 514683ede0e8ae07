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
  readonly bars: readonly Bar[];
  /** For each bar, the latest end among it and those before it. */
  readonly reachSeconds: readonly number[];
}

export interface Scene {
  readonly draft: Analysis;
  /** Index 0 is track 1. */
  readonly lanes: readonly Lane[];
  readonly loudestGain: number;
}

function signature({ line, path, track, startFrame, frameCount }: Note): string {
  return `${track} ${startFrame} ${frameCount} ${path} ${line.content.text}`;
}

function laneOf(bars: Bar[]): Lane {
  bars.sort((a, b) => a.note.atSeconds - b.note.atSeconds);
  let reach = 0;
  const reachSeconds = bars.map(({ note }) => {
    reach = Math.max(reach, note.atSeconds + note.lengthSeconds);
    return reach;
  });
  return { bars, reachSeconds };
}

export function buildScene(draft: Analysis, sounding?: Analysis, levels?: Levels | null): Scene {
  const { setup } = draft.score;
  const trackCount = Math.max(draft.score.trackCount, sounding?.score.trackCount ?? 0);
  const barsByTrack = Array.from({ length: trackCount }, (): Bar[] => []);
  let loudestGain = 0;

  const add = (note: Note, standing: Bar['standing'], { score }: Analysis): void => {
    const { snd, gain: noteGain, pan } = note.written;
    const faders = setup.trackControls.get(note.track) ?? UNITY;
    const sides = panGains(typeof pan === 'number' ? pan : 0.5);
    const side = Math.max(Math.abs(faders.left * sides.left), Math.abs(faders.right * sides.right));
    const gain = Math.abs(noteGain * (setup.sounds.get(snd)?.gain ?? 1)) * side;
    const heard = levels?.tracks[note.track - 1];
    loudestGain = Math.max(loudestGain, gain);
    barsByTrack[note.track - 1]?.push({
      note,
      sound: note.sound as SoundView,
      standing,
      heardSeconds: note.fate === 'whole' ? note.lengthSeconds : note.frameCount / score.rate,
      gain,
      isSilenced: levels?.sounds[snd - 1] === 0 || (heard?.left === 0 && heard.right === 0),
    });
  };

  if (sounding === draft) {
    for (const note of draft.score.notes) add(note, 'sounding', draft);
  } else {
    const heard = Map.groupBy(sounding?.score.notes ?? [], signature);
    for (const note of draft.score.notes) {
      add(note, heard.get(signature(note))?.pop() ? 'sounding' : 'pending', draft);
    }
    for (const note of [...heard.values()].flat()) add(note, 'stale', sounding ?? draft);
  }
  return { draft, lanes: barsByTrack.map(laneOf), loudestGain };
}

/** The bars that may reach into a span of time. */
export function barsBetween({ bars, reachSeconds }: Lane, from: number, to: number): Bar[] {
  return bars
    .slice(
      firstIndexWhere(bars.length, (index) => (reachSeconds[index] as number) >= from),
      firstIndexWhere(bars.length, (index) => (bars[index] as Bar).note.atSeconds > to),
    )
    .filter(({ note }) => note.atSeconds + note.lengthSeconds >= from);
}
