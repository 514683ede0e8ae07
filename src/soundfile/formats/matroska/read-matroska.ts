import { EncodedPacketSink, type InputAudioTrack, MATROSKA, WEBM } from 'mediabunny';
import type { SampleFormat } from '../../../system/addon-types.ts';
import { type ByteSource, FormatError } from '../../base/byte-source.ts';
import {
  A_LAW,
  CUT_SHORT,
  checkLimits,
  DAMAGED,
  floatFormat,
  type Header,
  integerFormat,
  MU_LAW,
  unsupportedCodec,
} from '../../base/header.ts';
import { NO_METADATA, orWarn } from '../../base/metadata.ts';
import { aacCoding } from '../../codecs/aac.ts';
import { alacCoding } from '../../codecs/alac.ts';
import { noLandmarks, noteLandmark } from '../../codecs/landmarks.ts';
import { pcmCoding } from '../../codecs/pcm.ts';
import {
  amrCoding,
  type Coding,
  flacCoding,
  frameCounterOf,
  mpegCoding,
  opusCoding,
  vorbisCoding,
} from '../../packets/coding.ts';
import { withGaps } from '../../packets/gaps.ts';
import { descriptionOf, openInput } from '../../packets/media-input.ts';
import { lengthWarning, trackAudio, type Window } from '../../packets/packet-track.ts';
import { readStream } from '../../packets/sound-tracks.ts';
import { TrackClock } from '../../packets/track-clock.ts';
import { matroskaTagging } from '../../tags/matroska-tags.ts';
import { BlockWalk, readTrackDetails, type TrackDetails } from './matroska-blocks.ts';

const MAX_WINDOWS = 1000;
const MAX_LAST_PACKET_SECONDS = 2;
/** Codecs that Matroska has no name for go by their format tags in WAV. */
const WAV_CODECS: Readonly<Record<number, string>> = {
  1: 'A_PCM/INT/LIT',
  3: 'A_PCM/FLOAT/IEEE',
  6: 'A-law',
  7: 'µ-law',
  56: 'AMR',
  80: 'A_MPEG/L2',
  85: 'A_MPEG/L3',
  87: 'AMR',
  88: 'AMR-WB',
};
const FOREIGN: Readonly<Record<string, string>> = {
  A_AC3: 'Dolby AC-3',
  A_EAC3: 'Dolby E-AC-3',
  A_DTS: 'DTS',
  A_TRUEHD: 'Dolby TrueHD',
  A_TTA1: 'True Audio',
  A_WAVPACK4: 'WavPack in Matroska',
};

async function codingOf(
  track: InputAudioTrack,
  { config, bits }: TrackDetails,
  first: Uint8Array,
): Promise<Coding> {
  const stated = String(await track.getInternalCodecId());
  const isWav = stated === 'A_MS/ACM' && config.length >= 2;
  const id = (isWav && WAV_CODECS[config.readUInt16LE()]) || stated;
  if (id.startsWith('A_AAC')) return aacCoding(await descriptionOf(track), first);
  if (id.startsWith('A_MPEG/')) return mpegCoding(first);
  if (id.startsWith('AMR')) return amrCoding(id === 'AMR' ? 'narrow' : 'wide');
  if (id === 'A_OPUS') return opusCoding(await descriptionOf(track));
  if (id === 'A_VORBIS') return vorbisCoding(await descriptionOf(track));
  if (id === 'A_FLAC') return flacCoding(config);
  if (id === 'A_ALAC') return alacCoding(config);
  const whole = (bigEndian: boolean) =>
    integerFormat(bits / 8, bigEndian, bits === 8 ? 'unsigned' : 'signed');
  const formats: Record<string, () => SampleFormat> = {
    'A_PCM/INT/LIT': () => whole(false),
    'A_PCM/INT/BIG': () => whole(true),
    'A_PCM/FLOAT/IEEE': () => floatFormat(bits / 8, false),
    'A-law': () => A_LAW,
    'µ-law': () => MU_LAW,
  };
  const format = Object.hasOwn(formats, id) && formats[id]?.();
  if (!format) throw unsupportedCodec(Object.hasOwn(FOREIGN, id) ? `${FOREIGN[id]}` : `"${id}"`);
  return pcmCoding(format, await track.getSampleRate(), await track.getNumberOfChannels());
}

function countPackets(walk: BlockWalk, coding: Coding, delayFrames: number, tickSeconds: number) {
  const [landmarks, framesOf] = [noLandmarks(), frameCounterOf(coding)];
  const clock = new TrackClock(coding.rate, tickSeconds);
  const counted: Window[] = [];
  let [firstFrame, endFrame, blockOffset] = [delayFrames, 0, -1];
  const endWindow = (paddingSeconds: number): void => {
    const paddingFrames = Math.round(paddingSeconds * coding.rate);
    counted.push({ firstFrame, frameCount: endFrame - paddingFrames - firstFrame });
    firstFrame = Math.max(firstFrame, endFrame);
  };
  walk.onPadding = (seconds) => seconds > 0 && counted.length < MAX_WINDOWS && endWindow(seconds);
  let previous: Uint8Array | undefined;
  for (let packet = walk.next(); packet; packet = walk.next()) {
    const packetFrames = framesOf(packet, previous);
    if (walk.blockOffset !== blockOffset) {
      clock.note(endFrame, walk.blockTicks * tickSeconds * coding.rate, packetFrames);
      noteLandmark(landmarks, walk.blockOffset, endFrame + packetFrames, false);
    }
    endFrame += packetFrames;
    blockOffset = walk.blockOffset;
    previous = packet;
  }
  endWindow(0);
  const { gaps, warnings } = clock.finish(delayFrames);
  const windows = counted.map((window) => {
    const first = withGaps(gaps, window.firstFrame);
    const end = withGaps(gaps, window.firstFrame + window.frameCount);
    return { firstFrame: first, frameCount: end - first };
  });
  const heardFrames = windows.reduce((sum, { frameCount }) => sum + frameCount, 0);
  return { landmarks, gaps, warnings, windows, seconds: heardFrames / coding.rate };
}

export async function readMatroska(source: ByteSource, stream?: number): Promise<Header> {
  const input = openInput(source, [WEBM, MATROSKA]);
  /** The stated length is that of the longest track, which ends with a packet of unknown length. */
  const checkLength = async (track: InputAudioTrack, seconds: number): Promise<string[]> => {
    const stated = await track.getDurationFromMetadata();
    if (!stated || lengthWarning(stated, seconds).length === 0) return [];
    const first = await new EncodedPacketSink(track).getFirstPacket({ metadataOnly: true });
    const end = (first?.timestamp ?? 0) + seconds;
    if ((await input.getTracks()).length === 1 || end > stated) return lengthWarning(stated, end);
    return stated - (await input.computeDuration()) > MAX_LAST_PACKET_SECONDS ? [CUT_SHORT] : [];
  };
  const readTrack = async (track: InputAudioTrack): Promise<Header> => {
    const details = readTrackDetails(source, track.id);
    const { number, strippedBytes, delaySeconds } = details;
    const first = new BlockWalk(source, details).next();
    if (!first) throw new FormatError('its sound track is empty');
    const coding = await codingOf(track, details, first);
    checkLimits(coding);
    // The delay of Vorbis is its first packet, which gives no frames.
    const statedDelay =
      coding.codec === 'vorbis' ? 0 : Math.round((delaySeconds ?? 0) * coding.rate);
    const walk = new BlockWalk(source, details);
    const { landmarks, gaps, windows, seconds, ...timing } = countPackets(
      walk,
      coding,
      coding.delayFrames || statedDelay,
      details.tickSeconds,
    );
    const warnings = walk.isDamaged
      ? [DAMAGED]
      : walk.isCutShort
        ? [CUT_SHORT, ...timing.warnings]
        : timing.warnings.length > 0
          ? timing.warnings
          : await checkLength(track, seconds);
    const { channelMask } = coding;
    return {
      container: (await input.getFormat()) === WEBM ? 'WebM' : 'Matroska',
      audio: trackAudio('matroska', coding, windows, {
        track: { number, strippedBytes },
        landmarks,
        gaps,
      }),
      metadata: {
        ...NO_METADATA,
        tags: orWarn(warnings, () => matroskaTagging(source, number).tags) ?? {},
        channelMask,
      },
      warnings,
    };
  };
  return readStream(input, stream, readTrack).finally(() => input.dispose());
}
