/** Layouts that name their speakers in any order: Core Audio's, in CAF, AIFF and MOV, and MP4's. */
import { FormatError } from './byte-source.ts';
import { maskOfName } from './channels.ts';
import type { FieldReader } from './fields.ts';

export interface StatedOrder {
  readonly channelMask?: number;
  /** Where each of the mask's channels lies among the file's. Absent if they are in order. */
  readonly order?: readonly number[];
}

/** By Core Audio's tag. Ls and Rs are "surround", as Apple has them; Lb and Rb are behind those. */
const TAGS: Readonly<Record<number, string>> = {
  108: 'L R Ls Rs',
  109: 'L R Lb Rb C',
  110: 'L R Lb Rb C Cb',
  111: 'L R Lb Rb C Cb Ls Rs',
  112: 'L R Lb Rb TopL TopR TopLb TopRb',
  113: 'L R C',
  114: 'C L R',
  115: 'L R C Cb',
  116: 'C L R Cb',
  117: 'L R C Ls Rs',
  118: 'L R Ls Rs C',
  119: 'L C R Ls Rs',
  120: 'C L R Ls Rs',
  121: 'L R C LFE Ls Rs',
  122: 'L R Ls Rs C LFE',
  123: 'L C R Ls Rs LFE',
  124: 'C L R Ls Rs LFE',
  125: 'L R C LFE Ls Rs Cb',
  126: 'L R C LFE Ls Rs Lc Rc',
  127: 'C Lc Rc L R Ls Rs LFE',
  128: 'L R C LFE Ls Rs Lb Rb',
  129: 'L R Ls Rs C LFE Lc Rc',
  131: 'L R Cb',
  132: 'L R Ls Rs',
  133: 'L R LFE',
  134: 'L R LFE Cb',
  135: 'L R LFE Ls Rs',
  136: 'L R C LFE',
  137: 'L R C LFE Cb',
  138: 'L R Ls Rs LFE',
  139: 'L R Ls Rs C Cb',
  140: 'L R Ls Rs C Lb Rb',
  141: 'C L R Ls Rs Cb',
  142: 'C L R Ls Rs Cb LFE',
  143: 'C L R Ls Rs Lb Rb',
  144: 'C L R Ls Rs Lb Rb Cb',
  148: 'L R Ls Rs C Lc Rc',
  149: 'C LFE',
  150: 'L C R',
  151: 'L C R Cb',
  152: 'L C R LFE',
  153: 'L R Cb LFE',
  154: 'L C R Cb LFE',
  155: 'L C R Ls Rs Cb',
  156: 'L C R Ls Rs Lb Rb',
  157: 'L C R Ls Rs LFE Cb',
  160: 'L C R Ls Rs LFE Lb Rb',
  168: 'C L R LFE',
  169: 'C L R Cb LFE',
  182: 'C L R Ls Rs LFE Cb',
  183: 'C L R Ls Rs Lb Rb LFE',
  184: 'C L R Ls Rs LFE TopL TopR',
  185: 'L R Lb Rb',
  186: 'L R C Lb Rb',
  187: 'L R C LFE Lb Rb',
  188: 'L R C LFE Cb Ls Rs',
  189: 'L R C LFE Lb Rb Ls Rs',
};
const TAG = { labels: 0, bitmap: 1 };
/** Mono, kinds of stereo, ambisonics, "discrete" and "unknown": there is no order to obey. */
const UNORDERED_TAGS = [100, 101, 102, 103, 105, 106, 107, 147, 190, 191, 0xffff];
/** ffmpeg gives these tags to channels that are in WAV's order. */
const FFMPEG_MASKS: Readonly<Record<number, number>> = { 125: 0x70f, 126: 0x6cf, 128: 0x63f };

const LABELS: Readonly<Record<number, string>> = {
  ...`- L R C LFE Ls Rs Lc Rc Cb Lsd Rsd Top TopL TopC TopR TopLb TopCb TopRb`.split(' '),
  ...{ 33: 'Lb', 34: 'Rb', 38: 'L', 39: 'R', 42: 'C', 301: 'L', 302: 'R' },
};
const isUnnamed = (label: number): boolean => [0, 400].includes(label) || label >= 1 << 16;

/** ISO/IEC 23091-3: its speakers, and its layouts by the Core Audio tags that equal them. */
const ISO_SPEAKERS: Readonly<Record<number, string>> = {
  ...'L R C LFE Ls Rs Lc Rc Lb Rb Cb Lsd Rsd Lsd Rsd - - TopL TopR TopC TopLb TopRb TopCb'.split(
    ' ',
  ),
  25: 'Top',
};
const ISO_TAGS = [-1, 100, 101, 114, 116, 120, 124, 127, 147, 131, 132, 142, 183, -1, 184];

const unknownLayout = (): FormatError =>
  new FormatError(
    'its channel layout is not one that QRt knows, so its channels stay in their order',
  );

function orderOf(names: readonly (string | undefined)[], channelCount: number): StatedOrder {
  // A mask has a lone surround pair at the back, unless it follows a rear centre, as in FLAC's 6.1.
  const isAtSide = names.includes('Lb') || names.join(' ').includes('LFE Cb Ls');
  const renamed: Record<string, string> = {
    Lsd: 'Ls',
    Rsd: 'Rs',
    ...(!isAtSide && { Ls: 'Lb', Rs: 'Rb' }),
  };
  const masks = names.map((name = '') => maskOfName(renamed[name] ?? name));
  if (masks.includes(0) || new Set(masks).size !== channelCount || masks.length !== channelCount) {
    throw unknownLayout();
  }
  const order = masks.toSorted((a, b) => a - b).map((mask) => masks.indexOf(mask));
  return {
    channelMask: channelCount > 2 ? masks.reduce((all, mask) => all | mask) : undefined,
    order: order.some((place, channel) => place !== channel) ? order : undefined,
  };
}

const orderOfTag = (tag: number, channelCount: number): StatedOrder =>
  UNORDERED_TAGS.includes(tag) ? {} : orderOf(TAGS[tag]?.split(' ') ?? [], channelCount);

/** Throws a FormatError for a layout that cannot be obeyed. */
export function readCoreAudioOrder(
  layout: FieldReader,
  channelCount: number,
  isByFfmpeg: boolean,
): StatedOrder {
  const [tag, , bitmap] = [layout.unsigned(2), layout.unsigned(2), layout.unsigned(4)];
  if (tag === TAG.bitmap) return { channelMask: bitmap || undefined };
  if (channelCount === 1) return {};
  if (isByFfmpeg && FFMPEG_MASKS[tag]) return { channelMask: FFMPEG_MASKS[tag] };
  if (tag !== TAG.labels) return orderOfTag(tag, channelCount);
  const labels = layout.repeat(layout.unsigned(4), () => layout.bytes(20).readUInt32BE());
  if (labels.every(isUnnamed)) return {};
  return orderOf(
    labels.map((label) => LABELS[label]),
    channelCount,
  );
}

/** From the body of a chnl box. Throws as `readCoreAudioOrder` does. */
export function readIsoOrder(box: FieldReader, channelCount: number): StatedOrder {
  if (channelCount === 1) return {};
  const [version, structure, layout] = [box.bytes(4)[0], box.unsigned(1), box.unsigned(1)];
  if (version !== 0 || structure !== 1) throw unknownLayout();
  if (layout > 0) return orderOfTag(ISO_TAGS[layout] ?? -1, channelCount);
  return orderOf(
    box.repeat(channelCount, () => ISO_SPEAKERS[box.unsigned(1)]),
    channelCount,
  );
}
