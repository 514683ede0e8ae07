// Real songs, against another reader.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importScript } from '../../src/index.ts';
import { signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks } from '../support/tools.js';

const SONGS = '/usr/share/games/openttd/baseset/openmsx';
const PYTHON = '/usr/bin/python3';
const isLacking = lacks(SONGS, PYTHON, '/usr/lib/python3/dist-packages/mido');
const { at, mixOf } = scratchFolder();

/** Prints the key and the time of each note. Bends go, since a steady one becomes part of `transp`. */
const MIDO = `
import json, mido, sys
song, seconds, notes = mido.MidiFile(sys.argv[1]), 0, []
for event in song:
    seconds += event.time
    if event.type == 'note_on' and event.velocity:
        notes.append([-1 if event.channel == 9 else event.note, seconds])
for track in song.tracks:
    for event in track:
        if event.type == 'pitchwheel': event.pitch = 0
song.save(sys.argv[2])
print(json.dumps(notes))`;

const sound = writeWav(at('tone.wav'), [signal(44_100, () => 0.1)]);
const inOrder = (notes) => notes.sort((a, b) => a[0] - b[0] || a[1] - b[1]);

async function scoreOf(path) {
  const { script } = await importScript(path, { sounds: [sound] });
  const { score, diagnostics } = await mixOf(script.replaceAll(', null)', ', "./tone.wav")'));
  expect(diagnostics).toEqual([]);
  return score;
}

const names = isLacking ? ['a song'] : readdirSync(SONGS).filter((name) => name.endsWith('.mid'));
test.skipIf(isLacking).each(names)('%s has the keys and frames that mido reads', async (name) => {
  const [path, unbent] = [join(SONGS, name), at('unbent.mid')];
  const expected = inOrder(JSON.parse(execFileSync(PYTHON, ['-c', MIDO, path, unbent])));
  const keys = (await scoreOf(unbent)).notes.map(({ soundKey, written }) =>
    soundKey.startsWith('.') ? -1 : 60 + written.transp,
  );
  const { notes } = await scoreOf(path);
  const found = inOrder(notes.map(({ startFrame }, index) => [keys[index], startFrame]));
  expect(found.map(([key]) => key)).toEqual(expected.map(([key]) => key));
  const errors = found.map(([, frame], index) => Math.abs(frame - expected[index][1] * 44_100));
  expect(Math.max(...errors)).toBeLessThan(0.52);
});
