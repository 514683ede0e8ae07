import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { releaseDevices } from '../../src/engine/play/devices.ts';
import { play, renderSamples } from '../../src/index.ts';
import {
  decibels,
  firstDifference,
  floatsOf,
  noise,
  signal,
  sine,
  split,
  trimSilence,
  worstError,
  writeWav,
} from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { toneErrors } from '../support/stretch-measures.js';
import { fakePortAudio, ROOT } from '../support/tools.js';

const { at, mixOf, qrt } = scratchFolder();
Object.assign(process.env, {
  QRT_PORTAUDIO: fakePortAudio(),
  FAKE_AUDIO_CAPTURE: at('capture'),
  FAKE_AUDIO_UNPLUG: at('unplugged'),
});
afterEach(async () => {
  vi.unstubAllEnvs();
  rmSync(at('unplugged'), { force: true });
  await releaseDevices();
});

/** No sample is zero, so that silence can be told from it. */
const NOISE = noise(22_050, 1, 0.4).map((sample) => sample + 0.5);
writeWav(at('noise.wav'), [NOISE]);
writeWav(at('half.wav'), [signal(30 * 44100, () => 0.5)]);
const NOISE_MIX = 'sound(1, "noise.wav")\nplaynote(snd=1)';
const STEADY_MIX = 'sound(1, "half.wav")\nplaynote(snd=1, track=2)';

const heard = (channelCount) => split(floatsOf(readFileSync(at('capture'))), channelCount);
const until = (condition) => vi.waitUntil(condition, { timeout: 20_000, interval: 10 });

async function start(text, options) {
  const statuses = [];
  const warnings = [];
  const playback = await play(await mixOf(text), {
    lookAhead: 6,
    onStatus: (status) => statuses.push(status),
    onWarning: (message) => warnings.push(message),
    ...options,
  });
  const reaches = (seconds) => until(() => statuses.at(-1)?.seconds >= seconds);
  return { playback, statuses, warnings, reaches };
}

test('pausing loses and repeats no frame', async () => {
  const { playback, reaches } = await start(NOISE_MIX);
  await reaches(0.05);
  playback.pause();
  await sleep(200);
  playback.resume();
  await playback.finished;
  const left = trimSilence(heard()[0]);
  expect(left.length).toBeGreaterThan(NOISE.length);
  expect(firstDifference(left.filter(Boolean), NOISE)).toBe(-1);
});

test('the click ticks on each beat, higher on the first, and is never rendered', async () => {
  rmSync(at('capture'), { force: true });
  const text = `tempo(600, beats=3)\ntempo(400, at=1|3)\n${NOISE_MIX}`.replace(
    'snd=1)',
    'snd=1, gain=0)',
  );
  await (await start(text, { click: true })).playback.finished;
  const left = trimSilence(heard()[0]);
  const starts = [...left.keys()].filter(
    (frame) => left[frame] && !left[frame - 1] && !left[frame - 2],
  );
  expect(starts).toEqual([0, 4410, 8820, 15_435]);
  const halfPeriods = starts.map((first) => left.slice(first).findIndex((sample) => sample < 0));
  expect(halfPeriods).toEqual([1500, 1000, 1000, 1500].map((hz) => Math.floor(22_050 / hz)));
  expect((await renderSamples(await mixOf(text), { click: true })).samples.some(Boolean)).toBe(
    false,
  );
});

test('a new tempo goes on from the same beat', async () => {
  const { playback, statuses, reaches } = await start(`tempo(240)\n${STEADY_MIX}`, { from: 5 });
  await reaches(5.05);
  playback.update(await mixOf(`tempo(60)\n${STEADY_MIX}`));
  await reaches(20.2);
  await playback.stop();
  expect(statuses.filter(({ seconds }) => seconds > 12 && seconds < 19)).toEqual([]);
});

test('a loop joins sample for sample', async () => {
  rmSync(at('capture'), { force: true });
  const { playback } = await start(NOISE_MIX, { from: 0.1, to: 0.2, loop: true });
  await until(
    () =>
      existsSync(at('capture')) && heard()[0].length > 15_000 && heard()[0][4410] === NOISE[4410],
  );
  await playback.stop();
  expect(worstError(heard()[0], (frame) => NOISE[4410 + (frame % 4410)])).toBe(0);
});

test('meters give the peaks of each track and of the output', async () => {
  const { playback, statuses, reaches } = await start(
    `track(2, right=0.5)\noutput(left=3)\n${STEADY_MIX}`,
    { from: 5 },
  );
  await reaches(5.1);
  await playback.stop();
  const status = statuses.find(({ outputPeaks }) => outputPeaks[0] > 0);
  expect([status.outputPeaks, status.trackPeaks.slice(0, 4)]).toEqual([
    [1.5, 0.25],
    [0, 0, 0.5, 0.25],
  ]);
  expect(heard()[0][100]).toBe(1);
});

test('faders and edits are heard while playing, without a step', async () => {
  const { playback, statuses } = await start(STEADY_MIX);
  const settlesAt = (level) => until(() => statuses.at(-1)?.outputPeaks[0] === level);
  await settlesAt(0.5);
  playback.setLevels((await mixOf(`track(2, left=0.5)\n${STEADY_MIX}`)).levels);
  await settlesAt(0.25);
  playback.update(await mixOf(STEADY_MIX.replace('track=2', 'track=5, gain=1.5')));
  await settlesAt(0.75);
  await playback.stop();
  const [left] = heard();
  expect(worstError(left, (frame) => left[frame - 1], 1)).toBeLessThan(0.002);
});

test('a device that lacks the rate gets a resampled stream', async () => {
  vi.stubEnv('FAKE_AUDIO_RATE', '48000');
  writeWav(at('sine.wav'), [sine(1000, 44100, 22_050, 0.5)]);
  const { playback } = await start('sound(1, "sine.wav")\nplaynote(snd=1)');
  await playback.finished;
  const exact = sine(1000, 48000, 24_000, 0.5);
  expect(decibels(worstError(heard()[0], (frame) => exact[frame], 100, 23_900))).toBeLessThan(-96);
});

test('a mono device gets the mean of the channels', async () => {
  vi.stubEnv('FAKE_AUDIO_CHANNELS', '1');
  await (await start(`track(2, right=0.5)\n${STEADY_MIX}`, { to: 0.01 })).playback.finished;
  expect(trimSilence(heard(1)[0])).toEqual(signal(441, () => 0.375));
});

test('a device that vanishes ends the play with a message, and the next play works', async () => {
  const { playback, reaches } = await start(STEADY_MIX);
  await reaches(0.05);
  writeFileSync(at('unplugged'), '');
  await expect(playback.finished).rejects.toThrow('"Fake Speakers" has stopped');
  rmSync(at('unplugged'));
  await (await start(NOISE_MIX)).playback.finished;
  expect(firstDifference(trimSilence(heard()[0]), NOISE)).toBe(-1);
});

test('a source that is cut short while playing goes silent, with a warning', async () => {
  writeWav(at('doomed.wav'), [signal(20 * 44100, () => 0.5)]);
  const { playback, warnings, reaches } = await start('sound(1, "doomed.wav")\nplaynote(snd=1)');
  await reaches(0.05);
  truncateSync(at('doomed.wav'), 100);
  await until(() => warnings.length > 0);
  await playback.stop();
  expect(warnings).toEqual([expect.stringMatching(/doomed.wav: it has become shorter/)]);
});

test.each([
  [
    { QRT_PORTAUDIO: 'no-such-library' },
    [],
    /does not load as PortAudio.*(install|PATH).*\n +no-such-library: cannot open shared object/,
  ],
  [{}, ['--host-api', 'ASIO'], /no host API "ASIO"; those with devices are "Fake"/],
  [{ FAKE_AUDIO_CHANNELS: '0' }, [], /there is no sound device; connect one/],
  [{}, ['--device', 'organ'], /no sound device "organ"; the devices are "Fake Speakers"/],
])('with %j %j, qrt play says what to do', (env, args, message) => {
  const { status, stderr } = qrt(['play', '-', ...args], { input: NOISE_MIX, env });
  expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
});

const HEADER_FOLDER = join(ROOT, 'node_modules/naudiodon2/portaudio/include');
test.skipIf(!existsSync(HEADER_FOLDER))('our declarations of PortAudio match its header', () => {
  const args = [
    '-std=c++17',
    '-fsyntax-only',
    '-Wall',
    '-Wextra',
    '-Werror',
    '-I',
    HEADER_FOLDER,
    '-I',
    join(ROOT, 'native'),
  ];
  expect(() =>
    execFileSync('c++', [...args, join(ROOT, 'test/engine/portaudio-abi.cc')]),
  ).not.toThrow();
});

test('a ring plays on a device with enough channels, and is folded down on one without', async () => {
  const text = `speakers(45,-45,135,-135)\n${NOISE_MIX.replace('snd=1', 'snd=1, azimuth=-135')}`;
  vi.stubEnv('FAKE_AUDIO_CHANNELS', '8');
  await (await start(text)).playback.finished;
  expect(firstDifference(trimSilence(heard(4)[3]), NOISE)).toBe(-1);

  await releaseDevices();
  vi.stubEnv('FAKE_AUDIO_CHANNELS', '3');
  const { playback, warnings } = await start(text);
  await playback.finished;
  expect(warnings).toContainEqual(expect.stringContaining('folded down to stereo'));
  expect(worstError(trimSilence(heard(2)[1]), (frame) => NOISE[frame] * Math.SQRT1_2)).toBeLessThan(
    1e-7,
  );
});

test('each play from rest follows the default device', async () => {
  const names = [];
  for (const name of ['Speakers', 'Headphones']) {
    vi.stubEnv('FAKE_AUDIO_NAME', name);
    const { playback } = await start(NOISE_MIX);
    names.push(playback.deviceName);
    await playback.stop();
  }
  expect(names).toEqual(['Speakers', 'Headphones']);
});

test('a device that insists on all its channels plays stereo on the first two', async () => {
  vi.stubEnv('FAKE_AUDIO_CHANNELS', '6');
  vi.stubEnv('FAKE_AUDIO_SHARED', '1');
  await (await start(NOISE_MIX)).playback.finished;
  expect(firstDifference(trimSilence(heard(6)[1]), NOISE)).toBe(-1);
  expect(heard(6).map((channel) => channel.some(Boolean))).toEqual([
    true,
    true,
    false,
    false,
    false,
    false,
  ]);
});

test('a stretched note plays as it renders, through edits, and its loudness is shown', async () => {
  writeWav(at('tone.wav'), [sine(1000, 44100, 44100, 0.1)]);
  const text = 'sound(1, "tone.wav")\nplaynote(snd=1, stretch=1.5, fadein=0.01)';
  const { playback, statuses } = await start(text);
  await until(() => statuses.at(-1)?.seconds > 0.3);
  playback.update(await mixOf(`${text} // edited`));
  await until(() => statuses.at(-1)?.seconds > 1);
  expect(statuses.at(-1).shortTermLufs).toBeCloseTo(-20, 0);
  await playback.finished;
  const [rendered] = split((await renderSamples(await mixOf(text))).samples);
  expect(firstDifference(heard(2)[0].filter(Boolean), rendered.filter(Boolean))).toBe(-1);
});

test('a stretched note that is joined in its middle has its pitch and level at once', async () => {
  writeWav(at('tone.wav'), [sine(1000, 44100, 44100, 0.1)]);
  const text = 'sound(1, "tone.wav")\nplaynote(snd=1, stretch=50)';
  await (await start(text, { from: 20, to: 20.3 })).playback.finished;
  const samples = heard(2)[0].filter(Boolean);
  const errors = toneErrors(samples, 44100, 1000, 0.1);
  expect([errors.cents, errors.decibels]).toEqual([expect.closeTo(0, 0), expect.closeTo(0, 1)]);
  expect(Math.max(...samples.subarray(0, 45))).toBeCloseTo(0.1, 2);
});

test('a score that is planned in windows loses no note to an edit, a pause or a loop moved far off', async () => {
  const tick = (at) => `playnote(snd=1, at=${at}, dur=0.01)`;
  const ticks = Array.from({ length: 6000 }, (_, index) => tick(index / 50));
  const text = ['sound(1, "half.wav")', ...ticks].join('\n');
  const { playback, statuses, reaches } = await start(text, { from: 110, loop: true });
  await reaches(110.05);
  playback.pause();
  playback.update(await mixOf(`${text}\nplaynote(snd=1, track=2, at=50.01, dur=0.01, gain=0.5)`));
  playback.setControls({ from: 50, to: 50.2 });
  playback.resume();
  await until(() => statuses.filter(({ seconds }) => seconds < 51).length > 20);
  await playback.stop();
  // A pass has ten ticks and the added note, each of 441 frames. Its edges may be faded.
  const [left] = heard(2);
  const added = left.findLastIndex((sample, at) => sample === 0.25 && left[at + 8820] > 0);
  const pass = left.slice(added, added + 8820);
  expect(pass.filter((sample) => sample > 0.3).length).toBeGreaterThan(9 * 441);
});

test('a score of over a thousand notes plays whole', async () => {
  const notes = Array.from(
    { length: 1100 },
    (_, index) => `playnote(snd=1, at=${index / 100}, dur=0.01, skip=${(index % 40) / 100})`,
  );
  const text = ['sound(1, "noise.wav")', ...notes].join('\n');
  await (await start(text, { from: 10.6 })).playback.finished;
  const [rendered] = split((await renderSamples(await mixOf(text), { from: 10.6 })).samples);
  expect(firstDifference(heard(2)[0].filter(Boolean), rendered)).toBe(-1);
});
