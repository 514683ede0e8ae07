/** The silent frame in which an encoder states a stream's length: Xing, Info (with LAME's) or VBRI. */
import type { MpegFrame } from '../../codecs/mpeg-frames.ts';

export interface LengthTag {
  /** MPEG frames, and the bytes from the tag's own frame on. */
  readonly packetCount?: number;
  readonly byteCount?: number;
  /** What to leave out of the decoder's output. */
  readonly primingFrames: number;
  readonly paddingFrames: number;
}

const DECODER_DELAY_FRAMES = 529;
const VBRI_OFFSET = 36;
const [XING, INFO, VBRI] = [0x58696e67, 0x496e666f, 0x56425249];
const UNTRIMMED = { primingFrames: 0, paddingFrames: 0 };

const wordAt = (bytes: Buffer, at: number): number =>
  at + 4 <= bytes.length ? bytes.readUInt32BE(at) : 0;

function readXing(body: Buffer): LengthTag {
  let at = 8;
  const [packetCount, byteCount] = [4, 4, 100, 4].map((fieldBytes, bit) => {
    if (!(wordAt(body, 4) & (1 << bit))) return undefined;
    at += fieldBytes;
    return wordAt(body, at - fieldBytes) || undefined;
  });
  if (!/^(LAME|Lav[fc]|L3\.9|GOGO)/.test(body.toString('latin1', at, at + 4))) {
    return { packetCount, byteCount, ...UNTRIMMED };
  }
  const gaps = wordAt(body, at + 20);
  return {
    packetCount,
    byteCount,
    primingFrames: ((gaps >> 12) & 0xfff) + DECODER_DELAY_FRAMES,
    paddingFrames: Math.max(0, (gaps & 0xfff) - DECODER_DELAY_FRAMES),
  };
}

export function lengthTagAt(bytes: Buffer, at: number, frame: MpegFrame): LengthTag | undefined {
  // Its side information is empty, which rules out nearly every other frame at once.
  if (frame.layer < 3 || bytes[at + 7] !== 0 || bytes[at + 8] !== 0) return undefined;
  // Encoders differ on whether a checksum moves it.
  for (const start of [frame.dataOffset - frame.sideOffset + 4, frame.dataOffset]) {
    const mark = wordAt(bytes, at + start);
    if (mark === XING || mark === INFO) return readXing(bytes.subarray(at + start));
  }
  if (wordAt(bytes, at + VBRI_OFFSET) !== VBRI) return undefined;
  const [byteCount, packetCount] = [10, 14].map((field) => wordAt(bytes, at + VBRI_OFFSET + field));
  return { packetCount, byteCount, ...UNTRIMMED };
}
