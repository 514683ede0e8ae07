/** Which of a script's nested scripts must be rendered, and the rendering of several as one job. */
import { LIMITS } from '../../score/limits.ts';
import type { SoundLookup } from '../../score/score.ts';
import type { Script } from '../../score/script.ts';
import { readSetup, responseKeyOf } from '../../score/setup.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { type JobControls, partOf } from '../../system/job.ts';
import { isScriptSound, type ScriptSound } from './files-behind.ts';

/**
 * The unrendered scripts that the reverb or a note uses, by their keys. A muted note
 * counts, since it can be brought in while the mix plays.
 */
export function scriptsToRender(
  script: Script,
  sounds: SoundLookup<Soundfile>,
  { isForFacts = false } = {},
): Map<string, ScriptSound> {
  const waiting = [...sounds].filter(
    (row): row is [string, ScriptSound] => isScriptSound(row[1]) && !row[1].nested.isRendered(),
  );
  if (waiting.length === 0) return new Map();
  const setup = readSetup(script);
  const played = new Set<string | null | undefined>();
  for (const { content } of isForFacts ? [] : script.lines) {
    if (content.statement?.kind === 'playnote')
      played.add(setup.sounds.get(content.statement.snd)?.key);
  }
  const isResponse = (written: string, { frameCount, rate }: Soundfile): boolean =>
    written === responseKeyOf(setup) && frameCount <= LIMITS.responseSeconds * rate;
  return new Map(
    waiting.filter(([written, sound]) => played.has(written) || isResponse(written, sound)),
  );
}

/** Gives the controls for each step in turn, with shares of the progress by their lengths. */
export function stepsOf(
  controls: JobControls,
  totalFrames: number,
): (frameCount: number) => JobControls {
  let doneFrames = 0;
  const total = Math.max(1, totalFrames);
  return (frameCount) => {
    doneFrames += frameCount;
    return partOf(controls, (doneFrames - frameCount) / total, frameCount / total);
  };
}

export const workFramesOf = (sounds: Iterable<ScriptSound>): number =>
  [...sounds].reduce((sum, { nested }) => sum + nested.workFrames, 0);
