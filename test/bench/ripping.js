// QRt and cdparanoia, reading the same faulty discs from the same virtual drive.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { VirtualDrive } from '../../src/cd/virtual/virtual-drive.ts';
import { floatsOf } from '../support/audio.js';
import { audioOfWav, noiseSectors } from '../support/discs.js';
import { serveDrive } from '../support/scsi-server.js';
import { CLI } from '../support/tools.js';
import { printTable } from './measure.js';

const SECTOR_COUNT = 4500;
const SEEDS = [1, 2, 3];
const FAULTS = {
  none: 'cache=0',
  jitter: 'jitter=20',
  'jitter and dropped samples': 'jitter=20&drops=0.1',
  'scratches, with a cache': 'scratch=500-560,2000-2300&cache=600',
  'the same, without C2': 'scratch=500-560,2000-2300&cache=600&noC2',
  'all of those': 'jitter=20&drops=0.1&scratch=500-560,2000-2300&cache=600&noC2',
  'a gouge of 10 sectors': 'gouge=1000-1009',
};
const RIPPERS = [
  (device) => [process.execPath, CLI, 'cd', 'rip', '--device', device],
  (device) => ['cdparanoia', '-q', '-d', device, '1', 'track01.wav'],
];

export default async function (folder) {
  const truth = noiseSectors(SECTOR_COUNT);
  writeFileSync(join(folder, 'disc.bin'), truth);
  writeFileSync(join(folder, 'disc.cue'), 'FILE disc.bin BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0');
  const right = floatsOf(truth, Int32Array);

  async function rip(commandFor, settings) {
    const drive = await VirtualDrive.open(`${join(folder, 'disc.cue')}?${settings}`);
    const server = await serveDrive(drive, folder);
    writeFileSync(join(folder, 'track01.wav'), '');
    const { status } = await server.run(...commandFor(server.device));
    server.close();
    await drive.close();
    const frames = floatsOf(audioOfWav(readFileSync(join(folder, 'track01.wav'))), Int32Array);
    // A rip that is whole but for a constant shift has lost nothing.
    const wrongAt = (shift) =>
      right.reduce((sum, frame, at) => sum + (frame !== (frames[at + shift] ?? frame)), 0);
    const shift = frames.indexOf(right[1000]) - 1000;
    return { wrong: wrongAt(shift), sectorsRead: drive.pickup.sectorsRead, status };
  }

  const rows = [];
  for (const [name, settings] of Object.entries(FAULTS)) {
    const cells = [name];
    for (const commandFor of RIPPERS) {
      const rips = [];
      for (const seed of SEEDS) rips.push(await rip(commandFor, `${settings}&seed=${seed}`));
      const total = (field) => rips.reduce((sum, each) => sum + each[field], 0);
      const isUntold = rips.some(({ wrong, status }) => wrong > 0 && status === 0);
      cells.push(
        `${total('wrong').toLocaleString('en')}${isUntold ? ', exit 0' : ''}`,
        `${(total('sectorsRead') / SEEDS.length / SECTOR_COUNT).toFixed(1)}×`,
      );
    }
    rows.push(cells);
  }
  printTable(['faults', 'QRt: frames wrong', 'read', 'cdparanoia: frames wrong', 'read'], rows);
}
