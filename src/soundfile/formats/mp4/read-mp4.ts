import { type EncodedPacket, EncodedPacketSink, type InputAudioTrack, MP4, QTFF } from 'mediabunny';
import { type ByteSource, FormatError } from '../../base/byte-source.ts';
import { FieldReader } from '../../base/fields.ts';
import {
  A_LAW,
  CUT_SHORT,
  checkLimits,
  floatFormat,
  type Header,
  integerFormat,
  MU_LAW,
} from '../../base/header.ts';
import { NO_METADATA, orWarn } from '../../base/metadata.ts';
import { readCoreAudioOrder, readIsoOrder, type StatedOrder } from '../../base/stated-order.ts';
import { aacCoding } from '../../codecs/aac.ts';
import { alacCoding } from '../../codecs/alac.ts';
import { foreignCodec } from '../../codecs/four-letter-codecs.ts';
import { pcmCoding } from '../../codecs/pcm.ts';
import {
  amrCoding,
  type Coding,
  flacCoding,
  mpegCoding,
  opusCoding,
  vorbisCoding,
} from '../../packets/coding.ts';
import { withGaps } from '../../packets/gaps.ts';
import { descriptionOf, openInput } from '../../packets/media-input.ts';
import { lengthWarning, trackAudio, type Window } from '../../packets/packet-track.ts';
import { readStream } from '../../packets/sound-tracks.ts';
import { mp4Tagging } from '../../tags/mp4-tags.ts';
import { boxesIn, movieBox, readTrackBoxes, type TrackBoxes } from './mp4-boxes.ts';
import { evenTableOf, measureTimeline } from './mp4-timeline.ts';

const MAX_SECONDS = 1 << 20;
/** No encoder of AAC has more. */
const MAX_PRIMING_FRAMES = 1 << 14;
const MAX_PADDING_PACKETS = 4;

async function pcmIn(track: InputAudioTrack, codec: string): Promise<Coding | undefined> {
  const [, kind, bits, order] = /^pcm-([suf])(\d+)(be)?$/.exec(codec) ?? [];
  const [byteCount, bigEndian] = [Number(bits) / 8, order === 'be'];
  const law = { alaw: A_LAW, ulaw: MU_LAW }[codec];
  if (!kind && !law) return undefined;
  const format =
    law ??
    (kind === 'f'
      ? floatFormat(byteCount, bigEndian)
      : integerFormat(byteCount, bigEndian, kind === 'u' ? 'unsigned' : 'signed'));
  return pcmCoding(format, await track.getSampleRate(), await track.getNumberOfChannels());
}

/** Only PCM needs one: a codec has its own order. */
function statedOrder(boxes: TrackBoxes, channelCount: number, software = ''): StatedOrder {
  const [apple, iso] = [boxes.extension('chan')?.subarray(4), boxes.extension('chnl')];
  if (iso) return readIsoOrder(new FieldReader(iso, true, 'chnl box'), channelCount);
  if (!apple) return {};
  const layout = new FieldReader(apple, true, 'chan box');
  return readCoreAudioOrder(layout, channelCount, software.startsWith('Lavf'));
}

async function codingOf(
  track: InputAudioTrack,
  boxes: TrackBoxes,
  first: EncodedPacket,
): Promise<Coding> {
  const [codec, code] = [await track.getCodec(), String(await track.getInternalCodecId())];
  if (code === 'alac') return alacCoding(boxes.extension('alac')?.subarray(4) ?? Buffer.alloc(0));
  if (code === 'samr' || code === 'sawb') return amrCoding(code === 'samr' ? 'narrow' : 'wide');
  if (codec === 'mp3' || /^(\.mp[12]|ms\0[PU])$/.test(code)) return mpegCoding(first.data);
  if (codec === 'aac') return aacCoding(await descriptionOf(track), first.data);
  if (codec === 'opus') return opusCoding(await descriptionOf(track));
  if (codec === 'vorbis') return vorbisCoding(await descriptionOf(track));
  if (codec === 'flac') return flacCoding(await descriptionOf(track));
  const pcm = await pcmIn(track, codec ?? '');
  if (!pcm) throw foreignCodec(code);
  return pcm;
}

/** iTunes' tag is hexadecimal fields, of which the second is the priming and the fourth the length. */
function itunesWindow(tag: unknown, framesPerTick: number): Window | undefined {
  const fields = typeof tag === 'string' ? tag.trim().split(/\s+/) : [];
  const [, firstFrame = 0, , frameCount = 0] = fields.map((field) =>
    Math.round(Number.parseInt(field, 16) * framesPerTick),
  );
  return fields.length > 3 && firstFrame >= 0 ? { firstFrame, frameCount } : undefined;
}

/** Programs that cut or join files leave the tag behind. Then only its priming still holds. */
function trimmedByTag(whole: Window, tag: Window, endFrame: number, packetFrames: number): Window {
  const { firstFrame, frameCount } = tag;
  const spareFrames = endFrame - firstFrame - frameCount;
  if (frameCount > 0 && spareFrames >= 0 && spareFrames < MAX_PADDING_PACKETS * packetFrames)
    return tag;
  if (firstFrame >= Math.min(MAX_PRIMING_FRAMES, whole.frameCount)) return whole;
  return { firstFrame, frameCount: whole.frameCount - firstFrame };
}

/** `endFrame` is where the media ends. Pauses are left out. */
function editWindows(
  { edits, tickSeconds }: TrackBoxes,
  { rate, codec, delayFrames = 0 }: Coding,
  first: EncodedPacket,
  endFrame: number,
): Window[] {
  const heard = edits.filter(({ startSeconds }) => startSeconds >= 0);
  const [opening] = heard;
  if (!opening) return [];
  // mediabunny has shifted its timestamps by the first edit, and by the pauses before it.
  const pauseSeconds = edits
    .slice(0, edits.indexOf(opening))
    .reduce((sum, edit) => sum + edit.seconds, 0);
  const firstSeconds = first.timestamp + opening.startSeconds - pauseSeconds;
  // The first packet of Vorbis is given time, but has no sound.
  const originSeconds = firstSeconds + (codec === 'vorbis' ? first.duration : 0);
  return heard.map(({ startSeconds, seconds }) => {
    const firstFrame =
      Math.max(0, Math.round((startSeconds - originSeconds) * rate)) || delayFrames;
    const [stated, rest] = [Math.round(seconds * rate), endFrame - firstFrame];
    const reachesEnd = seconds === 0 || stated > rest - tickSeconds * rate;
    return { firstFrame, frameCount: reachesEnd ? rest : stated };
  });
}

export async function readMp4(source: ByteSource, stream?: number): Promise<Header> {
  const movie = movieBox(source);
  const input = openInput(source, [MP4, QTFF]);
  const readTrack = async (track: InputAudioTrack): Promise<Header> => {
    const code = String(await track.getInternalCodecId());
    if (code === 'enca' || code === 'drms') throw foreignCodec(code);
    const boxes = readTrackBoxes(source, movie, track.id);
    const sink = new EncodedPacketSink(track);
    const first = await sink.getFirstPacket();
    if (!first) throw new FormatError('its sound track is empty');
    const coding = await codingOf(track, boxes, first);
    checkLimits(coding);
    const { rate, channelCount, delayFrames = 0 } = coding;
    const last = await lastPacket(sink, first);
    const packetCount = boxes.packetCount() ?? last.sequenceNumber + 1;
    const { timeline, clock, lastFrames, ...counted } = await measureTimeline(
      sink,
      coding,
      [first, last],
      packetCount,
    );
    const { gaps } = clock.finish(0);
    const frameCount = withGaps(gaps, counted.frameCount);

    // A lossy codec's last packet is padded, and its duration says how much of it counts.
    const isPadded = coding.bits === undefined && last.duration > 0;
    const padding = isPadded ? Math.max(0, lastFrames - Math.round(last.duration * rate)) : 0;
    const edited = editWindows(boxes, coding, first, frameCount - padding);
    const tag = (await input.getMetadataTags()).raw?.iTunSMPB;
    const itunes =
      coding.codec === 'aac' && itunesWindow(tag, rate / (await track.getTimeResolution()));
    const isUntrimmed = edited.length <= 1 && !edited[0]?.firstFrame;
    const whole = { firstFrame: delayFrames, frameCount: frameCount - delayFrames };
    const [opening = whole, ...later] = edited;
    const start =
      itunes && isUntrimmed ? trimmedByTag(opening, itunes, frameCount, lastFrames) : opening;
    const windows = [start, ...later];

    const statedEnd = await track.getDurationFromMetadata();
    const isCut = [...boxesIn(source)].some(
      ({ type, endOffset }) => (type === 'mdat' || type === 'moof') && endOffset > source.size,
    );
    const statedSeconds = (statedEnd ?? last.timestamp + last.duration) - first.timestamp;
    const { warnings } = clock.finish(start.firstFrame);
    if (isCut) warnings.push(CUT_SHORT);
    if (warnings.length === 0) warnings.push(...lengthWarning(statedSeconds, frameCount / rate));
    const tags = orWarn(warnings, () => mp4Tagging(source).tags) ?? {};
    const order =
      coding.codec === 'pcm' &&
      orWarn(warnings, () => statedOrder(boxes, channelCount, tags.software));
    const ordered = { ...coding, ...order };
    const table = evenTableOf(source, boxes, coding, timeline, last);
    const { usualFrames } = timeline;
    const isQuickTime = (await input.getFormat()) === QTFF || source.ascii(4, 4) !== 'ftyp';
    return {
      container: isQuickTime ? 'QuickTime' : source.ascii(8, 2) === '3g' ? '3GP' : 'MP4',
      audio: table
        ? trackAudio('mp4-table', ordered, windows, { table, usualFrames, gaps })
        : trackAudio('mp4', ordered, windows, { trackId: track.id, timeline, gaps }),
      metadata: { ...NO_METADATA, tags, channelMask: ordered.channelMask },
      warnings,
    };
  };
  return readStream(input, stream, readTrack).finally(() => input.dispose());
}

/** In a file that is cut short, it is the last that is there. */
async function lastPacket(sink: EncodedPacketSink, first: EncodedPacket): Promise<EncodedPacket> {
  const stated = await sink.getPacket(Number.POSITIVE_INFINITY);
  if (stated) return stated;
  let [last, low, high] = [first, first.timestamp, first.timestamp + MAX_SECONDS];
  while (high - low > 1e-5) {
    const middle = (low + high) / 2;
    const packet = await sink.getPacket(middle);
    if (packet) [last, low] = [packet, middle];
    else high = middle;
  }
  return last;
}
