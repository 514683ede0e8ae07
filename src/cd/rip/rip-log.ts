import { basename } from 'node:path';
import { formatMsf, SECTOR_FRAMES } from '../address.ts';
import type { Disc } from '../disc.ts';
import { discIds } from '../disc-ids.ts';
import type { Doubt } from './secure-reader.ts';
import type { ReadChoices, TrackResult } from './track-ripper.ts';

const REASONS: Record<Doubt['reason'], string> = {
  unsure: 'the reads never agreed',
  missing: 'unreadable, and written as silence',
  edge: "past the drive's reach, and written as silence",
  quietEdge: "past the drive's reach, and taken to be more of the silence beside it",
  padded: 'moved past the edge of the disc by the offset, and padded with silence',
  adrift: 'may be a few frames early or late',
  badData: 'fails its EDC',
};

export function isDoubtful({ doubts }: TrackResult): boolean {
  return doubts.some(({ reason }) => reason !== 'quietEdge' && reason !== 'padded');
}

export function verdictOf(track: TrackResult, { verify = true }: ReadChoices): string {
  return isDoubtful(track) ? 'DOUBTFUL' : verify || !track.isAudio ? 'verified' : 'not verified';
}

/** Places count from the start of the track. */
export function describeDoubt(
  { firstLba }: TrackResult,
  { firstFrame, frameCount, reason }: Doubt,
): string {
  const first = firstFrame - firstLba * SECTOR_FRAMES;
  const time = formatMsf(Math.floor(first / SECTOR_FRAMES));
  const place =
    reason === 'badData'
      ? `sector ${first / SECTOR_FRAMES}`
      : `frames ${first} to ${first + frameCount - 1}`;
  return `${time}, ${place}: ${REASONS[reason]}`;
}

export function formatRipLog(
  model: string,
  disc: Disc,
  tracks: readonly (TrackResult & { path: string })[],
  choices: ReadChoices,
  lossyName?: string,
  stop?: { readonly cause: string; readonly numbersLeft: readonly number[] },
): string {
  const { musicbrainzId, freedbId, accurateRipId } = discIds(disc);
  const row = (heading: string, value: unknown): string[] =>
    value === undefined ? [] : [`${heading.padEnd(20)}${value}`];
  const doubtful = tracks.filter(isDoubtful).map(({ number }) => number);
  const lines = [
    ...row('Drive', model),
    ...row('Offset', `${choices.offset ?? 0} frames`),
    ...row('Overread', choices.offset ? (choices.overread ? 'yes' : 'no') : undefined),
    ...row('MusicBrainz', musicbrainzId),
    ...row('freedb', freedbId),
    ...row('AccurateRip', accurateRipId),
    ...row('Lossy format', lossyName && `${lossyName}; peaks and checksums are of the disc itself`),
    ...tracks.flatMap((track) => [
      '',
      ...row(`Track ${track.number}`, verdictOf(track, choices)),
      ...row('  file', basename(track.path)),
      ...row('  sectors', `${track.firstLba} to ${track.endLba - 1}`),
      ...row('  peak', track.peak?.toFixed(4)),
      ...row('  CRC-32', track.crc32),
      ...row('  AccurateRip v1', track.accurateRipV1),
      ...row('  AccurateRip v2', track.accurateRipV2),
      ...row('  sectors read', track.sectorsRead),
      ...row('  extra passes', track.rereadCount),
      ...row('  reads cut short', track.interruptionCount || undefined),
      ...row('  slips mended', track.isAudio ? track.shiftCount : undefined),
      ...row('  frames with C2', track.isAudio ? track.c2FrameCount : undefined),
      ...track.doubts.map((doubt) => `  at ${describeDoubt(track, doubt)}`),
    ]),
    ...(doubtful.length > 0 ? ['', `These tracks are in doubt: ${doubtful.join(', ')}`] : []),
    ...(stop ? [''] : []),
    ...row('Not ripped', stop?.numbersLeft.join(', ') || undefined),
    ...row('Stopped', stop?.cause),
  ];
  return `${lines.join('\n')}\n`;
}
