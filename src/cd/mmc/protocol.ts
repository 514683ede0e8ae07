/** SCSI Multimedia Commands, as both our client and our virtual drive speak them. */

export interface ScsiCommand {
  readonly cdb: Buffer;
  readonly dataOut?: Buffer;
  readonly readBytes?: number;
  readonly timeoutMs?: number;
}

/** `sense` is there only if the command failed. */
export interface ScsiReply {
  readonly data: Buffer;
  readonly sense?: Buffer;
}

/** All that stands between a `Drive` and the hardware. */
export interface Transport {
  /** The most that one command may carry, where the system says. */
  readonly maxTransferBytes?: number;
  execute(command: ScsiCommand): Promise<ScsiReply>;
  close(): Promise<void>;
}

export const OP = {
  testUnitReady: 0x00,
  rezero: 0x01,
  requestSense: 0x03,
  inquiry: 0x12,
  modeSelect6: 0x15,
  modeSense6: 0x1a,
  startStop: 0x1b,
  preventAllow: 0x1e,
  readCapacity: 0x25,
  read: 0x28,
  write: 0x2a,
  synchronize: 0x35,
  readSubchannel: 0x42,
  readToc: 0x43,
  getConfiguration: 0x46,
  readDiscInformation: 0x51,
  readTrackInformation: 0x52,
  sendOpc: 0x54,
  modeSelect: 0x55,
  modeSense: 0x5a,
  close: 0x5b,
  readBufferCapacity: 0x5c,
  sendCueSheet: 0x5d,
  blank: 0xa1,
  setSpeed: 0xbb,
  readCd: 0xbe,
} as const;

export const TOC_FORMAT = { plain: 0, sessions: 1, full: 2, atip: 4, cdText: 5 } as const;
export const PROFILE = { cdRom: 0x08, cdR: 0x09, cdRw: 0x0a } as const;
export const FEATURE = { trackAtOnce: 0x2d, mastering: 0x2e } as const;
export const PAGE = { writeParameters: 0x05, capabilities: 0x2a, all: 0x3f } as const;

/** Byte 2 of the write parameters page. */
export const WRITE = {
  trackAtOnce: 1,
  discAtOnce: 2,
  test: 0x10,
  underrunProtection: 0x40,
} as const;
/** Its byte 4. */
export const BLOCK_TYPE = { audio: 0, audioWithSubchannel: 3, mode1: 8 } as const;
/** Byte 3 of a cue sheet's entries. */
export const DATA_FORM = { sent: 0x00, generated: 0x01, generatedWithText: 0x41 } as const;

/** Bytes 9 and 10 of READ CD. */
export const READ_FIELDS = { userData: 0x10, wholeSector: 0xf8, c2: 0x02 } as const;
export const READ_SUBCHANNEL = { none: 0, raw: 1, q: 2 } as const;
export const C2_BYTES = 294;
export const Q_REPLY_BYTES = 16;
/** A block of the lead-in: four packs of CD-TEXT, six bits to a byte. */
export const LEAD_IN_BLOCK_BYTES = 96;
export const KILOBYTES_AT_SPEED_1 = 177;

export const be16 = (value: number): number[] => [(value >> 8) & 0xff, value & 0xff];
export const be32 = (value: number): number[] => [...be16(value >> 16), ...be16(value)];

/** Zeros, but for the bytes given by their offsets. */
export function record(
  byteCount: number,
  fields: Record<number, number | Iterable<number>>,
): Buffer {
  const bytes = Buffer.alloc(byteCount);
  for (const [offset, value] of Object.entries(fields)) {
    bytes.set(typeof value === 'number' ? [value] : [...value], Number(offset));
  }
  return bytes;
}

/** An opcode's top bits give the length of its command. */
export function cdbLength(opcode: number): number {
  return opcode < 0x20 ? 6 : opcode < 0xa0 ? 10 : 12;
}

export function cdbOf(
  opcode: number,
  fields: Record<number, number | Iterable<number>> = {},
): Buffer {
  return record(cdbLength(opcode), { 0: opcode, ...fields });
}
