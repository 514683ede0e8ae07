// One job, spelt for each mixer. Each gives the command that writes `job.output`.
//
// A note is { path, track, at, skip, dur, gain, speeds: [first, last] }. It fades in and out
// in straight lines over `job.fadeShare` of its length. sox and ffmpeg take only steady notes
// that start at 0.
import { writeFileSync } from 'node:fs';
import { CLI } from '../support/tools.js';
import { RATE } from './measure.js';

const pathsOf = ({ notes }) => [...new Set(notes.map(({ path }) => path))];
const isTransposed = ({ speeds }) => speeds.some((speed) => speed !== 1);

export function qrt(job, ...flags) {
  const paths = pathsOf(job);
  const semitones = (speed) => 12 * Math.log2(speed);
  const amp = job.fadeShare ? `, amp(0,0,${job.fadeShare},1,${1 - job.fadeShare},1,1,0)` : '';
  const lines = job.notes.map(({ path, track, at, skip, dur, gain, speeds }) => {
    const [first, last] = speeds.map(semitones);
    const pitch = first === last ? `transp=${first}` : `gliss(0,${first},1,${last})`;
    const place = `snd=${paths.indexOf(path) + 1}, track=${track}, at=${at}, skip=${skip}`;
    return `playnote(${place}, dur=${dur}, gain=${gain}, ${pitch}${amp})`;
  });
  const table = paths.map((path, index) => `sound(${index + 1}, "${path}")`);
  writeFileSync(`${job.output}.qrt`, [...table, ...lines].join('\n'));
  const output = ['-o', job.output, '--bits', job.isFloat ? '32f' : '16'];
  return [process.execPath, CLI, 'render', `${job.output}.qrt`, ...output, ...flags];
}

export function sox(job) {
  const inputs = job.notes.flatMap((note) => {
    const { path, dur, gain, speeds } = note;
    const fade = dur * job.fadeShare;
    const speed = isTransposed(note) ? `speed ${speeds[0]} rate ${RATE}` : '';
    return ['-v', `${gain}`, `|sox -V1 '${path}' -p ${speed} fade t ${fade} ${dur} ${fade}`];
  });
  const format = job.isFloat ? ['-e', 'float', '-b', '32'] : ['-b', '16'];
  return ['sox', '-V1', ...(job.notes.length > 1 ? ['-m'] : []), ...inputs, ...format, job.output];
}

export function ffmpeg(job) {
  const chains = job.notes.map((note, index) => {
    const { dur, gain, speeds } = note;
    const fade = dur * job.fadeShare;
    const filters = [
      'aformat=fltp',
      isTransposed(note) &&
        `asetrate=${Math.round(RATE * speeds[0])},aresample=${RATE}:resampler=soxr`,
      `atrim=end=${dur},volume=${gain}`,
      fade && `afade=in:d=${fade},afade=out:st=${dur - fade}:d=${fade}`,
    ];
    return `[${index}]${filters.filter(Boolean)}[n${index}];`;
  });
  const sum = `${job.notes.map((_, index) => `[n${index}]`).join('')}amix=${job.notes.length}`;
  return [
    ...['ffmpeg', '-y', '-v', 'error', ...job.notes.flatMap(({ path }) => ['-i', path])],
    ...['-filter_complex', `${chains.join('')}${sum}:normalize=0`],
    ...['-c:a', job.isFloat ? 'pcm_f32le' : 'pcm_s16le', job.output],
  ];
}

/** `points` is diskin2's window: 1 for none, 4 for cubic, and 8 or more for a sinc. */
export function csound(job, points) {
  const share = job.fadeShare;
  const envelope = share
    ? `linseg 0, p3*${share}, p6, p3*${1 - 2 * share}, p6, p3*${share}, 0`
    : '= p6';
  const score = job.notes.map(
    ({ path, at, skip, dur, gain, speeds }) =>
      `i1 ${at} ${dur} "${path}" ${skip} ${gain} ${speeds.join(' ')}`,
  );
  const orchestra = [
    `sr = ${RATE}\nksmps = 64\nnchnls = 2\n0dbfs = 1\ninstr 1`,
    'kspeed expon p7, p3, p8',
    `aleft, aright diskin2 p4, kspeed, p5, 0, 0, ${points}`,
    `again ${envelope}`,
    'outs aleft*again, aright*again\nendin\n',
  ];
  const [orc, sco] = ['orc', 'sco'].map((extension) => `${job.output}.${extension}`);
  writeFileSync(orc, orchestra.join('\n'));
  writeFileSync(sco, `${score.join('\n')}\n`);
  return ['csound', '-d', '-m0', '-W', job.isFloat ? '-f' : '-s', '-o', job.output, orc, sco];
}
