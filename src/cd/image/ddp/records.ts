/** DDP 2.00's records: ASCII in fixed columns, blank wherever nothing is said. */

/** Each field's offset and width. */
interface Layout<Field extends string> {
  readonly byteCount: number;
  readonly fields: Readonly<Record<Field, readonly [number, number]>>;
}

export const ID_NAME = 'DDPID';
export const MAP_NAME = 'DDPMS';
export const LEVEL = 'DDP 2.00';
export const SUBCODE = { pq: 'PQ DESCR', text: 'CDTEXT' } as const;
export const LEAD_OUT = 'AA';

export const ID_RECORD = {
  byteCount: 128,
  fields: { level: [0, 8], catalog: [8, 13], discType: [87, 2] },
} as const;

/** One for each file of the master. `length` counts sectors of audio, but bytes of subcode. */
export const MAP_RECORD = {
  byteCount: 128,
  fields: {
    marker: [0, 4],
    type: [4, 2],
    length: [14, 8],
    startSector: [22, 8],
    subcode: [30, 8],
    mode: [38, 2],
    storage: [40, 1],
    scrambled: [41, 1],
    pregapSectors: [46, 4],
    track: [55, 2],
    nameWidth: [71, 3],
    name: [74, 17],
    fileOffset: [104, 9],
  },
} as const;

/** One for each index. `time` is on the disc's clock, which starts two seconds before LBA 0. */
export const PQ_RECORD = {
  byteCount: 64,
  fields: {
    marker: [0, 4],
    track: [4, 2],
    index: [6, 2],
    hours: [8, 2],
    time: [10, 6],
    control: [16, 1],
    adr: [17, 1],
    isrc: [20, 12],
    catalog: [32, 13],
  },
} as const;

/** Numbers go to the right of their fields, and text to the left. */
export function formatRecord<Field extends string>(
  { byteCount, fields }: Layout<Field>,
  values: Partial<Record<NoInfer<Field>, string | number>>,
): Buffer {
  const record = Buffer.alloc(byteCount, ' ');
  for (const field of Object.keys(values) as Field[]) {
    const [[offset, width], value = ''] = [fields[field], values[field]];
    const text = typeof value === 'number' ? String(value).padStart(width) : String(value);
    record.write(text, offset, width, 'latin1');
  }
  return record;
}

/** Of the whole records. */
export function parseRecords<Field extends string>(
  { byteCount, fields }: Layout<Field>,
  bytes: Buffer,
): Record<Field, string>[] {
  return Array.from({ length: Math.floor(bytes.length / byteCount) }, (_, index) => {
    const entries = (Object.keys(fields) as Field[]).map((field) => {
      const [offset, width] = fields[field];
      const start = index * byteCount + offset;
      const text = bytes.toString('latin1', start, start + width);
      return [field, text.replace(/\p{Cc}/gu, ' ').trim()];
    });
    return Object.fromEntries(entries);
  });
}
