// Encoding and decoding beside ffmpeg, as whole processes with an empty cache.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../support/tools.js';
import { printTable, quantile, timeOnce } from './measure.js';
import { FFMPEG, writeMusic } from './music.js';

export default function codecs(folder) {
  const wav = writeMusic(folder, 10, 'wav');
  const m4a = writeMusic(folder, 60, 'm4a');
  const tracks = Array.from({ length: 10 }, (_, minute) => `cdtrack(at=${60 * minute})`);
  const album = [`sound(1, "${wav}")`, 'playnote(snd=1)', ...tracks];
  writeFileSync(join(folder, 'album.qrt'), album.join('\n'));
  writeFileSync(join(folder, 'five.qrt'), `sound(1, "${m4a}")\nplaynote(snd=1, skip=1800, dur=5)`);

  // The conversions read what ffmpeg wrote in the rows above them.
  const jobs = [
    [
      'write 10 minutes as 16-bit FLAC',
      3,
      'render album.qrt --bits 16 -o ours.flac',
      `-i ${wav} music.flac`,
    ],
    [
      'write it as ten MP3 tracks',
      1,
      'render album.qrt --tracks album --format mp3',
      `-i ${wav} -q:a 2 music.mp3`,
    ],
    ['convert that FLAC to WAV', 5, 'convert music.flac ours.wav', '-i music.flac theirs.wav'],
    ['convert that MP3 to WAV', 3, 'convert music.mp3 ours.wav', '-i music.mp3 theirs.wav'],
    ['5 s from an hour of M4A', 3, 'render five.qrt -o ours.wav', `-i ${m4a} -f null -`],
  ];
  const medianOf = (runs, command) => {
    const times = Array.from({ length: runs }, () => {
      // Replacing a file makes the system write the new one to disk at once.
      for (const old of ['ours.flac', 'ours.wav', 'theirs.wav'])
        rmSync(join(folder, old), { force: true });
      rmSync(join(process.env.QRT_HOME, 'cache'), { recursive: true, force: true });
      return timeOnce(command, { cwd: folder });
    });
    return quantile(times, 0.5);
  };
  const rows = jobs.map(([job, runs, ours, theirs]) => {
    const peer = medianOf(runs, [...FFMPEG, ...theirs.split(' ')]);
    const own = medianOf(runs, [process.execPath, CLI, ...ours.split(' ')]);
    return [job, `${own.toFixed(2)} s`, `${peer.toFixed(2)} s`, `${(peer / own).toFixed(2)}×`];
  });
  printTable(['job', 'QRt', 'ffmpeg', 'ratio'], rows);
}
