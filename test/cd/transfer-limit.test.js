import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Drive } from '../../src/cd/mmc/drive.ts';
import { noiseSectors, SECTOR, sectorsOf, spiedDrive } from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';

const { at } = scratchFolder();
const AUDIO = noiseSectors(300);
/** Six sectors fit, and seven do not. */
const maxTransferBytes = 16_384;
const spanOf = ({ cdb }) => [cdb.readInt32BE(2), cdb.readUInt16BE(7)];

test("a read is divided to fit the adapter's limit", async () => {
  writeFileSync(at('disc.bin'), AUDIO);
  writeFileSync(at('disc.cue'), 'FILE disc.bin BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0');
  const spy = await spiedDrive(at('disc.cue'));
  const drive = new Drive('D:', { ...spy, maxTransferBytes });
  await drive.waitUntilReady();
  const read = await drive.readCd(10, 14, { isAudio: true, fields: 0x10, sectorBytes: SECTOR });
  await drive.close();
  expect(read.equals(sectorsOf(AUDIO, 10, 24))).toBe(true);
  expect(spy.sent(0xbe).map(spanOf).join(' ')).toBe('10,6 16,6 22,2');
});

test('so is a write', async () => {
  const sent = [];
  const execute = async (command) => sent.push(command) && { data: Buffer.alloc(0) };
  const sectors = sectorsOf(AUDIO, 0, 13);
  await new Drive('D:', { execute, maxTransferBytes }).write(-4, 13, sectors);
  expect(sent.map(spanOf).join(' ')).toBe('-4,6 2,6 8,1');
  expect(Buffer.concat(sent.map(({ dataOut }) => dataOut)).equals(sectors)).toBe(true);
});
