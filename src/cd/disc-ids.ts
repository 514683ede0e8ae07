/** The names under which public databases know a disc. All come from its table of contents. */
import { createHash } from 'node:crypto';
import { FIRST_PREGAP_SECTORS, SECTORS_PER_SECOND } from './address.ts';
import { type Disc, isAudio, leadOutOf, MAX_TRACKS } from './disc.ts';
import { FIRST_SESSION_GAP_SECTORS } from './sessions.ts';

export interface DiscIds {
  readonly musicbrainzId: string;
  readonly freedbId: string;
  readonly accurateRipId: string;
  /** Where to add the disc to MusicBrainz. */
  readonly submissionUrl: string;
}

const hex = (value: number, digits: number): string =>
  (value >>> 0).toString(16).padStart(digits, '0');
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** First track, last track, lead-out and starts. The data at the end of a CD-Extra is left out. */
function musicbrainzToc(disc: Disc): number[] {
  const { tracks } = disc;
  const count = tracks.findLastIndex(isAudio) + 1 || tracks.length;
  const data = tracks[count];
  const endLba = data ? data.startLba - FIRST_SESSION_GAP_SECTORS : leadOutOf(disc);
  const lbas = [endLba, ...tracks.slice(0, count).map(({ startLba }) => startLba)];
  const first = tracks[0]?.number ?? 1;
  return [first, first + count - 1, ...lbas.map((lba) => lba + FIRST_PREGAP_SECTORS)];
}

function musicbrainzId([first = 0, last = 0, leadOut = 0, ...starts]: readonly number[]): string {
  const slots = Array.from({ length: MAX_TRACKS }, (_, index) => starts[index + 1 - first] ?? 0);
  const text = hex(first, 2) + hex(last, 2) + [leadOut, ...slots].map((at) => hex(at, 8)).join('');
  const digest = createHash('sha1').update(text.toUpperCase()).digest('base64');
  return digest.replaceAll('+', '.').replaceAll('/', '_').replaceAll('=', '-');
}

function freedbId(disc: Disc): string {
  const secondsAt = (lba: number): number =>
    Math.floor((lba + FIRST_PREGAP_SECTORS) / SECTORS_PER_SECOND);
  const starts = disc.tracks.map(({ startLba }) => secondsAt(startLba));
  const digitSum = sum([...starts.join('')].map(Number));
  const length = secondsAt(leadOutOf(disc)) - (starts[0] ?? 0);
  return hex(((digitSum % 255) << 24) | (length << 8) | starts.length, 8);
}

/** Audio tracks weigh from 1 even after a data track, as in Exact Audio Copy. */
function accurateRipId(disc: Disc): string {
  const lbas = [...disc.tracks.filter(isAudio).map(({ startLba }) => startLba), leadOutOf(disc)];
  const weighted = sum(lbas.map((lba, index) => Math.max(lba, 1) * (index + 1)));
  const count = String(lbas.length - 1).padStart(3, '0');
  return [count, hex(sum(lbas), 8), hex(weighted, 8), freedbId(disc)].join('-');
}

export function discIds(disc: Disc): DiscIds {
  const toc = musicbrainzToc(disc);
  const id = musicbrainzId(toc);
  return {
    musicbrainzId: id,
    freedbId: freedbId(disc),
    accurateRipId: accurateRipId(disc),
    submissionUrl: `https://musicbrainz.org/cdtoc/attach?id=${id}&tracks=${toc[1]}&toc=${toc.join('+')}`,
  };
}
