/** MMC's read commands as the ioctls of IOCDMediaBSDClient.h, for 64-bit little-endian Macs. */
import {
  be16,
  OP,
  READ_SUBCHANNEL,
  record,
  type ScsiCommand,
  TOC_FORMAT,
} from '../mmc/protocol.ts';

export interface MediaIoctl {
  readonly request: number;
  readonly argument: Buffer;
  readonly readBytes: number;
  readonly pointerOffset: number;
  /** Makes the MMC reply from what the kernel left. */
  replyOf(argument: Buffer, data: Buffer): Buffer;
}

const NUMBER = { read: 96, isrc: 97, catalog: 98, speed: 99, toc: 100, discInfo: 101 } as const;
const DIRECTION = { in: 0x8000_0000, inAndOut: 0xc000_0000 } as const;
const DISK_GROUP = 0x64;
/** The other bits of a `CDSectorArea` are those of READ CD's byte 9. */
const SUBCHANNEL_AREAS: Readonly<Record<number, number>> = {
  [READ_SUBCHANNEL.raw]: 0x01,
  [READ_SUBCHANNEL.q]: 0x04,
};
const SUBCHANNEL_FORMAT = { catalog: 2, isrc: 3 } as const;
const CODE_IS_VALID = 0x80;
const POINTER_BYTES = 8;

const requestOf = (number: number, { length }: Buffer, direction: number = DIRECTION.inAndOut) =>
  direction + (length << 16) + (DISK_GROUP << 8) + number;

/** These structures end in a buffer's length, which comes back as the count read, and address. */
function withBuffer(
  number: number,
  argument: Buffer,
  lengthBytes: 2 | 4,
  readBytes: number,
): MediaIoctl {
  const pointerOffset = argument.length - POINTER_BYTES;
  const lengthOffset = pointerOffset - lengthBytes;
  argument.writeUIntLE(readBytes, lengthOffset, lengthBytes);
  return {
    request: requestOf(number, argument),
    argument,
    readBytes,
    pointerOffset,
    replyOf: (answer, data) => data.subarray(0, answer.readUIntLE(lengthOffset, lengthBytes)),
  };
}

/** The place is a byte offset, in sectors as large as all the areas that are asked for. */
function readSectors(cdb: Buffer, readBytes: number): MediaIoctl | undefined {
  const [lba, count] = [cdb.readInt32BE(2), cdb.readUIntBE(6, 3)];
  if (lba < 0 || count === 0 || readBytes % count > 0) return undefined;
  const area = cdb.readUInt8(9) | (SUBCHANNEL_AREAS[cdb.readUInt8(10)] ?? 0);
  const argument = record(32, { 8: area, 9: (cdb.readUInt8(1) >> 2) & 7 });
  argument.writeBigUInt64LE(BigInt(lba * (readBytes / count)));
  return withBuffer(NUMBER.read, argument, 4, readBytes);
}

function readToc(cdb: Buffer, readBytes: number): MediaIoctl {
  const format = cdb.readUInt8(2) & 15;
  const isTime = (cdb.readUInt8(1) & 2) > 0 || format === TOC_FORMAT.full;
  const argument = record(24, { 0: format, 1: Number(isTime), 7: cdb.readUInt8(6) });
  return withBuffer(NUMBER.toc, argument, 2, readBytes);
}

function readCode(cdb: Buffer): MediaIoctl | undefined {
  const format = cdb.readUInt8(3);
  const isIsrc = format === SUBCHANNEL_FORMAT.isrc;
  if (!isIsrc && format !== SUBCHANNEL_FORMAT.catalog) return undefined;
  const argument = record(16, isIsrc ? { 13: cdb.readUInt8(6) } : {});
  return {
    request: requestOf(isIsrc ? NUMBER.isrc : NUMBER.catalog, argument),
    argument,
    readBytes: 0,
    pointerOffset: 0,
    replyOf: (answer) =>
      record(24, { 2: be16(20), 4: format, 8: CODE_IS_VALID, 9: answer.subarray(0, 13) }),
  };
}

function setReadSpeed(cdb: Buffer): MediaIoctl {
  const argument = Buffer.from(cdb.subarray(2, 4)).swap16();
  const request = requestOf(NUMBER.speed, argument, DIRECTION.in);
  return { request, argument, readBytes: 0, pointerOffset: 0, replyOf: (_, data) => data };
}

/** `undefined` for a command that no ioctl can carry. */
export function mediaIoctlOf({ cdb, readBytes = 0 }: ScsiCommand): MediaIoctl | undefined {
  switch (cdb[0]) {
    case OP.readCd:
      return readSectors(cdb, readBytes);
    case OP.readToc:
      return readToc(cdb, readBytes);
    case OP.readDiscInformation:
      return withBuffer(NUMBER.discInfo, Buffer.alloc(24), 2, readBytes);
    case OP.readSubchannel:
      return readCode(cdb);
    case OP.setSpeed:
      return setReadSpeed(cdb);
    default:
      return undefined;
  }
}
