/** Reads on through time-outs, aborted commands and resets. */
import { QrtError } from '../../system/errors.ts';
import { SECTOR_BYTES } from '../address.ts';
import type { Drive } from './drive.ts';
import { READ_FIELDS } from './protocol.ts';
import { interruptionOf } from './sense.ts';

type Shape = Parameters<Drive['readCd']>[2];

export interface PatienceOptions {
  readonly signal?: AbortSignal;
  /** Puts back what a reset undoes. It throws if the reading must not go on. */
  readonly afterReset?: () => Promise<void>;
}

export const WHOLE_SECTOR: Shape = {
  isAudio: false,
  fields: READ_FIELDS.wholeSector,
  sectorBytes: SECTOR_BYTES,
};
/** Many adapters fail, or crawl, unless a transfer is a multiple of 16 bytes. This many sectors are. */
export const ALIGNED_SECTORS = 8;
const ALIGNMENT_BYTES = 16;
const COMMAND_TRIES = 4;
/** Few, since a time-out takes half a minute. */
const READ_TRIES = 2;
const CUT_SHORT = Symbol('cut short');

/** For any command that can be sent twice. It throws the last interruption. */
export async function patiently<T>(
  drive: Drive,
  attempt: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  for (let tries = 1; ; tries++) {
    signal?.throwIfAborted();
    try {
      if (tries > 1) await drive.waitUntilReady(signal);
      return await attempt();
    } catch (error) {
      if (!interruptionOf(error) || tries === COMMAND_TRIES) throw error;
    }
  }
}

export class PatientReader {
  interruptionCount = 0;
  /** Lowered once smaller transfers get through where a larger one did not. */
  private maxSectors = Infinity;
  /** Sectors that hang the drive each time. They are not asked for again. */
  private readonly stalls = new Set<number>();
  private lastGood: { lba: number; isAudio: boolean } | undefined;

  constructor(
    readonly drive: Drive,
    readonly options: PatienceOptions = {},
  ) {}

  /** As `Drive.readCd`, but also `undefined` if every try was cut short. */
  async read(lba: number, count: number, shape: Shape): Promise<Buffer | undefined> {
    if ([...this.stalls].some((at) => at >= lba && at < lba + count)) return undefined;
    const fewest = shape.sectorBytes % ALIGNMENT_BYTES === 0 ? 1 : ALIGNED_SECTORS;
    const most = Math.max(fewest, this.maxSectors);
    if (count > most) return this.readInParts(lba, count, shape, most);
    const bytes = await this.attempt(lba, count, shape, READ_TRIES);
    if (bytes !== CUT_SHORT) return bytes;
    if (count <= fewest) {
      await this.requireAnswer(lba);
      if (count === 1 && !shape.subchannel) this.stalls.add(lba);
      return undefined;
    }
    const fewer = count > ALIGNED_SECTORS ? ALIGNED_SECTORS : count >> 1;
    const joined = await this.readInParts(lba, count, shape, fewer);
    if (joined) this.maxSectors = Math.min(this.maxSectors, fewer);
    return joined;
  }

  private async readInParts(
    lba: number,
    count: number,
    shape: Shape,
    partSectors: number,
  ): Promise<Buffer | undefined> {
    const parts: Buffer[] = [];
    for (let at = 0; at < count; at += partSectors) {
      const part = await this.read(lba + at, Math.min(partSectors, count - at), shape);
      if (!part) return undefined;
      parts.push(part);
    }
    return Buffer.concat(parts);
  }

  private async attempt(
    lba: number,
    count: number,
    shape: Shape,
    maxTries: number,
  ): Promise<Buffer | undefined | typeof CUT_SHORT> {
    const { drive } = this;
    const { signal, afterReset } = this.options;
    for (let tries = 0; tries < maxTries; tries++) {
      signal?.throwIfAborted();
      try {
        const bytes = await drive.readCd(lba, count, shape);
        if (bytes) this.lastGood = { lba, isAudio: shape.isAudio };
        return bytes;
      } catch (error) {
        if (!interruptionOf(error)) throw error;
        this.interruptionCount++;
      }
      // A system often resets a drive to end a time-out, and may keep that news to itself.
      await patiently(drive, () => drive.waitUntilReady(signal), signal);
      if (afterReset) await patiently(drive, afterReset, signal);
    }
    return CUT_SHORT;
  }

  /** Tells a bad place from a drive that has frozen, which would time out at every sector. */
  private async requireAnswer(failedLba: number): Promise<void> {
    if (!this.lastGood) return;
    const shape = { ...WHOLE_SECTOR, fields: READ_FIELDS.userData, isAudio: true };
    const { lba, isAudio } = this.lastGood;
    if ((await this.attempt(lba, 1, isAudio ? shape : WHOLE_SECTOR, COMMAND_TRIES)) !== CUT_SHORT)
      return;
    throw new QrtError(
      `${this.drive.name} stopped answering at sector ${failedLba}; switch it off and on again`,
    );
  }
}
