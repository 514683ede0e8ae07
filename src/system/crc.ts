/** Cyclic redundancy checks of 8 or 16 bits, with the highest bit first and no initial value. */

export interface CrcTable {
  readonly bits: number;
  readonly entries: Uint16Array;
}

export function crcTable(bits: 8 | 16, polynomial: number): CrcTable {
  const entries = Uint16Array.from({ length: 256 }, (_, byte) => {
    let value = byte << (bits - 8);
    for (let step = 0; step < 8; step++) {
      value = (value << 1) ^ (value & (1 << (bits - 1)) ? polynomial : 0);
    }
    return value & ((1 << bits) - 1);
  });
  return { bits, entries };
}

export function crcOf({ bits, entries }: CrcTable, bytes: Uint8Array): number {
  const mask = (1 << bits) - 1;
  let value = 0;
  for (let index = 0; index < bytes.length; index++) {
    const entry = entries[(value >> (bits - 8)) ^ (bytes[index] as number)] as number;
    value = ((value << 8) & mask) ^ entry;
  }
  return value;
}
