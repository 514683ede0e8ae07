import { writeFileSync } from 'node:fs';
import { VirtualDrive } from '../../src/cd/virtual/virtual-drive.ts';
import { bytesOf, chunk, fmtChunk, riff } from './soundfiles.js';

export const SECTOR = 2352;

/** Little-endian stereo noise, the same for the same seed. */
export function noiseSectors(count, seed = 1) {
  let state = seed * 7919 + 1;
  const frames = Int32Array.from({ length: Math.round(count * 588) }, () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state;
  });
  return Buffer.from(frames.buffer);
}

export const cdWav = (bytes) => riff(fmtChunk(2), chunk('data', bytes));
export function audioOfWav(file) {
  let at = 12;
  while (file.toString('latin1', at, at + 4) !== 'data')
    at += 8 + ((file.readUInt32LE(at + 4) + 1) & ~1);
  return file.subarray(at + 8);
}

export const sectorsOf = (bytes, first, end) => bytes.subarray(first * SECTOR, end && end * SECTOR);

export function filesIn(at) {
  return (name, ...parts) => {
    writeFileSync(at(name), bytesOf(...parts));
    return at(name);
  };
}

/** 20 s, with hidden audio, a pregap, indices, codes, flags and text. It plays album.wav. */
export const ALBUM_SCRIPT = `sound(1, "album.wav")
playnote(snd=1)
disc(title="Night Pieces", performer="Björk's Band", catalog="1234567890123")
cdtrack(at=1, pregap=1, title="Twelve bytes", isrc="US-ABC-25-00001", copy)
cdtrack(at=8, pregap=2, index(9, 10.4), preemphasis)
cdtrack(at=14, title="A title that runs over three packs", performer="Guest", isrc="USABC2500003")
`;
export const ALBUM_AUDIO = noiseSectors(1500);
/** Index 0, index 1, later indices and end, by arithmetic. */
export const ALBUM_PLACES = [
  [0, 75, [], 450],
  [450, 600, [675, 780], 1050],
  [1050, 1050, [], 1500],
];

export const placesOf = ({ tracks }) =>
  tracks.map(({ pregapLba, startLba, indexLbas, endLba }) => [
    pregapLba,
    startLba,
    indexLbas,
    endLba,
  ]);

/** A virtual drive that keeps every command that it accepts, and every one that it refuses. */
export async function spiedDrive(device) {
  const drive = await VirtualDrive.open(device);
  const [accepted, refused] = [[], []];
  const sent = (opcode) => accepted.filter(({ cdb }) => cdb[0] === opcode);
  return {
    drive,
    accepted,
    refused,
    sent,
    /** What WRITE carried, for the addresses that `wants`. */
    written: (wants) =>
      Buffer.concat(
        sent(0x2a)
          .filter(({ cdb }) => wants(cdb.readInt32BE(2)))
          .map(({ dataOut }) => dataOut),
      ),
    async execute(command) {
      const reply = await drive.execute(command);
      (reply.sense ? refused : accepted).push({
        cdb: Buffer.from(command.cdb),
        dataOut: Buffer.from(command.dataOut ?? []),
      });
      return reply;
    },
    close: () => drive.close(),
  };
}
