// What the commands say of a script that will not come out as its composer may think.
import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';

const { at, qrt } = scratchFolder();
writeWav(at('a.wav'), [signal(10 * 44_100, () => 0.125)]);
const notes = [1, 2, 3, 4]
  .map((track) => `playnote(snd=${track === 4 ? 2 : 1}, track=${track})\n`)
  .join('');
writeFileSync(
  at('solo.qrt'),
  `sound(1, "a.wav")\nsound(2, "a.wav", off)\nsound(3, "a.wav", off)\ntrack(1, solo)\ntrack(2, mute)\ntrack(9, mute)\n${notes}`,
);

test.each([
  'render solo.qrt -o solo.wav',
  'render solo.qrt --stems stems',
  'cd image solo.qrt -o solo.cue',
  'cd burn solo.qrt --device virtual:burnt.cue',
])('%s names solos, mutes and sounds that are off', (call) => {
  const { status, stderr } = qrt(call.split(' '));
  expect([status, stderr.match(/(?<=warning: solo.qrt: ).*/g)]).toEqual([
    0,
    [
      'track 1 is soloed, so tracks 3 and 4 are left out',
      'track 2 is muted, and left out',
      'sound 2 is off, and left out',
    ],
  ]);
});

test('the report has them too', () => {
  const { silenced } = JSON.parse(qrt(['render', 'solo.qrt', '-o', 'solo.wav', '--json']).stdout);
  expect(silenced).toEqual({
    soloedTracks: [1],
    unsoloedTracks: [3, 4],
    mutedTracks: [2],
    offSounds: [2],
  });
});

test('check warns of Red Book faults, where there are cdtrack lines', () => {
  const short = 'sound(1, "a.wav")\nplaynote(snd=1, dur=3)\n';
  expect(qrt(['check', '-'], { input: short }).stderr).toBe('');
  const { status, stdout } = qrt(['check', '-', '--json'], {
    input: `${short}cdtrack(at=0)\ncdtrack(at=20)`,
  });
  expect([status, JSON.parse(stdout).warnings]).toMatchObject([
    0,
    [
      { line: 3, message: expect.stringContaining('track 1 lasts 3.00 s') },
      { line: 4, message: expect.stringContaining('track 2 starts after the mix ends') },
    ],
  ]);
});

test('a cue sheet that is UTF-8 but for a byte keeps its accents, with a warning', () => {
  const sheet = 'TITLE "Déjà"\nFILE "a.wav" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n';
  writeFileSync(
    at('stray.cue'),
    Buffer.concat([Buffer.from(sheet), Buffer.from('TITLE "No\xebl"', 'latin1')]),
  );
  const { title, tracks, warnings } = JSON.parse(qrt(['cd', 'info', 'stray.cue', '--json']).stdout);
  expect([title, tracks[0].title, warnings]).toEqual([
    'Déjà',
    'Noël',
    [expect.stringContaining('stray.cue:5: the byte 0xEB')],
  ]);
});
