/** Reads a disc once through, to see what state it is in. */
import type { JobControls } from '../../system/job.ts';
import { SECTOR_BYTES, SECTOR_FRAMES, SECTORS_PER_SECOND } from '../address.ts';
import { userDataOf } from '../data-sector.ts';
import { type Disc, isAudio, leadOutOf, type Track } from '../disc.ts';
import type { Drive } from '../mmc/drive.ts';
import { readCapabilities } from '../mmc/drive-state.ts';
import { patiently, WHOLE_SECTOR } from '../mmc/patient-reader.ts';
import { READ_SECTORS } from './audio-passes.ts';
import { AudioSource, readsWithC2 } from './audio-source.ts';
import { wholeTracks } from './span.ts';
import { steadyReader } from './steady-reader.ts';

export interface TrackScan {
  readonly number: number;
  readonly sectorCount: number;
  /** Bytes that C2 pointers call wrong. */
  c2ByteCount: number;
  /** Sectors with such bytes or, in a data track, with a bad EDC. */
  readonly damagedLbas: number[];
  readonly unreadableLbas: number[];
  /** In multiples of real time. */
  speed: number;
}

export interface ScanReport {
  /** Without them, only unreadable audio shows. */
  readonly hasC2Pointers: boolean;
  readonly isClean: boolean;
  readonly tracks: readonly TrackScan[];
}

const bitCount = (nibble: number): number => nibble.toString(2).replaceAll('0', '').length;

/** The faults in each sector, or `undefined` if they cannot all be read. */
async function faultsIn(
  source: AudioSource,
  track: Track,
  lba: number,
  count: number,
): Promise<number[] | undefined> {
  const each = (faultsOf: (at: number) => number): number[] =>
    Array.from({ length: count }, (_, at) => faultsOf(at));
  if (!isAudio(track)) {
    const bytes = await source.reader.read(lba, count, WHOLE_SECTOR);
    return bytes && each((at) => Number(!userDataOf(bytes.subarray(at * SECTOR_BYTES)).isGood));
  }
  const sectors = await source.read(lba, count);
  const flagsOf = (at: number) =>
    sectors?.flags?.subarray(at * SECTOR_FRAMES, (at + 1) * SECTOR_FRAMES);
  return (
    sectors && each((at) => flagsOf(at)?.reduce((sum, nibble) => sum + bitCount(nibble), 0) ?? 0)
  );
}

export async function scanDisc(
  drive: Drive,
  disc: Disc,
  { signal, onProgress, speed }: JobControls & { speed?: number },
): Promise<ScanReport> {
  const { c2Pointers } = await patiently(drive, () => readCapabilities(drive), signal);
  const reader = await steadyReader(drive, disc, { speed, signal });
  const sound = disc.tracks.find(isAudio);
  const hasC2Pointers =
    c2Pointers && (!sound || (await readsWithC2(reader, [sound.startLba, sound.endLba])));
  const tracks: TrackScan[] = [];
  for (const { number, track, firstLba, endLba } of wholeTracks(disc).filter(
    (each) => each.number > 0,
  )) {
    const sectorCount = endLba - firstLba;
    const scan: TrackScan = {
      number,
      sectorCount,
      c2ByteCount: 0,
      damagedLbas: [],
      unreadableLbas: [],
      speed: 0,
    };
    const source = new AudioSource(reader, [firstLba, endLba], hasC2Pointers);
    const look = async (lba: number, count: number): Promise<void> => {
      const faults = await faultsIn(source, track, lba, count);
      if (!faults && count === 1) scan.unreadableLbas.push(lba);
      for (let at = 0; !faults && count > 1 && at < count; at++) await look(lba + at, 1);
      faults?.forEach((faultCount, at) => {
        if (faultCount > 0) scan.damagedLbas.push(lba + at);
        if (isAudio(track)) scan.c2ByteCount += faultCount;
      });
    };
    const startMs = performance.now();
    for (let lba = firstLba; lba < endLba; lba += READ_SECTORS) {
      await look(lba, Math.min(READ_SECTORS, endLba - lba));
      onProgress?.(lba / leadOutOf(disc));
    }
    scan.speed = sectorCount / SECTORS_PER_SECOND / ((performance.now() - startMs) / 1000);
    tracks.push(scan);
  }
  const isClean = tracks.every(
    ({ damagedLbas, unreadableLbas }) => damagedLbas.length + unreadableLbas.length === 0,
  );
  return { hasC2Pointers, isClean, tracks };
}
