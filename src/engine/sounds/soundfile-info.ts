import { countOf, formatClock, formatNumber } from '../../score/literals.ts';
import { maskNames } from '../../soundfile/base/channels.ts';
import type { Broadcast, Cue, Loop, Metadata } from '../../soundfile/base/metadata.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';

export interface SoundfileInfo extends Metadata {
  readonly path: string;
  readonly container: string;
  readonly encoding: string;
  readonly rate: number;
  readonly channelCount: number;
  readonly frameCount: number;
  readonly seconds: number;
  /** Only a file with several sound tracks has these: which is described, of how many. */
  readonly stream?: number;
  readonly streamCount?: number;
  readonly warnings: readonly string[];
}

type Row = [heading: string, value: string];

export function infoOf(sound: Soundfile): SoundfileInfo {
  const { path, container, encoding, rate, channelCount, frameCount, metadata, warnings } = sound;
  const shape = { rate, channelCount, frameCount, seconds: frameCount / rate };
  const streams = sound.streamCount && { stream: sound.stream, streamCount: sound.streamCount };
  return { path, container, encoding, ...shape, ...(streams || {}), ...metadata, warnings };
}

function describeCue({ frame, frameCount, label, note }: Cue, rate: number): string {
  const end = frameCount && `to ${formatClock((frame + frameCount) / rate)}`;
  const parts = [formatClock(frame / rate), end, label && `"${label}"`, note && `(${note})`];
  return parts.filter(Boolean).join(' ');
}

function describeLoop({ firstFrame, frameCount, mode, playCount }: Loop): string {
  const times = playCount > 0 ? `, ${countOf(playCount, 'time')}` : '';
  return `frames ${firstFrame} to ${firstFrame + frameCount - 1}, ${mode}${times}`;
}

function broadcastRows(bext: Broadcast, rate: number): Row[] {
  return [
    ['description', bext.description],
    ['originator', `${bext.originator} ${bext.originatorReference}`],
    ['originated', `${bext.originationDate} ${bext.originationTime}`],
    ['time stamp', formatClock(bext.timeReference / rate)],
    ['UMID', bext.umid],
    ['history', bext.codingHistory],
  ];
}

/** Its format and metadata, for people. */
export function describeSoundfile(info: SoundfileInfo): Row[] {
  const { container, encoding, rate, tags, cues, sampler, broadcast, speakers, laserBoy } = info;
  const angles = speakers?.map(({ azimuth, elevation }) =>
    elevation ? `${azimuth}° (${elevation}° up)` : `${azimuth}°`,
  );
  const rows: Row[] = [
    ['format', encoding.endsWith(container) ? encoding : `${container}, ${encoding}`],
    ['stream', info.streamCount ? `${info.stream} of ${info.streamCount} sound tracks` : ''],
    ['layout', maskNames(info.channelMask ?? 0).join(' ')],
    ['speakers', angles?.join(', ') ?? ''],
    ['LaserBoy', laserBoy?.signals.join(', ') ?? ''],
    ...Object.entries(tags),
    ...(broadcast ? broadcastRows(broadcast, rate) : []),
    ['tempo', info.bpm ? `${info.bpm} BPM` : ''],
    ['root note', sampler ? formatNumber(sampler.rootNote, 2) : ''],
    ...(sampler?.loops ?? []).map((loop): Row => ['loop', describeLoop(loop)]),
    ...cues.map((cue): Row => ['cue', describeCue(cue, rate)]),
  ];
  return rows
    .map(([heading, value]): Row => [heading, value.replace(/\s+/g, ' ').trim()])
    .filter(([, value]) => value);
}
