import { readFileSync } from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { releaseDevices } from '../../src/engine/play/devices.ts';
import { play } from '../../src/index.ts';
import {
  decibels,
  floatsOf,
  noise,
  signal,
  sine,
  split,
  worstError,
  writeWav,
} from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { fakePortAudio } from '../support/tools.js';

const { at, mixOf, render, qrt } = scratchFolder();
Object.assign(process.env, { QRT_PORTAUDIO: fakePortAudio(), FAKE_AUDIO_CAPTURE: at('capture') });
afterEach(releaseDevices);

const RATE = 44_100;
writeWav(at('noise.wav'), [noise(RATE / 2, 1, 0.3)], { bits: '16' });
writeWav(at('tone.wav'), [sine(100, RATE, 20 * RATE, 0.2)]);
writeWav(at('echo.wav'), [signal(2001, (frame) => Number(frame === 2000))]);
const SOUNDS = 'sound(1, "noise.wav")\nsound(2, "tone.wav")\nsound(3, "echo.wav")\n';

/** Without the silence that a busy machine's dropouts leave. */
const withoutGaps = (samples) =>
  samples.filter((sample, frame) => sample || (samples[frame - 1] && samples[frame + 1]));
const heard = () => withoutGaps(split(floatsOf(readFileSync(at('capture'))))[0]);

async function start(text, options) {
  const statuses = [];
  const onStatus = (status) => statuses.push(status);
  const playback = await play(await mixOf(text), { lookAhead: 6, onStatus, ...options });
  const reaches = (seconds) =>
    vi.waitUntil(() => statuses.at(-1)?.seconds >= seconds, { timeout: 20_000, interval: 10 });
  return { playback, statuses, reaches };
}

async function expectRenderedEnding(text, frameCount, options) {
  const [played, rendered] = [heard(), withoutGaps((await render(text, options))[0])].map(
    (samples) => samples.slice(-frameCount),
  );
  expect(played.length).toBe(frameCount);
  expect(decibels(worstError(played, (frame) => rendered[frame]))).toBeLessThan(-110);
}

test('what is played is what is rendered, and the meter shows the ceiling at work', async () => {
  const text = `${SOUNDS}reverb(decay=0.4)\noutput(ceiling=-20dB)\nplaynote(snd=1, lowpass(0,500,1,9000), q=4, reverb=0.5)`;
  const { playback, statuses } = await start(text);
  await playback.finished;
  await expectRenderedEnding(text, 0.85 * RATE);
  expect(Math.min(...statuses.map(({ limiterGain }) => limiterGain))).toBeLessThan(0.5);
});

test('layered notes each keep their filter, and the meter has their sum', async () => {
  const ringing = (hertz) => `playnote(snd=2, dur=0.6, lowpass=${hertz}, q=400, gain=0.01)\n`;
  const text = `${SOUNDS}layers=on\n${ringing(100)}${ringing(101)}${'playnote(snd=2, track=2, dur=0.6)\n'.repeat(2)}`;
  const { playback, statuses } = await start(text);
  await playback.finished;
  await expectRenderedEnding(text, RATE / 2);
  expect(Math.max(...statuses.map(({ trackPeaks }) => trackPeaks[2] ?? 0))).toBeCloseTo(0.4, 3);
});

test('a true-stereo response plays as it renders', async () => {
  writeWav(
    at('four.wav'),
    [1, 2, 3, 4].map((seed) => noise(12_000, seed)),
  );
  const text = `${SOUNDS}sound(4, "four.wav")\nreverb(snd=4, truestereo)\nplaynote(snd=1, pan=0.2, reverb=0.5)`;
  await (await start(text)).playback.finished;
  await expectRenderedEnding(text, RATE / 2);
});

test('playing from the middle has the tail of what came before', async () => {
  const text = `${SOUNDS}reverb(decay=1.5)\nplaynote(snd=1, reverb=1)`;
  const { playback } = await start(text, { from: 0.6 });
  await playback.finished;
  await expectRenderedEnding(text, RATE / 2);
});

test('a compressed response plays', async () => {
  writeWav(at('long.wav'), [signal(40 * RATE, (frame) => (frame === 100 ? 0.5 : 0))], {
    bits: '16',
  });
  expect(qrt(['convert', 'long.wav', 'long.flac']).status).toBe(0);
  const text = `${SOUNDS}sound(4, "long.flac")\nreverb(snd=4)\nplaynote(snd=2, reverb=1)`;
  const { playback } = await start(text, { to: 2 });
  await playback.finished;
  const level = 0.2 * 2 * Math.cos((Math.PI * 100 * 100) / RATE);
  expect(worstError(heard().slice(-RATE / 4, -1000), () => 0)).toBeCloseTo(level, 3);
});

test('a tail rings on through an edit', async () => {
  const text = `${SOUNDS}reverb(decay=1.2)\nplaynote(snd=1, dur=0.1, reverb=1)`;
  const { playback, reaches } = await start(text);
  await reaches(0.2);
  playback.update(await mixOf(`${text}\nplaynote(snd=1, track=2, dur=0.05, lowpass=300)`));
  await playback.finished;
  await expectRenderedEnding(text, 1.2 * RATE);
});

test('filters, the reverb and the ceiling come and go while playing, without a click', async () => {
  const base = `${SOUNDS}playnote(snd=2)\n`;
  const { playback, reaches } = await start(base);
  const edits = [
    'track(1, lowpass=150, q=2)',
    'track(1, highpass=300)',
    'reverb(snd=3)\ntrack(1, reverb=1)',
    'output(ceiling=-26dB)',
    '',
  ];
  for (const [index, edit] of edits.entries()) {
    await reaches(0.4 * (index + 1));
    playback.update(await mixOf(base + edit));
  }
  await reaches(2.4);
  await playback.stop();
  const played = heard();
  // The tone itself moves by 0.003 a frame.
  expect(worstError(played, (frame) => played[frame - 1], 1, played.length - 600)).toBeLessThan(
    0.012,
  );
  const levels = Array.from({ length: Math.floor(played.length / 441) - 1 }, (_, cycle) =>
    worstError(played, () => 0, cycle * 441, (cycle + 1) * 441),
  );
  const highpassed = 0.2 / Math.hypot(1, 9);
  for (const level of [highpassed, 0.05])
    expect(levels.some((each) => Math.abs(each / level - 1) < 0.02)).toBe(true);
});

test('sixteen speakers on headphones play as they render, under the ceiling', async () => {
  const azimuths = Array.from({ length: 16 }, (_, index) => 180 - 22.5 * index);
  const notes = azimuths.map((azimuth) => `playnote(snd=1, track=auto, azimuth=${azimuth})`);
  const text = `${SOUNDS}speakers(${azimuths})\noutput(ceiling=-6dB)\n${notes.join('\n')}`;
  const { playback, statuses } = await start(text, { binaural: true });
  await playback.finished;
  await expectRenderedEnding(text, 0.45 * RATE, { binaural: true });
  expect(Math.min(...statuses.map(({ limiterGain }) => limiterGain))).toBeLessThan(0.9);
});

test('headphones go on and off, and their speakers move, without a click', async () => {
  const ring = (first) =>
    `${SOUNDS}speakers(${first}, -45, 135, -135)\nplaynote(snd=2, azimuth=-45)\nplaynote(snd=2, track=2, azimuth=${first})`;
  const { playback, reaches } = await start(ring(45));
  const moved = await mixOf(ring(50));
  const changes = [
    () => playback.setControls({ binaural: true }),
    () => playback.update(moved),
    () => playback.setControls({ binaural: false }),
    () => playback.stop(),
  ];
  for (const [index, change] of changes.entries()) {
    await reaches(0.3 * (index + 1));
    await change();
  }
  const samples = heard();
  // A sine of 100 Hz at 0.2 moves by 0.003 a frame at most, and an ear gets two.
  expect(worstError(samples, (frame) => samples[frame - 1], 1, RATE * 1.1)).toBeLessThan(0.006);
});
