/** The four bytes that start each frame of MPEG audio. */

export interface MpegFrame {
  readonly layer: number;
  readonly rate: number;
  readonly channelCount: number;
  /** Of samples. */
  readonly frameCount: number;
  /** With its padding. It is 0 in free format, where only the next header tells. */
  readonly byteCount: number;
  readonly paddingBytes: number;
  /** In layer 3: where the side information starts and ends, and how far back a frame can reach. */
  readonly sideOffset: number;
  readonly dataOffset: number;
  readonly reservoirBytes: number;
  /** Equal in frames of the same layer, rate and channel count, and both free or neither. */
  readonly kind: number;
}

/** In kbit/s, by index. */
const BIT_RATES = {
  layer1: [0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448],
  layer2: [0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
  layer3: [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
  lowLayer1: [0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
  low: [0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
};

/** `bits` are the 15 that follow the sync word, as far as the channel mode. */
function parse(bits: number): MpegFrame | null {
  const [version, layer] = [bits >> 13, 4 - ((bits >> 11) & 3)];
  const isLow = version !== 3;
  const tables = isLow
    ? [BIT_RATES.lowLayer1, BIT_RATES.low, BIT_RATES.low]
    : [BIT_RATES.layer1, BIT_RATES.layer2, BIT_RATES.layer3];
  const kilobits = tables[layer - 1]?.[(bits >> 6) & 15];
  const fullRate = [44_100, 48_000, 32_000][(bits >> 4) & 3];
  if (kilobits === undefined || !fullRate || version === 1) return null;
  const rate = fullRate / (version === 0 ? 4 : isLow ? 2 : 1);
  const [frameCount, slotBytes] = layer === 1 ? [384, 4] : [layer === 3 && isLow ? 576 : 1152, 1];
  const paddingBytes = bits & 8 ? slotBytes : 0;
  const slots = Math.floor((frameCount * kilobits * 125) / rate / slotBytes);
  const isMono = (bits & 3) === 3;
  const sideOffset = bits & 0x400 ? 4 : 6;
  return {
    layer,
    rate,
    channelCount: isMono ? 1 : 2,
    frameCount,
    byteCount: kilobits && slots * slotBytes + paddingBytes,
    paddingBytes,
    sideOffset,
    dataOffset: sideOffset + (isLow ? (isMono ? 9 : 17) : isMono ? 17 : 32),
    reservoirBytes: layer < 3 ? 0 : isLow ? 255 : 511,
    kind: (bits & 0x7830) | (isMono ? 1 : 0) | (kilobits ? 0 : 2),
  };
}

/** An hour has over 100,000 frames, and few different headers. */
const parsed = new Array<MpegFrame | null | undefined>(1 << 15);

export function mpegFrameAt(bytes: Uint8Array, at: number): MpegFrame | undefined {
  if (at + 4 > bytes.length || bytes[at] !== 0xff) return undefined;
  const second = bytes[at + 1] as number;
  if (second < 0xe0) return undefined;
  const bits =
    ((second & 31) << 10) | ((bytes[at + 2] as number) << 2) | ((bytes[at + 3] as number) >> 6);
  parsed[bits] ??= parse(bits);
  return parsed[bits] ?? undefined;
}
