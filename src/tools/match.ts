/** Writes the gains that make a script's notes equally loud. */
import { loadMix } from '../engine/load/load-mix.ts';
import { matchingGains, type NoteLevel } from '../engine/render/note-levels.ts';
import { setGain } from '../score/edit/note-values.ts';
import { editedText } from '../score/edit/text-edit.ts';
import { DEFAULTS, LIMITS } from '../score/limits.ts';
import { QrtError } from '../system/errors.ts';
import type { JobControls } from '../system/job.ts';
import { readTextFile } from '../system/text-file.ts';
import { rewriteScript } from './script-output.ts';

export interface MatchOptions extends JobControls {
  /** In LUFS; −23 by default. */
  readonly loudness?: number;
  /** Only the notes on these tracks, and on these lines. */
  readonly tracks?: readonly number[];
  readonly lines?: readonly number[];
}

/** Changes the script's file, and nothing in it but `gain`. */
export async function matchLoudness(
  scriptPath: string,
  options: MatchOptions = {},
): Promise<NoteLevel[]> {
  const { loudness = DEFAULTS.matchedLufs, tracks, lines, signal } = options;
  const mix = await loadMix(scriptPath, { signal });
  mix.throwIfErrors();
  const notes = mix.score.notes.filter(
    ({ track, line }) =>
      (tracks?.includes(track) ?? true) && (lines?.includes(line.number) ?? true),
  );
  if (notes.length === 0) throw new QrtError(`${scriptPath} has no such notes to match`);
  const levels = await matchingGains(mix, notes, loudness, options);
  const { text, encoding } = await readTextFile(scriptPath, LIMITS.scriptBytes);
  if (text !== mix.script.text) throw new QrtError(`${scriptPath} changed while it was measured`);
  const edits = notes.flatMap((note, index) =>
    setGain(note, levels[index]?.gain ?? Math.abs(note.written.gain)),
  );
  await rewriteScript(scriptPath, editedText(mix.script, edits), encoding);
  return levels;
}
