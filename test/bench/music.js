import { execFileSync } from 'node:child_process';

const SAMPLES = '/usr/share/sonic-pi/samples';
export const FFMPEG = ['ffmpeg', '-y', '-v', 'error'];

/** A minute of real recordings, `minutes` times over. Gives the file's name. */
export function writeMusic(folder, minutes, extension) {
  const run = ([program, ...args]) => execFileSync(program, args, { cwd: folder });
  const loops = ['amen_full', 'compus', 'garzul', 'mika', 'safari', 'tabla'];
  const paths = loops.map((name) => `${SAMPLES}/loop_${name}.flac`);
  run(['sox', ...paths, '-b', '16', 'minute.wav', 'repeat', '1', 'trim', '0', '60']);
  const name = `music${minutes}.${extension}`;
  const looped = [...FFMPEG, '-stream_loop', String(minutes - 1), '-i'];
  if (extension === 'flac' || extension === 'wav') run([...looped, 'minute.wav', name]);
  else {
    run([...FFMPEG, '-i', 'minute.wav', '-b:a', '192k', `minute.${extension}`]);
    run([...looped, `minute.${extension}`, '-c', 'copy', name]);
  }
  return name;
}
