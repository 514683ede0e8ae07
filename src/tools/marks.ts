/** Carries marks between scripts and label files. A script's other errors do not hinder it. */
import { type Mix, ScriptError } from '../engine/mix/mix.ts';
import { addMarks, type NamedTime, newMarks } from '../score/edit/marks.ts';
import { editedText } from '../score/edit/text-edit.ts';
import { LIMITS } from '../score/limits.ts';
import { errorsOfMarks } from '../score/resolve/marks.ts';
import { resolveScore } from '../score/resolve/resolve-score.ts';
import { parseScript } from '../score/script.ts';
import { QrtError } from '../system/errors.ts';
import { refuseToReplace } from '../system/output-file.ts';
import { readTextFile } from '../system/text-file.ts';
import { type LabelOptions, readLabelFile, writeLabelFile } from './labels.ts';
import { rewriteScript } from './script-output.ts';

export function marksOf({
  name,
  script,
  score,
}: Pick<Mix, 'name' | 'script' | 'score'>): NamedTime[] {
  const errors = errorsOfMarks(script, score);
  if (errors.length > 0) throw new ScriptError(name, errors);
  return score.marks.map((mark) => ({ name: mark.name, seconds: mark.seconds }));
}

/** Gives the marks that it wrote. */
export async function exportMarks(mix: Mix, labelPath: string): Promise<NamedTime[]> {
  const marks = marksOf(mix);
  await refuseToReplace(labelPath, [mix.name, ...mix.sourcePaths]);
  await writeLabelFile(labelPath, marks);
  return marks;
}

/** Adds lines to the script's file, and gives the marks that were new. */
export async function importMarks(
  scriptPath: string,
  labelPath: string,
  options?: LabelOptions,
): Promise<NamedTime[]> {
  const labels = await readLabelFile(labelPath, options);
  const { text, encoding } = await readTextFile(scriptPath, LIMITS.scriptBytes);
  const script = parseScript(text);
  if (script.lines.every(({ content }) => !content.section) && /^\s*\d/.test(text)) {
    throw new QrtError(`${scriptPath} is not a script; name the script first, then the labels`);
  }
  const score = resolveScore(script, new Map());
  const added = newMarks(marksOf({ name: scriptPath, script, score }), labels);
  if (added.length === 0) return added;
  let edited: string;
  try {
    edited = editedText(script, addMarks(script, score, labels));
  } catch (error) {
    throw error instanceof RangeError ? new QrtError(`${labelPath}: ${error.message}`) : error;
  }
  await rewriteScript(scriptPath, edited, encoding);
  return added;
}
