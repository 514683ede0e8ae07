/** AAC's AudioSpecificConfig and its program config element (ISO/IEC 14496-3, 1.6.2 and 4.4.1). */
import { FormatError } from '../base/byte-source.ts';
import { unsupportedCodec } from '../base/header.ts';

const RATES = [
  96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000,
  7350,
];
const OBJECT = { main: 1, lowComplexity: 2, longTerm: 4, sbr: 5, lowDelay: 23, stereo: 29 };
const FOREIGN_OBJECTS: Readonly<Record<number, string>> = { 39: 'AAC-ELD', 42: 'xHE-AAC' };
const SBR_EXTENSION = 0x2b7;
const ELEMENT = { single: 0, pair: 1, lfe: 3, program: 5, end: 7 };
/** At this rate or below, SBR may be there unannounced. */
const MAX_CORE_RATE = 24_000;

/** Bits of a WAVE-EX channel mask. */
const [L, R, C, LFE, LB, RB, LC, RC, CB, LS, RS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10] as const;
/** By channel configuration, in the order in which they are coded. */
const SPEAKERS: Readonly<Record<number, readonly number[]>> = {
  1: [C],
  2: [L, R],
  3: [C, L, R],
  4: [C, L, R, CB],
  5: [C, L, R, LB, RB],
  6: [C, L, R, LB, RB, LFE],
  7: [C, L, R, LS, RS, LB, RB, LFE],
  11: [C, L, R, LS, RS, CB, LFE],
  12: [C, L, R, LS, RS, LB, RB, LFE],
};

interface Element {
  readonly kind: number;
  readonly tag: number;
}

const binary = (value: number, width: number): string => value.toString(2).padStart(width, '0');
const bytesOf = (digits: string): Uint8Array =>
  Uint8Array.from(digits.match(/.{1,8}/g) ?? [], (byte) => Number.parseInt(byte.padEnd(8, '0'), 2));

/** The bits as text, which is easily spliced. A config is a few bytes long. */
class Bits {
  readonly digits: string;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.digits = Array.from(bytes.subarray(0, 512), (byte) => binary(byte, 8)).join('');
  }

  take(count: number): number {
    this.at += count;
    if (this.at > this.digits.length) throw new FormatError('its AAC settings are damaged');
    return Number.parseInt(this.digits.slice(this.at - count, this.at), 2);
  }

  objectType(): number {
    const type = this.take(5);
    return type === 31 ? 32 + this.take(6) : type;
  }

  rate(): number {
    const index = this.take(4);
    return index === 15 ? this.take(24) : (RATES[index] ?? 0);
  }
}

/** Reads a program config element as far as its comment. */
function readProgram(bits: Bits): { speakers: readonly number[]; elements: Element[] } {
  bits.take(10);
  const [front = 0, side = 0, back = 0, lfe = 0, data = 0, coupling = 0] = [4, 4, 4, 2, 3, 4].map(
    (width) => bits.take(width),
  );
  for (const mixdownBits of [4, 4, 3]) if (bits.take(1)) bits.take(mixdownBits);
  const [fronts = [], sides = [], backs = []] = [front, side, back].map((count) =>
    Array.from({ length: count }, () => ({ kind: bits.take(1), tag: bits.take(4) })),
  );
  const lows = Array.from({ length: lfe }, () => ({ kind: ELEMENT.lfe, tag: bits.take(4) }));
  bits.at += 4 * data + 5 * coupling;
  const placed = (group: Element[], single: number, ...pairs: number[][]): number[] => {
    const arePairs = group.map(({ kind }) => kind === ELEMENT.pair);
    const left = pairs.slice(-arePairs.filter(Boolean).length);
    return arePairs.flatMap((isPair) => (isPair ? (left.shift() ?? [-1, -1]) : single));
  };
  const speakers = [
    ...placed(fronts, C, [LC, RC], [L, R]),
    // ffmpeg codes the LFE channel as a lone one at the side.
    ...placed(sides, LFE, [LS, RS]),
    ...placed(backs, CB, [LS, RS], [LB, RB]),
    ...lows.map(() => LFE),
  ];
  return { speakers, elements: [...fronts, ...sides, ...backs, ...lows] };
}

function usualProgram(layout: number): ReturnType<typeof readProgram> {
  const speakers = SPEAKERS[layout] ?? [];
  const kinds = speakers
    .filter((speaker) => speaker !== R && speaker !== RB && speaker !== RS)
    .map((speaker) =>
      speaker === LFE
        ? ELEMENT.lfe
        : speaker === C || speaker === CB
          ? ELEMENT.single
          : ELEMENT.pair,
    );
  const tagOf = (at: number): number =>
    kinds.slice(0, at).filter((kind) => kind === kinds[at]).length;
  return { speakers, elements: kinds.map((kind, at) => ({ kind, tag: tagOf(at) })) };
}

/** A channel with no bands is 22 zeros. A pair has two, after a flag. */
function silentPacket(elements: readonly Element[]): Uint8Array {
  const coded = elements.map(
    ({ kind, tag }) =>
      binary(kind, 3) + binary(tag, 4) + '0'.repeat(kind === ELEMENT.pair ? 45 : 22),
  );
  return bytesOf(coded.join('') + binary(ELEMENT.end, 3));
}

export interface AacConfig {
  /** Without SBR, which doubles it, and the frames of a packet with it. */
  readonly rate: number;
  readonly packetFrames: number;
  readonly mayHaveSbr: boolean;
  /** Whether a packet depends on more than the one before it, SBR apart. */
  readonly isPredicted: boolean;
  readonly channelMask?: number;
  /** Where each of WAV's channels lies among the decoder's. */
  readonly order: readonly number[];
  /** The config to give FAAD2, which doubles a low rate unless it is told that there is no SBR. */
  readonly forDecoder: Uint8Array;
  readonly silence: Uint8Array;
}

export function readAacConfig(bytes: Uint8Array): AacConfig {
  const bits = new Bits(bytes);
  const [outerType, rate, layoutAt, layout] = [
    bits.objectType(),
    bits.rate(),
    bits.at,
    bits.take(4),
  ];
  let hasSbr = outerType === OBJECT.sbr || outerType === OBJECT.stereo;
  if (hasSbr) bits.rate();
  const type = hasSbr ? bits.objectType() : outerType;
  if (![OBJECT.main, OBJECT.lowComplexity, OBJECT.longTerm, OBJECT.lowDelay].includes(type)) {
    throw unsupportedCodec(FOREIGN_OBJECTS[type] ?? `MPEG-4 audio of type ${type}`);
  }
  const packetFrames = (bits.take(1) ? 960 : 1024) / (type === OBJECT.lowDelay ? 2 : 1);
  if (bits.take(1)) bits.take(14);
  bits.take(1);
  const { speakers, elements } = layout === 0 ? readProgram(bits) : usualProgram(layout);
  if (speakers.length === 0) throw unsupportedCodec(`AAC with channel configuration ${layout}`);
  if (layout === 0) {
    bits.at = Math.ceil(bits.at / 8) * 8;
    const commentBytes = bits.take(8);
    bits.at += 8 * commentBytes;
  }
  const extension = binary(SBR_EXTENSION, 11) + binary(OBJECT.sbr, 5);
  hasSbr ||= bits.digits.startsWith(`${extension}1`, bits.at);
  const isLow = rate <= MAX_CORE_RATE && type !== OBJECT.lowDelay;
  const digits = isLow && !hasSbr ? `${bits.digits.slice(0, bits.at)}${extension}0` : bits.digits;

  const isMask = !speakers.includes(-1) && new Set(speakers).size === speakers.length;
  const sorted = speakers.toSorted((a, b) => a - b);
  // The decoder's package puts configurations 3 to 6 in order by itself.
  // ffmpeg codes the channels in WAV's order, and shows it by a pair before the centre.
  const isInOrder =
    !isMask || (speakers[0] === L && speakers[2] === C) || (layout >= 1 && layout <= 6);
  return {
    rate,
    packetFrames,
    mayHaveSbr: hasSbr || isLow,
    isPredicted: type === OBJECT.main || type === OBJECT.longTerm,
    channelMask:
      isMask && sorted.length > 2 ? sorted.reduce((mask, bit) => mask | (1 << bit), 0) : undefined,
    order: sorted.map((speaker, channel) => (isInOrder ? channel : speakers.indexOf(speaker))),
    silence: silentPacket(elements),
    // FAAD2 knows no configuration above 7, but decodes whatever channels it meets.
    forDecoder: bytesOf(
      digits.slice(0, layoutAt) + binary(Math.min(layout, 7), 4) + digits.slice(layoutAt + 4),
    ),
  };
}

/** The config that an ADTS header implies. Without a layout, its packet must start with one. */
export function adtsConfig(
  { profile, rateIndex, layout }: { profile: number; rateIndex: number; layout: number },
  packet: Uint8Array,
): Uint8Array {
  const start = `${binary(profile + 1, 5)}${binary(rateIndex, 4)}${binary(layout, 4)}000`;
  if (layout > 0) return bytesOf(start);
  const bits = new Bits(packet);
  if (bits.take(3) !== ELEMENT.program)
    throw new FormatError('it does not say what its channels are');
  readProgram(bits);
  return Uint8Array.of(...bytesOf(start + bits.digits.slice(3, bits.at)), 0);
}
