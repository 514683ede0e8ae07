/** The sectors of a data track (ECMA-130): sync, header, data, and two layers of checks. */
import { clockOf, DATA_BYTES, SECTOR_BYTES, toBcd } from './address.ts';

/** What a file keeps of each sector. `raw` is all 2,352 bytes, and is the only form of audio. */
export type SectorForm = 'raw' | 'mode1' | 'mode2' | 'form1' | 'form2';

export const FORM_BYTES: Readonly<Record<SectorForm, number>> = {
  raw: SECTOR_BYTES,
  mode1: DATA_BYTES,
  mode2: 2336,
  form1: DATA_BYTES,
  form2: 2324,
};

const SYNC = Buffer.from('00ffffffffffffffffffff00', 'hex');
const FORM_2_FLAG = 0x20;

const EDC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let step = 0; step < 8; step++) value = (value >>> 1) ^ (value & 1 ? 0xd8018001 : 0);
  return value;
});

/** Multiplying by 2 and dividing by 3, in the Galois field of the Reed-Solomon code. */
const DOUBLED = Uint8Array.from(
  { length: 256 },
  (_, byte) => (byte << 1) ^ (byte & 0x80 ? 0x11d : 0),
);
const THIRDS = new Uint8Array(256);
for (const [byte, doubled] of DOUBLED.entries()) THIRDS[byte ^ doubled] = byte;

function edcOf(bytes: Uint8Array): number {
  let edc = 0;
  for (let at = 0; at < bytes.length; at++) {
    edc = (edc >>> 8) ^ (EDC_TABLE[(edc ^ (bytes[at] as number)) & 0xff] as number);
  }
  return edc >>> 0;
}

/** Two parity bytes for each of `count` vectors that wind through the sector after its sync. */
function addParity(
  sector: Buffer,
  count: number,
  length: number,
  spacing: number,
  step: number,
): void {
  const size = count * length;
  for (let vector = 0; vector < count; vector++) {
    let [weighted, plain] = [0, 0];
    for (let at = (vector >> 1) * spacing + (vector & 1), n = 0; n < length; n++, at += step) {
      const byte = sector[12 + (at % size)] as number;
      weighted = DOUBLED[weighted ^ byte] as number;
      plain ^= byte;
    }
    const first = THIRDS[(DOUBLED[weighted] as number) ^ plain] as number;
    sector[12 + size + vector] = first;
    sector[12 + size + count + vector] = first ^ plain;
  }
}

/** The bytes that the EDC covers. */
const EDC_SPANS = { mode1: [0, 2064], form1: [16, 2072], form2: [16, 2348] } as const;

export function buildSector(
  form: Exclude<SectorForm, 'raw'>,
  lba: number,
  data: Uint8Array,
): Buffer {
  const sector = Buffer.alloc(SECTOR_BYTES);
  const header = [...SYNC, ...clockOf(lba).map(toBcd), form === 'mode1' ? 1 : 2];
  sector.set(data, form === 'mode1' || form === 'mode2' ? 16 : 24);
  // Mode 2's parity is taken with the header blank.
  if (form === 'mode1') sector.set(header);
  if (form === 'form2') sector[18] = sector[22] = FORM_2_FLAG;
  if (form !== 'mode2') {
    const [start, end] = EDC_SPANS[form];
    sector.writeUInt32LE(edcOf(sector.subarray(start, end)), end);
  }
  if (form === 'mode1' || form === 'form1') {
    addParity(sector, 86, 24, 2, 86);
    addParity(sector, 52, 43, 86, 88);
  }
  sector.set(header);
  return sector;
}

/** The 2,048 bytes that an ISO holds. `isGood` is false if the EDC fails, or it has no such data. */
export function userDataOf(sector: Buffer): { data: Buffer; isGood: boolean } {
  const isMode2 = sector[15] === 2;
  const [start, end] = EDC_SPANS[isMode2 ? 'form1' : 'mode1'];
  const isGood =
    sector.subarray(0, 12).equals(SYNC) &&
    edcOf(sector.subarray(start, end)) === sector.readUInt32LE(end);
  return { data: sector.subarray(end - DATA_BYTES, end), isGood };
}
