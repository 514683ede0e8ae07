/** What a nested script has to tell the one that uses it. */
import { isError } from '../../score/diagnostics.ts';
import { describeSilenced } from '../../score/silenced.ts';
import type { Mix } from '../mix/mix.ts';
import { isScriptSound } from './files-behind.ts';

/**
 * Its warnings, solos and mutes, and those of the scripts within it, each under a name for where it
 * arose. One that is reached in many ways is given once, or they would double at every depth.
 */
export function warningsByOrigin(mix: Mix, identity: string): Map<string, string> {
  const origins = new Map<string, string>();
  for (const [written, sound] of mix.sounds) {
    if (!isScriptSound(sound)) continue;
    for (const [origin, text] of sound.nested.warningsByOrigin)
      origins.set(`${written}: ${text}`, origin);
  }
  const warnings = new Map<string, string>();
  const add = (text: string, origin = `${identity}\0${text}`): void => {
    if (!warnings.has(origin)) warnings.set(origin, text);
  };
  if (mix.score.frameCount === 0) add('it has no notes, so it is empty');
  for (const { line, message } of mix.diagnostics.filter((each) => !isError(each))) {
    add(`line ${line}: ${message}`, origins.get(message));
  }
  for (const sentence of describeSilenced(mix.silenced)) add(sentence);
  return warnings;
}
