// One job, spelt for each mixer. Each gives the command that writes `job.output`.
//
// A note is { path, track, at, skip, dur, gain, speeds: [first, last] }. It fades in and out
// in straight lines over `job.fadeShare` of its length. sox and ffmpeg take only steady notes
// that start at 0.
//
// `job.effects` is { highpass, lowpass, send, response, tailFrames, ceiling }, for every track. The
// response is a stereo file of unit energy. sox has no part in that.
import { execFileSync } from 'node:child_process';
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
    const place = `snd=${paths.indexOf(path) + 1}, track=${job.isLayered ? 1 : track}, at=${at}, skip=${skip}`;
    return `playnote(${place}, dur=${dur}, gain=${gain}, ${pitch}${amp})`;
  });
  const table = paths.map((path, index) => `sound(${index + 1}, "${path}")`);
  if (job.isLayered) table.push('layers=on');
  if (job.effects) {
    const { highpass, lowpass, send, response, ceiling } = job.effects;
    const snd = paths.length + 1;
    table.push(`sound(${snd}, "${response}")`, `reverb(snd=${snd})`, `output(ceiling=${ceiling})`);
    for (const { track } of job.notes) {
      table.push(`track(${track}, highpass=${highpass}, lowpass=${lowpass}, reverb=${send})`);
    }
  }
  writeFileSync(`${job.output}.qrt`, [...table, ...lines].join('\n'));
  const output = ['-o', job.output, '--bits', job.isFloat ? '32f' : '16'];
  return [process.execPath, CLI, 'render', `${job.output}.qrt`, ...output, ...flags];
}

/** Its exporter, on the session that QRt writes. It may abort after writing a good file. */
export function ardour(job) {
  const folder = `${job.output}.session`;
  qrt(job);
  execFileSync(
    process.execPath,
    [CLI, 'export', `${job.output}.qrt`, '-o', `${folder}/s.ardour`, '-y'],
    { stdio: 'ignore' },
  );
  const command = 'rm -f "$2"; HOME="$1" ardour7-export -b 16 -o "$2" "$1" s; test -s "$2"';
  return ['sh', '-c', command, 'sh', folder, job.output];
}

/** As a person or a short program would write a cloud: on a layered track, in few digits. */
export function qrtGrains({ notes, output }) {
  const lines = notes.map(({ at, skip, dur, gain, speeds: [speed] }) => {
    const transp = (12 * Math.log2(speed)).toFixed(3);
    return `playnote(snd=1, at=${at}, skip=${skip}, dur=${dur}, gain=${gain}, transp=${transp}, amp(0,0,1,1,2,0))`;
  });
  writeFileSync(
    `${output}.qrt`,
    ['layers=on', `sound(1, "${notes[0].path}")`, ...lines].join('\n'),
  );
  return [process.execPath, CLI, 'render', `${output}.qrt`, '-o', output, '--bits', '16'];
}

/** Cubic reading from a table in memory, with each grain on its own sample. */
export function csoundGrains({ notes, output }) {
  const table = (side, channel) =>
    `gi${side} ftgen 0, 0, 0, -1, "${notes[0].path}", 0, 0, ${channel}`;
  const orchestra = [
    `sr = ${RATE}\nksmps = 64\nnchnls = 2\n0dbfs = 1`,
    table('left', 1),
    table('right', 2),
    'instr 1\naplace line p4*sr, p3, (p4 + p3*p6)*sr\nagain linseg 0, p3/2, p5, p3/2, 0',
    'outs table3:a(aplace, gileft)*again, table3:a(aplace, giright)*again\nendin',
  ];
  writeFileSync(`${output}.orc`, orchestra.join('\n'));
  writeFileSync(
    `${output}.sco`,
    notes
      .map(
        ({ at, dur, skip, gain, speeds }) =>
          `i1 ${at} ${dur} ${skip} ${gain} ${speeds[0].toFixed(6)}\n`,
      )
      .join(''),
  );
  return [
    'csound',
    '-d',
    '-m0',
    '--sample-accurate',
    '-W',
    '-s',
    '-o',
    output,
    `${output}.orc`,
    `${output}.sco`,
  ];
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

function ffmpegBus({ send, tailFrames, ceiling }, responseInput) {
  return [
    `,apad=pad_len=${tailFrames},asplit[dry][sent]`,
    // Unscaled, afir doubles what it is given.
    `[sent][${responseInput}]afir=gtype=none:wet=${send / 2}[wet]`,
    `[dry][wet]amix=normalize=0,alimiter=limit=${ceiling}:level=0:latency=1`,
  ].join(';');
}

export function ffmpeg(job) {
  const { effects } = job;
  const chains = job.notes.map((note, index) => {
    const { dur, gain, speeds } = note;
    const fade = dur * job.fadeShare;
    const filters = [
      'aformat=fltp',
      isTransposed(note) &&
        `asetrate=${Math.round(RATE * speeds[0])},aresample=${RATE}:resampler=soxr`,
      `atrim=end=${dur},volume=${gain}`,
      effects && `highpass=${effects.highpass},lowpass=${effects.lowpass}`,
      fade && `afade=in:d=${fade},afade=out:st=${dur - fade}:d=${fade}`,
    ];
    return `[${index}]${filters.filter(Boolean)}[n${index}];`;
  });
  const sum = `${job.notes.map((_, index) => `[n${index}]`).join('')}amix=${job.notes.length}`;
  return [
    ...['ffmpeg', '-y', '-v', 'error', ...job.notes.flatMap(({ path }) => ['-i', path])],
    ...(effects ? ['-i', effects.response] : []),
    '-filter_complex',
    `${chains.join('')}${sum}:normalize=0${effects ? ffmpegBus(effects, job.notes.length) : ''}`,
    ...['-c:a', job.isFloat ? 'pcm_f32le' : 'pcm_s16le', job.output],
  ];
}

/** It only clips at the ceiling, and its reverb is a partition late, both of which save it work. */
function csoundBus({ send, response, ceiling }) {
  const sides = ['left', 'right'].map(
    (side, index) => `i${side} ftgenonce 0, 0, 0, -1, "${response}", 0, 0, ${index + 1}
a${side} ftconv ga${side}*${send}, i${side}, 8192
outch ${index + 1}, limit(ga${side} + a${side}, -${ceiling}, ${ceiling})
ga${side} = 0`,
  );
  return `instr 2\n${sides.join('\n')}\nendin\n`;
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
  const { effects } = job;
  if (effects) score.push(`i2 0 ${job.notes[0].dur + effects.tailFrames / RATE}`);
  const toBus = (side) =>
    `ga${side} += butterlp(butterhp(a${side}, ${effects.highpass}), ${effects.lowpass})*again`;
  const orchestra = [
    `sr = ${RATE}\nksmps = 64\nnchnls = 2\n0dbfs = 1\ngaleft init 0\ngaright init 0\ninstr 1`,
    'kspeed expon p7, p3, p8',
    `aleft, aright diskin2 p4, kspeed, p5, 0, 0, ${points}`,
    `again ${envelope}`,
    ...(effects ? ['left', 'right'].map(toBus) : ['outs aleft*again, aright*again']),
    'endin',
    effects ? csoundBus(effects) : '',
  ];
  const [orc, sco] = ['orc', 'sco'].map((extension) => `${job.output}.${extension}`);
  writeFileSync(orc, orchestra.join('\n'));
  writeFileSync(sco, `${score.join('\n')}\n`);
  return ['csound', '-d', '-m0', '-W', job.isFloat ? '-f' : '-s', '-o', job.output, orc, sco];
}
