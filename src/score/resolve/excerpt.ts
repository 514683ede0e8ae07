import { countOf, formatNumber } from '../literals.ts';
import { lengthUsingUp, sourceSecondsUsed } from '../pitch.ts';
import type { SoundFacts } from '../score.ts';
import type { Line } from '../script.ts';
import type { Playnote } from '../statements.ts';
import { suggest } from '../suggest.ts';
import type { Reporter } from './reporter.ts';

export interface Excerpt {
  readonly skipSeconds: number;
  readonly endSeconds: number;
  readonly lengthSeconds: number;
}

export function formatSeconds(seconds: number): string {
  return `${formatNumber(seconds, 4)} s`;
}

/** The length that a note's line alone gives it; NaN where that depends on its soundfile. */
export function writtenLength(note: Playnote): number {
  const { skip = 0, end, dur } = note;
  if (end === undefined || note.loop !== undefined) return dur ?? NaN;
  if (typeof skip !== 'number' || typeof end !== 'number') return NaN;
  return Math.min(dur ?? Infinity, lengthUsingUp(note, end - skip));
}

/** The part of its source that a note plays, and how long that takes. */
export function resolveExcerpt(
  line: Line,
  note: Playnote,
  sound: SoundFacts,
  reporter: Reporter,
): Excerpt | undefined {
  const fileSeconds = sound.frameCount / sound.rate;
  const fileEnd = (): string => `the end of sound ${note.snd} (${formatSeconds(fileSeconds)})`;
  const secondsOf = (name: 'skip' | 'end', fallback: number): number | undefined => {
    const time = note[name] ?? fallback;
    if (typeof time === 'number') return time;
    const cue = findCue(sound, time);
    if (cue) return cue.frame / sound.rate;
    const labels = sound.cues.flatMap(({ label }) => label || []);
    const advice = suggest(time, labels) || '; it has no labelled cues';
    return reporter.error(line, name, `sound ${note.snd} has no cue "${time}"${advice}`);
  };

  if (typeof note.chan === 'object' && Math.max(...note.chan) > sound.channelCount) {
    const channels = countOf(sound.channelCount, 'channel');
    reporter.error(line, 'chan', `sound ${note.snd} has only ${channels}`);
    return undefined;
  }
  const skipSeconds = secondsOf('skip', 0);
  const writtenEnd = secondsOf('end', Infinity);
  if (skipSeconds === undefined || writtenEnd === undefined) return undefined;
  if (writtenEnd <= skipSeconds) {
    const times = `end (${formatSeconds(writtenEnd)}) must be after skip`;
    return reporter.error(line, 'end', `${times} (${formatSeconds(skipSeconds)})`);
  }
  if (skipSeconds > 0 && skipSeconds >= fileSeconds) {
    return reporter.error(line, 'skip', `skip is past ${fileEnd()}`);
  }

  const stopSeconds = Math.min(writtenEnd, fileSeconds);
  const fullLength = lengthUsingUp(note, stopSeconds - skipSeconds);
  // A length copied from a display is rounded; half a frame too many is not worth a warning.
  const slackSeconds = 0.5 / sound.rate;
  if (note.end !== undefined && writtenEnd > fileSeconds + slackSeconds) {
    reporter.warning(line, 'end', `end is past ${fileEnd()}`);
  } else if (
    note.loop === undefined &&
    // A length in beats says when a key is let go, and its sound may well have died before.
    !note.inBeats?.includes('dur') &&
    writtenEnd >= fileSeconds &&
    (note.dur ?? 0) > fullLength + slackSeconds
  ) {
    const outcome = `the note lasts ${formatSeconds(fullLength)}`;
    reporter.warning(line, 'dur', `dur runs past ${fileEnd()}; ${outcome}`);
  }
  if (note.loop !== undefined && note.dur !== undefined) {
    const excerpt = { skipSeconds, endSeconds: stopSeconds, lengthSeconds: note.dur };
    return canLoop(line, note.loop, stopSeconds - skipSeconds, slackSeconds, reporter)
      ? excerpt
      : undefined;
  }
  if (note.dur === undefined || note.dur >= fullLength) {
    return { skipSeconds, endSeconds: stopSeconds, lengthSeconds: fullLength };
  }
  const endSeconds = skipSeconds + sourceSecondsUsed(note, note.dur);
  return { skipSeconds, endSeconds, lengthSeconds: note.dur };
}

function canLoop(
  line: Line,
  seamSeconds: number,
  partSeconds: number,
  halfFrameSeconds: number,
  reporter: Reporter,
): boolean {
  const part = `the looped part (${formatSeconds(partSeconds)})`;
  if (partSeconds < Math.max(seamSeconds - halfFrameSeconds, halfFrameSeconds)) {
    const other = seamSeconds > 0 ? `its crossfade (${formatSeconds(seamSeconds)})` : 'one frame';
    reporter.error(line, 'loop', `${part} is shorter than ${other}`);
    return false;
  }
  if (seamSeconds > partSeconds / 2 + halfFrameSeconds) {
    reporter.warning(line, 'loop', `a crossfade takes at most half of ${part}, so it is shortened`);
  }
  return true;
}

function findCue({ cues }: SoundFacts, label: string): SoundFacts['cues'][number] | undefined {
  const loosely = (text = ''): string => text.normalize('NFKC').trim().toLowerCase();
  return (
    cues.find((cue) => cue.label === label) ??
    cues.find((cue) => cue.label && loosely(cue.label) === loosely(label))
  );
}
