import { carryOut } from '../../src/score/edit/carry-out.ts';
import { applyEdits } from '../../src/score/edit/text-edit.ts';
import { resolveScore } from '../../src/score/resolve/resolve-score.ts';
import { parseScript } from '../../src/score/script.ts';

export function versionOf(text, sounds = new Map()) {
  const script = parseScript(text);
  return { script, sounds, score: resolveScore(script, sounds) };
}

/** Takes edits through the step that the windows use. Gives the version after, and the outcome. */
export function carriedOut(before, edits) {
  const steps = carryOut(before, edits);
  let version = before;
  let step = steps.next();
  for (; !step.done; step = steps.next(version)) {
    version = versionOf(applyEdits(version.script.text, step.value), before.sounds);
  }
  return { ...version, ...step.value };
}

/** The text after an edit, which is made from the script and its score. */
export function afterEdit(text, sounds, edit) {
  const before = versionOf(text, sounds);
  return carriedOut(before, edit(before.script, before.score)).script.text;
}
