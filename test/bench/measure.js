import { execFileSync, spawnSync } from 'node:child_process';
import { floatsOf, split } from '../support/audio.js';

export const RATE = 44_100;

export function quantile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
}

/** Runs a whole process, and gives the seconds it took. */
export function timeOnce([program, ...args], options) {
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, { maxBuffer: 1 << 28, ...options });
  if (status !== 0) throw new Error(`${program} failed: ${String(stderr).slice(-500)}`);
  return (performance.now() - start) / 1000;
}

/** The median of up to nine runs: as many as fit in about five seconds, and at least one. */
export function timeOf(command, options) {
  const times = [];
  while (times.length < 9 && times.reduce((sum, time) => sum + time, 0) < 5) {
    times.push(timeOnce(command, options));
  }
  return quantile(times, 0.5);
}

/** Numbers from 0 up to 1, the same on every run. */
export function randomNumbers(seed = 1) {
  let state = seed * 7919;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** 16-bit stereo white noise, with its two channels unlike. */
export function writeNoise(path, seconds) {
  const format = ['-r', RATE, '-c', 2, '-n', '-b', 16];
  execFileSync(
    'sox',
    [...format, path, 'synth', seconds, 'noise', 'noise', 'gain', -3].map(String),
  );
  return path;
}

export function leftChannelOf(path) {
  const bytes = execFileSync('sox', ['-V1', path, '-t', 'f32', '-', 'remix', '1'], {
    maxBuffer: 1 << 30,
  });
  return split(floatsOf(bytes), 1)[0];
}

export function printTable(headings, rows) {
  const lines = [headings, headings.map(() => '---'), ...rows];
  console.log(`\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}`);
}

/** Gliding notes of a second on 32 tracks, evenly spread. They play noise.wav. */
export function manyNotes(count, seconds) {
  const notes = Array.from({ length: count }, (_, index) => {
    const place = `track=${(index % 32) + 1}, at=${((index * seconds) / count).toFixed(3)}`;
    const pitch = `gliss(0,${(index % 25) - 12},1,${(index % 17) - 8})`;
    return `playnote(snd=1, ${place}, skip=${index % 20}, dur=1, gain=0.1, ${pitch}, amp(0,0,1,1,2,0))`;
  });
  return ['sound(1, "noise.wav")', ...notes].join('\n');
}
