// Makes the sounds in examples/sounds. Needs espeak-ng and sox; the rest is arithmetic.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const TAU = 2 * Math.PI;
const pathOf = (name) => fileURLToPath(new URL(`sounds/${name}`, import.meta.url));

let seed = 1;
/** Between -1 and 1, the same on every run. */
function noise() {
  seed = (seed * 48271) % 2147483647;
  return seed / 1073741824 - 1;
}

/** `sample(seconds, channel)` is called in order of time. The result peaks at -3 dB. */
function write(name, { rate, seconds, channels = 1 }, sample) {
  const samples = Float32Array.from(
    { length: Math.round(rate * seconds) * channels },
    (_, index) => {
      const time = Math.floor(index / channels) / rate;
      return sample(time, index % channels) * Math.min(1, (seconds - time) / 0.05);
    },
  );
  const peak = samples.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const input = samples.map((value) => (value / peak) * Math.SQRT1_2);
  const raw = ['-t', 'f32', '-r', `${rate}`, '-c', `${channels}`, '-'];
  execFileSync('sox', ['-R', ...raw, '-b', '16', '--comment', '', pathOf(name)], { input });
}

/** A struck object: each mode is [frequency, level, seconds to fall by e]. */
function struck(modes, time, attackSeconds, detuneHz = 0) {
  const ring = ([hz, level, decay], index) =>
    level * Math.exp(-time / decay) * Math.sin(TAU * (hz + detuneHz * (index + 1)) * time);
  return (
    modes.map(ring).reduce((sum, value) => sum + value) * (1 - Math.exp(-time / attackSeconds))
  );
}

const SPEECH = `This is talk. It is a long soundfile, and you will want only parts of it.
  Somebody is about to whistle, and somebody else keeps knocking at the door. Pay no attention.`;
const speech = execFileSync('espeak-ng', ['-v', 'en-gb', '-s', '150', '--stdout', SPEECH]);
execFileSync('sox', ['-R', '-V1', '-t', 'wav', '-', pathOf('talk.wav'), 'gain', '-n', '-4'], {
  input: speech,
});

const TUNE = [0, 4, 7, 12, 9, 7, 7, 4, 5, 2, 0, 0];
let [phase, pitch, breath] = [0, 0, 0];
write('whistle.aiff', { rate: 32000, seconds: 6 }, (time) => {
  pitch += (TUNE[Math.floor(time * 2)] - pitch) / 700;
  phase += (880 * 2 ** ((pitch + 0.2 * Math.sin(TAU * 5.5 * time)) / 12)) / 32000;
  breath += (noise() - breath) / 4;
  const swell = Math.sin(Math.PI * ((time * 2) % 1)) ** 0.4;
  return swell * (Math.sin(TAU * phase) + 0.03 * Math.sin(2 * TAU * phase) + 0.05 * breath);
});

const DOOR = [
  [118, 1, 0.05],
  [187, 0.8, 0.035],
  [342, 0.6, 0.02],
  [611, 0.4, 0.012],
  [1290, 0.25, 0.006],
];
write(
  'knock.wav',
  { rate: 44100, seconds: 0.35 },
  (time) => struck(DOOR, time, 0.0003) + 0.4 * noise() * Math.exp(-time / 0.002),
);

// Both are tuned to A, 440 Hz and 220 Hz.
const TINE = [
  [440, 1, 0.55],
  [880, 0.12, 0.25],
  [1762, 0.06, 0.1],
  [2757, 0.16, 0.05],
];
write('tine.wav', { rate: 44100, seconds: 2.5 }, (time) => struck(TINE, time, 0.001));

const BOWL = [
  [220, 1, 2.2],
  [440.6, 0.45, 1.7],
  [659, 0.3, 1.3],
  [1101, 0.14, 0.8],
  [1763, 0.08, 0.45],
  [2648, 0.04, 0.25],
];
write(
  'bowl.wav',
  { rate: 32000, seconds: 8, channels: 2 },
  (time, channel) =>
    struck(BOWL, time, 0.004, channel ? 0.25 : -0.25) +
    0.4 * struck(BOWL, time, 0.004, channel ? -0.5 : 0.6),
);
