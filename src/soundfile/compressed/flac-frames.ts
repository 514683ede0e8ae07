/**
 * FLAC's frames (RFC 9639). The decoder package is not used: it gives infinities for 12- and
 * 20-bit files, can drop the last frame, and does not recover from a damaged one.
 * Samples are doubles, which hold every sum of a 32-bit stream exactly.
 */
import { crcOf, crcTable } from '../../system/crc.ts';
import { BitReader } from './bit-reader.ts';

export interface FlacShape {
  readonly rate: number;
  readonly channelCount: number;
  readonly bits: number;
}

const CRC_8 = crcTable(8, 0x07);
const CRC_16 = crcTable(16, 0x8005);
/** 65,535 frames of eight 33-bit channels. */
const MAX_FRAME_BYTES = 2_200_000;
const FIXED_PREDICTORS = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]];
const STEREO = { leftSide: 8, sideRight: 9, midSide: 10 } as const;

function readResiduals(bits: BitReader, samples: Float64Array, order: number): void {
  const parameterBits = 4 + bits.unsigned(2);
  const partitionFrames = samples.length / 2 ** bits.unsigned(4);
  if (parameterBits > 5 || !Number.isInteger(partitionFrames)) throw new RangeError('damaged');
  for (let index = order, end = partitionFrames; end <= samples.length; end += partitionFrames) {
    const parameter = bits.unsigned(parameterBits);
    if (parameter === 2 ** parameterBits - 1) {
      for (const width = bits.unsigned(5); index < end; index++)
        samples[index] = bits.signed(width);
    }
    for (; index < end; index++) {
      const folded = (bits.unary() << parameter) | bits.unsigned(parameter);
      samples[index] = (folded >>> 1) ^ -(folded & 1);
    }
  }
}

function predict(samples: Float64Array, weights: Float64Array, shift: number): void {
  const scale = 2 ** -shift;
  for (let index = weights.length; index < samples.length; index++) {
    let sum = 0;
    for (let back = 0; back < weights.length; back++) {
      sum += (weights[back] as number) * (samples[index - 1 - back] as number);
    }
    samples[index] = (samples[index] as number) + Math.floor(sum * scale);
  }
}

function readSubframe(bits: BitReader, frameCount: number, sampleBits: number): Float64Array {
  const samples = new Float64Array(frameCount);
  const type = bits.unsigned(7);
  const wastedBits = bits.unsigned(1) ? bits.unary() + 1 : 0;
  const width = sampleBits - wastedBits;
  const isLinear = type >= 32 && type < 64;
  const fixed = FIXED_PREDICTORS[type - 8];
  if (width < 1 || (type > 1 && !isLinear && !fixed)) throw new RangeError('damaged');
  const order = isLinear ? type - 31 : (fixed?.length ?? (type === 0 ? 1 : frameCount));
  for (let index = 0; index < order; index++) samples[index] = bits.signed(width);
  if (type === 0) samples.fill(samples[0] ?? 0);
  if (type > 1) {
    const [precision, shift] = isLinear ? [bits.unsigned(4) + 1, bits.unsigned(5)] : [0, 0];
    const weights = Float64Array.from(
      fixed ?? Array.from({ length: order }, () => bits.signed(precision)),
    );
    readResiduals(bits, samples, order);
    predict(samples, weights, shift);
  }
  return wastedBits ? samples.map((sample) => sample * 2 ** wastedBits) : samples;
}

function restoreStereo([first, second]: Float64Array[], assignment: number): void {
  if (!first || !second || assignment < STEREO.leftSide) return;
  for (let index = 0; index < first.length; index++) {
    const [a, b] = [first[index] as number, second[index] as number];
    if (assignment === STEREO.leftSide) second[index] = a - b;
    else if (assignment === STEREO.sideRight) first[index] = a + b;
    else {
      first[index] = a + Math.ceil(b / 2);
      second[index] = a - Math.floor(b / 2);
    }
  }
}

interface Frame {
  readonly frameCount: number;
  /** Absent if the frame is damaged. */
  readonly planes?: Float64Array[];
  readonly end: number;
}

/** `undefined` unless a frame's header is at `start`. */
function readFrame(bytes: Uint8Array, start: number, shape: FlacShape): Frame | undefined {
  const bits = new BitReader(bytes, start);
  let header: Frame | undefined;
  try {
    if (bits.unsigned(16) >> 1 !== 0x7ffc) return undefined;
    const [sizeCode, rateCode, assignment] = [bits.unsigned(4), bits.unsigned(4), bits.unsigned(4)];
    bits.unsigned(4);
    const numberBytes = Math.clz32(~(bits.unsigned(8) << 24));
    bits.unsigned(8 * Math.max(0, numberBytes - 1));
    let frameCount = sizeCode >= 8 ? 2 ** sizeCode : sizeCode === 1 ? 192 : 144 * 2 ** sizeCode;
    if (sizeCode === 6 || sizeCode === 7) frameCount = bits.unsigned(8 * (sizeCode - 5)) + 1;
    bits.unsigned(rateCode === 12 ? 16 : rateCode > 12 ? 24 : 8);
    const channelCount = assignment < 8 ? assignment + 1 : assignment <= STEREO.midSide ? 2 : 0;
    const isSound = crcOf(CRC_8, bytes.subarray(start, bits.byteOffset)) === 0;
    if (!isSound || sizeCode === 0 || channelCount !== shape.channelCount) return undefined;
    header = { frameCount, end: bits.byteOffset };

    const side = assignment < 8 ? -1 : Number(assignment !== STEREO.sideRight);
    const planes = Array.from({ length: channelCount }, (_, channel) =>
      readSubframe(bits, frameCount, shape.bits + Number(channel === side)),
    );
    const end = bits.byteOffset + 2;
    if (end > bytes.length || crcOf(CRC_16, bytes.subarray(start, end)) !== 0) return header;
    restoreStereo(planes, assignment);
    return { frameCount, planes, end };
  } catch (error) {
    if (error instanceof RangeError) return header;
    throw error;
  }
}

/**
 * Gives each frame's channels, as whole numbers. A damaged frame becomes silence, so that what
 * follows keeps its time; one at the end is left out.
 */
export function* flacFrames(
  pieces: Iterable<Uint8Array>,
  shape: FlacShape,
  onDamage: () => void,
): Generator<Float64Array[]> {
  const waiting: Uint8Array[] = [];
  let waitingBytes = 0;
  let lostFrames = 0;
  function* drain(reserveBytes: number): Generator<Float64Array[]> {
    const bytes = Buffer.concat(waiting.splice(0));
    let at = bytes.indexOf(0xff);
    while (at >= 0 && at < bytes.length - reserveBytes) {
      const frame = readFrame(bytes, at, shape);
      if (frame?.planes) {
        if (lostFrames > 0) yield frame.planes.map(() => new Float64Array(lostFrames));
        yield frame.planes;
        lostFrames = 0;
      } else if (frame) {
        lostFrames ||= frame.frameCount;
        onDamage();
      }
      at = bytes.indexOf(0xff, frame?.end ?? at + 1);
    }
    waitingBytes = at < 0 ? 0 : bytes.length - at;
    waiting.push(bytes.subarray(bytes.length - waitingBytes));
  }
  for (const piece of pieces) {
    waiting.push(piece);
    waitingBytes += piece.length;
    if (waitingBytes > 3 * MAX_FRAME_BYTES) yield* drain(MAX_FRAME_BYTES);
  }
  yield* drain(0);
}
