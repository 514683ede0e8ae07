import { changeSound } from '../score/edit/rows.ts';
import { editedText } from '../score/edit/text-edit.ts';
import type { Script } from '../score/script.ts';
import { readSetup } from '../score/setup.ts';
import { encodeText, encodeUtf8, type TextEncoding } from '../system/text-encoding.ts';

/** A script's file with other paths in its table. Those that `spell` has nothing for stay. */
export function respelt(
  script: Script,
  encoding: TextEncoding,
  spell: (written: string, key: string) => string | undefined,
): Buffer {
  const edits = [...readSetup(script).sounds.values()].flatMap(
    ({ line, path: written, key = '' }) => {
      const path = written && spell(written, key);
      return path && path !== written ? changeSound(line, { path }) : [];
    },
  );
  const text = editedText(script, edits);
  return encodeText(text, encoding) ?? encodeUtf8(text);
}
