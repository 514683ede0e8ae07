/** The first frame of an MP3, which says how to seek in it and what to trim from its ends. */

import type { WrittenAudio } from '../base/written-audio.ts';
import { MPEG1_BITRATES, MPEG2_BITRATES } from './codecs.ts';

const ENCODER_DELAY_FRAMES = 576;
const XING_BYTES = 120;
const LAME_BYTES = 36;
const HAS_COUNTS_TOC_AND_QUALITY = 0x0f;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let value = byte;
  for (let step = 0; step < 8; step++) value = (value >> 1) ^ (value & 1 ? 0xa001 : 0);
  return value;
});

/** CRC-16 with the lowest bit first. */
function lameCrc(bytes: Uint8Array, before = 0): number {
  let crc = before;
  for (const byte of bytes) crc = (crc >> 8) ^ (CRC_TABLE[(crc ^ byte) & 0xff] as number);
  return crc;
}

/** Is shown an MP3 stream as it is made, and then describes it. */
export class LameTag {
  readonly byteCount: number;
  private readonly bitrates: readonly number[];
  private readonly framesPerPacket: number;
  private readonly xingOffset: number;
  private readonly bitrateIndex: number;
  private readonly packetOffsets: number[] = [];
  private readonly firstHeader = Buffer.alloc(4);
  private streamBytes = 0;
  private nextOffset = 0;
  private crc = 0;

  constructor(private readonly audio: WrittenAudio) {
    const isMpeg1 = audio.rate >= 32_000;
    const [monoSideBytes, stereoSideBytes] = isMpeg1 ? [17, 32] : [9, 17];
    this.bitrates = [0, ...(isMpeg1 ? MPEG1_BITRATES : MPEG2_BITRATES)];
    this.framesPerPacket = isMpeg1 ? 1152 : 576;
    this.xingOffset = 4 + (audio.channelCount === 1 ? monoSideBytes : stereoSideBytes);
    this.bitrateIndex = this.bitrates.findIndex(
      (bitrate, index) =>
        bitrate >= (audio.bitrate ?? 0) &&
        this.packetBytes(index) >= this.xingOffset + XING_BYTES + LAME_BYTES,
    );
    this.byteCount = this.packetBytes(this.bitrateIndex);
  }

  /** The bytes may end anywhere in a packet. */
  add(bytes: Uint8Array): void {
    const start = this.streamBytes;
    if (start < 4) this.firstHeader.set(bytes.subarray(0, 4 - start), start);
    this.streamBytes += bytes.length;
    this.crc = lameCrc(bytes, this.crc);
    while (this.nextOffset + 2 < this.streamBytes) {
      const sizeByte = bytes[this.nextOffset + 2 - start] as number;
      const packetBytes = this.packetBytes(sizeByte >> 4);
      if (packetBytes === 0) throw new Error('the MP3 encoder failed');
      this.packetOffsets.push(this.nextOffset);
      this.nextOffset += packetBytes + ((sizeByte >> 1) & 1);
    }
  }

  toBytes(): Buffer {
    const { bitrate, frameCount } = this.audio;
    const packetCount = this.packetOffsets.length;
    const totalBytes = this.byteCount + this.streamBytes;
    const packet = Buffer.alloc(this.byteCount);
    this.firstHeader.copy(packet);
    packet[2] = (this.bitrateIndex << 4) | (packet.readUInt8(2) & 0x0c);

    const xing = packet.subarray(this.xingOffset);
    xing.write(bitrate ? 'Info' : 'Xing');
    xing.writeUInt32BE(HAS_COUNTS_TOC_AND_QUALITY, 4);
    xing.writeUInt32BE(packetCount, 8);
    xing.writeUInt32BE(totalBytes % 2 ** 32, 12);
    for (let percent = 1; percent < 100; percent++) {
      const offset = this.packetOffsets[Math.floor((percent * packetCount) / 100)] ?? 0;
      xing[16 + percent] = Math.floor((256 * (this.byteCount + offset)) / totalBytes);
    }

    const lame = xing.subarray(XING_BYTES);
    const paddingFrames = packetCount * this.framesPerPacket - ENCODER_DELAY_FRAMES - frameCount;
    lame.write('LAME3.100');
    // The method: constant, or LAME's usual variable one.
    lame[9] = bitrate ? 1 : 4;
    lame[20] = Math.min(255, bitrate ?? 0);
    lame.writeUIntBE((ENCODER_DELAY_FRAMES << 12) | paddingFrames, 21, 3);
    lame.writeUInt32BE(totalBytes % 2 ** 32, 28);
    lame.writeUInt16BE(this.crc, 32);
    lame.writeUInt16BE(lameCrc(packet.subarray(0, this.xingOffset + XING_BYTES + 34)), 34);
    return packet;
  }

  private packetBytes(bitrateIndex: number): number {
    const bytesPerSecond = 125 * (this.bitrates[bitrateIndex] ?? 0);
    return Math.floor((this.framesPerPacket * bytesPerSecond) / this.audio.rate);
  }
}
