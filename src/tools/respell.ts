import { changeSound } from '../score/edit/rows.ts';
import { editedText } from '../score/edit/text-edit.ts';
import type { Script } from '../score/script.ts';
import { readSetup } from '../score/setup.ts';
import { encodeText, encodeUtf8, type TextEncoding } from '../system/text-encoding.ts';

type Speller = (written: string, key: string) => string | undefined;

/** A script with other paths in its table. Those that `spell` has nothing for stay. */
export function respeltText(script: Script, spell: Speller): string {
  const edits = [...readSetup(script).sounds.values()].flatMap(
    ({ line, path: written, key = '' }) => {
      const path = written && spell(written, key);
      return path && path !== written ? changeSound(line, { path }) : [];
    },
  );
  return editedText(script, edits);
}

export function respelt(script: Script, encoding: TextEncoding, spell: Speller): Buffer {
  const text = respeltText(script, spell);
  return encodeText(text, encoding) ?? encodeUtf8(text);
}
