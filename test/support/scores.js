import { resolveScore } from '../../src/score/resolve/resolve-score.ts';
import { parseScript } from '../../src/score/script.ts';

const facts = (seconds, channelCount, cues = []) => ({
  rate: 1000,
  frameCount: seconds * 1000,
  channelCount,
  cues,
  warnings: [],
});

export const SOUNDS = new Map([
  [
    'ten.wav',
    facts(10, 1, [
      { label: 'verse', frame: 2000 },
      { label: 'Café', frame: 7500 },
    ]),
  ],
  ['two.wav', facts(2, 2)],
  ['quad.wav', facts(1, 4)],
  ['gone.wav', { error: 'cannot read gone.wav: no such file or folder' }],
]);

export const SETUP = 'sound(1, "ten.wav")\nsound(2, "two.wav")\n';

export const scoreOf = (text, options) => resolveScore(parseScript(text), SOUNDS, options);

/** The lines come first, so that their numbers start at 1. Sound 1 lasts 10 s, and sound 2, 2 s. */
export const scoreOfLines = (...lines) => scoreOf(`${lines.join('\n')}\n${SETUP}`);

export const faultsOf = ({ diagnostics }) =>
  diagnostics.map(({ line, column, message }) => `${line}:${column} ${message}`);
