/** Places each song so that its first significant point falls on the last one of the song before. */
import { parse } from 'node:path';
import type { CdTrackArguments, FadeValue, PlaynoteArguments } from '../../score/builder.ts';
import { FADE_SHAPES, type FadeShape } from '../../score/vocabulary.ts';
import { UsageError } from '../../system/errors.ts';
import { roundSeconds } from '../script-output.ts';
import type { Marks } from './marks.ts';
import type { Song } from './songs.ts';

export interface FadeOptions {
  /** For the ends of songs that have no marks there; 15 s and linear by default. */
  readonly fadeTime?: number;
  readonly fadeShape?: FadeShape;
}

export interface PlacedSong {
  readonly song: Song;
  /** With the defaults filled in. */
  readonly marks: Marks;
  readonly note: Omit<PlaynoteArguments, 'snd' | 'at'> & { readonly at: number };
  readonly cdTrack: CdTrackArguments;
}

const DEFAULT_FADE_SECONDS = 15;

function boundsOf({ sound, marks }: Song): [start: number, end: number] {
  return [marks.start?.frame ?? 0, marks.end?.frame ?? sound.frameCount];
}

/** Both sides of a join take the same time, which is at most half of the shorter song. */
function joinSeconds(before: Song | undefined, after: Song | undefined, wanted: number): number {
  if (!before || !after) return 0;
  const halves = [before, after].map(
    (song) => (boundsOf(song)[1] - boundsOf(song)[0]) / song.sound.rate / 2,
  );
  return Math.min(wanted, ...halves);
}

function withDefaults(
  song: Song,
  inSeconds: number,
  outSeconds: number,
  shape: FadeShape,
): Required<Marks> {
  const { marks, sound } = song;
  const [start, end] = boundsOf(song);
  const mark = (frame: number) => ({ frame: Math.round(frame), place: sound.path });
  const fadeIn = marks.fade_in ?? mark(start + (marks['sig first'] ? 0 : inSeconds * sound.rate));
  const fadeOut = marks.fade_out ?? mark(end - (marks['sig last'] ? 0 : outSeconds * sound.rate));
  return {
    start: mark(start),
    fade_in: { ...fadeIn, shape: marks.fade_in?.shape ?? shape },
    'sig first': marks['sig first'] ?? mark(Math.floor((start + fadeIn.frame) / 2)),
    'sig last': marks['sig last'] ?? mark(Math.floor((fadeOut.frame + end) / 2)),
    fade_out: { ...fadeOut, shape: marks.fade_out?.shape ?? shape },
    end: mark(end),
  };
}

export function arrangeSongs(songs: readonly Song[], options: FadeOptions): PlacedSong[] {
  const { fadeTime = DEFAULT_FADE_SECONDS, fadeShape = 'linear' } = options;
  if (!(fadeTime >= 0) || !FADE_SHAPES.includes(fadeShape)) {
    throw new UsageError(
      `a fade lasts zero seconds or more, and is one of ${FADE_SHAPES.join(', ')}`,
    );
  }
  let changeSeconds = 0;
  const timed = songs.map((song, place) => {
    const joins = [
      joinSeconds(songs[place - 1], song, fadeTime),
      joinSeconds(song, songs[place + 1], fadeTime),
    ] as const;
    const marks = withDefaults(song, ...joins, fadeShape);
    const span = (from: keyof Marks, to: keyof Marks): number =>
      (marks[to].frame - marks[from].frame) / song.sound.rate;
    const [change, at] = [changeSeconds, changeSeconds - span('start', 'sig first')];
    changeSeconds += Math.max(0, span('sig first', 'sig last'));
    return { song, marks, span, change, at };
  });

  const origin = Math.min(...timed.map(({ at }) => at));
  const trackEnds: number[] = [];
  return timed.map(({ song, marks, span, change, at }, place) => {
    // Tracks alternate, and a third is used only where three songs sound at once.
    let track = place % 2;
    while ((trackEnds[track] ?? -Infinity) > at + 1e-6) track = Math.max(2, track + 1);
    trackEnds[track] = at + span('start', 'end');
    const fade = (seconds: number, shape: FadeShape = 'linear'): FadeValue | undefined =>
      seconds > 0
        ? shape === 'linear'
          ? roundSeconds(seconds)
          : [roundSeconds(seconds), shape]
        : undefined;
    const { rate, frameCount, path, metadata } = song.sound;
    const note = {
      track: track + 1,
      at: roundSeconds(at - origin),
      skip: roundSeconds(marks.start.frame / rate) || undefined,
      end: marks.end.frame < frameCount ? roundSeconds(marks.end.frame / rate) : undefined,
      fadein: fade(span('start', 'fade_in'), marks.fade_in.shape),
      fadeout: fade(span('fade_out', 'end'), marks.fade_out.shape),
    };
    const [title, performer] = [metadata.tags.title ?? parse(path).name, metadata.tags.artist].map(
      (text) => text?.replace(/\s+/g, ' '),
    );
    return {
      song,
      marks,
      note,
      cdTrack: { at: place === 0 ? 0 : roundSeconds(change - origin), title, performer },
    };
  });
}
