// What other programs, and other instances, do to the files of an open workstation.
import { readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { floatsOf, signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { fakePortAudio } from '../support/tools.js';
import { startWorkstation } from '../support/workstation.js';

const { at } = scratchFolder();
Object.assign(process.env, { QRT_PORTAUDIO: fakePortAudio(), FAKE_AUDIO_CAPTURE: at('capture') });
const steady = (name, level) =>
  writeWav(at(name), [signal(30 * 8000, () => level)], { rate: 8000 });
const until = (check) => vi.waitFor(check, { timeout: 20_000 });
const hear = (level) =>
  until(() => expect(floatsOf(readFileSync(at('capture'))).at(-1)).toBeCloseTo(level, 2));

async function playing(args, rightLevel = 0.5) {
  steady('take.wav', 0.5);
  writeFileSync(at('piece.qrt'), `sound(1, "take.wav")\nplaynote(snd=1, ${args})`);
  rmSync(at('capture'), { force: true });
  const workstation = await startWorkstation(at('piece.qrt'));
  await workstation.request('play', { subject: { kind: 'mix' } });
  await hear(rightLevel);
  return workstation;
}

test.each(['gain=1', 'stretch=2'])(
  'a source that is deleted, cut short or replaced, with %s',
  async (args) => {
    const { hub, log } = await playing(args);
    rmSync(at('take.wav'));
    await until(() => expect(log()).toMatch(/take\.wav: no such file/));
    expect(hub.state.transport.mode).toBe('playing');

    steady('take.wav', 0.25);
    await hear(0.25);
    renameSync(steady('next.wav', 0.125), at('take.wav'));
    await hear(0.125);
    truncateSync(at('take.wav'), 10);
    await hear(0);
    await until(() => expect(log()).toMatch(/shorter since it was loaded/));
    steady('take.wav', 0.75);
    await hear(0.75);
  },
);

test('Kill Everything during play leaves a workstation that plays again', async () => {
  const { hub, request } = await playing('gain=1');
  await request('killEverything');
  expect(hub.state.transport.mode).toBe('stopped');
  steady('take.wav', 0.25);
  await request('loadEverything');
  await request('play', { subject: { kind: 'mix' } });
  await hear(0.25);
});

test('a ring that is added during play reopens the device', async () => {
  const { edit, log } = await playing('gain=1');
  await edit({ from: 0, insert: 'speakers(45,-45,135,-135)\n' });
  await until(() => expect(log()).toMatch(/Playing the mix from 0:0\d.*, in stereo/));
  await hear(0.5);
});

test("two instances on one script do not save over each other's work", async () => {
  writeFileSync(at('both.qrt'), '// shared');
  const [first, second] = [
    await startWorkstation(at('both.qrt')),
    await startWorkstation(at('both.qrt')),
  ];
  await first.edit({ from: 9, insert: ' first' });
  await second.edit({ from: 9, insert: ' second' });
  expect(await first.request('saveScript')).toBe('saved');
  expect(await second.request('saveScript')).toBe('changedOnDisk');
  expect([readFileSync(at('both.qrt'), 'utf8'), second.text()]).toEqual([
    '// shared first',
    '// shared second',
  ]);
});

test('what is changed while the device opens is heard', async () => {
  const { request, edit, text } = await playing('gain=1');
  const restarted = request('play', { subject: { kind: 'mix' } });
  await edit({ from: text().length, insert: '\ntrack(1, right=0.5)' });
  await restarted;
  await hear(0.25);
});

test('a lone speaker plays on both sides, and a fold-down that clips is metered', async () => {
  const { hub, edit } = await playing('azimuth=90', 0.5 * Math.sin(Math.PI / 10));
  await edit({ from: 0, insert: 'speakers(0)\n' });
  await hear(0.5);
  let highest = 0;
  hub.subscribe(({ meters }) => {
    highest = meters?.foldedPeaks[0] ?? highest;
  });
  await edit({ from: 9, to: 10, insert: '45,-45,135,-135' });
  await until(() => expect(highest).toBeCloseTo(0.5 * (Math.SQRT1_2 + 0.5), 2));
});
