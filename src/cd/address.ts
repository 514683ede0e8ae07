/** Places on a disc. An LBA counts sectors from the first one that a player can reach. */
import { CD_SECTOR_BYTES, SECTORS_PER_SECOND } from '../soundfile/output-format.ts';

export { SECTORS_PER_SECOND };
export const SECTOR_BYTES = CD_SECTOR_BYTES;
export const FRAME_BYTES = 4;
export const SECTOR_FRAMES = SECTOR_BYTES / FRAME_BYTES;
export const DATA_BYTES = 2048;
/** Every disc has two seconds before LBA 0, which its clock counts. */
export const FIRST_PREGAP_SECTORS = 150;
/** The clock wraps at 100 minutes, so the lead-in's times are in the nineties. */
export const CLOCK_SECTORS = 100 * 60 * SECTORS_PER_SECOND;

/** Minutes, seconds and sectors. */
export type Msf = readonly [number, number, number];

export function toMsf(sectors: number): Msf {
  const seconds = Math.floor(sectors / SECTORS_PER_SECOND);
  return [Math.floor(seconds / 60), seconds % 60, sectors % SECTORS_PER_SECOND];
}

export function fromMsf([minutes = 0, seconds = 0, sectors = 0]: Iterable<number>): number {
  return (minutes * 60 + seconds) * SECTORS_PER_SECOND + sectors;
}

export function clockOf(lba: number): Msf {
  return toMsf((lba + FIRST_PREGAP_SECTORS + CLOCK_SECTORS) % CLOCK_SECTORS);
}

export function lbaOf(clock: Iterable<number>): number {
  return fromMsf(clock) - FIRST_PREGAP_SECTORS;
}

export const twoDigits = (value: number): string => String(value).padStart(2, '0');

export function formatMsf(sectors: number): string {
  return toMsf(sectors).map(twoDigits).join(':');
}

/** `undefined` unless it is `mm:ss:ff`, with seconds below 60 and sectors below 75. */
export function parseMsf(text: string): number | undefined {
  const parts = /^(\d{1,3}):(\d\d?):(\d\d?)$/.exec(text)?.slice(1).map(Number);
  const [, seconds = 60, sectors = 0] = parts ?? [];
  return parts && seconds < 60 && sectors < SECTORS_PER_SECOND ? fromMsf(parts) : undefined;
}

export const MSF_ADVICE = 'a time is mm:ss:ff, with seconds below 60 and sectors below 75';

export const toBcd = (value: number): number => (Math.floor(value / 10) << 4) | (value % 10);
export const fromBcd = (byte: number): number => (byte >> 4) * 10 + (byte & 15);
