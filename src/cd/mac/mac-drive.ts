/** A drive on macOS. Its disc is read through a transport; all else is asked of `drutil`. */
import { existsSync } from 'node:fs';
import { QrtError } from '../../system/errors.ts';
import { lbaOf } from '../address.ts';
import { fromControl, isAudio } from '../disc.ts';
import { Drive } from '../mmc/drive.ts';
import type { Capabilities, Medium } from '../mmc/drive-facts.ts';
import { TOC_FORMAT } from '../mmc/protocol.ts';
import { DriveError, SENSE } from '../mmc/sense.ts';
import { readAudio } from '../rip/audio-passes.ts';
import { type DriveStatus, listDriveNumbers, parseInfo, parseStatus, runDrutil } from './drutil.ts';
import { MediaTransport } from './media-transport.ts';

/** drutil's own number, or the node of a disc in a drive that drutil does not list. */
type Place = { readonly number: number } | { readonly node: string };

const TOC_ENTRY_BYTES = 8;

export const isMac = (): boolean => process.platform === 'darwin';

export async function macDriveNames(): Promise<string[]> {
  return (await listDriveNumbers()).map((number) => `drive${number}`);
}

async function statusOf(place: Place): Promise<DriveStatus> {
  if ('node' in place)
    return { ...place, medium: { kind: 'CD-ROM', state: 'complete' }, maxWriteSpeed: 0 };
  const words = ['-drive', String(place.number), 'status'];
  return parseStatus(await runDrutil('ask about the disc', words));
}

async function placeOf(name: string): Promise<Place> {
  const numbers = await listDriveNumbers();
  const named = numbers.find((number) => name.replace(/^drive/, '') === String(number));
  if (named) return { number: named };
  if (!/\/r?disk\d+$/.test(name) || !existsSync(name))
    throw new QrtError(`cannot use ${name}: there is no such drive; "qrt cd drives" lists them`);
  const node = name.replace(/\/r(disk\d+)$/, '/$1');
  for (const number of numbers) if ((await statusOf({ number })).node === node) return { number };
  return { node };
}

/** For extras, whose lack must not keep a drive from being listed or a disc from being erased. */
function ifReadable<T>(attempt: Promise<T>): Promise<T | undefined> {
  return attempt.catch((error) => (error instanceof QrtError ? undefined : Promise.reject(error)));
}

export class MacDrive extends Drive {
  private constructor(
    name: string,
    private readonly place: Place,
  ) {
    super(name, new MediaTransport(name, async () => (await statusOf(place)).node));
  }

  /** `name` is `drive1`, `1`, or a disc's node. */
  static async open(name: string): Promise<MacDrive> {
    return new MacDrive(/^\d+$/.test(name) ? `drive${name}` : name, await placeOf(name));
  }

  status(): Promise<DriveStatus> {
    return statusOf(this.place);
  }

  /** Lets go of the disc first, since drutil needs the drive to itself. */
  async drutil(...[action, words, options]: Parameters<typeof runDrutil>): Promise<string> {
    if ('node' in this.place)
      throw new QrtError(`cannot ${action}: macOS does not list ${this.name} as a CD writer`);
    await this.close();
    const chosen = ['-drive', String(this.place.number), ...words];
    return runDrutil(`${action} (${this.name})`, chosen, options);
  }

  async readCapabilities(): Promise<Capabilities> {
    const report = 'node' in this.place ? '' : await this.drutil('ask about the drive', ['info']);
    const { medium, maxWriteSpeed } = await this.status();
    const isRecorded = medium && medium.state !== 'blank' && medium.kind !== 'not a CD';
    const c2Pointers = Boolean(isRecorded && (await ifReadable(this.readWithPointers())));
    return { ...parseInfo(report), c2Pointers, maxWriteSpeed, burnsThrough: 'drutil' };
  }

  async readMedium(): Promise<Medium> {
    const medium = await this.requireDisc();
    if (medium.kind !== 'CD-RW' || medium.state === 'blank') return medium;
    const atip = await ifReadable(this.readToc(TOC_FORMAT.atip));
    const capacitySectors = atip && atip.length >= 15 ? lbaOf(atip.subarray(12, 15)) : 0;
    return capacitySectors > 0 ? { ...medium, capacitySectors } : medium;
  }

  /** macOS shows a disc only once it is ready. */
  override async waitUntilReady(): Promise<void> {
    await this.requireDisc();
  }

  override async eject(): Promise<void> {
    await this.drutil('eject the disc', ['eject']);
  }

  private async requireDisc(): Promise<Medium> {
    const { medium } = await this.status();
    if (!medium) throw new DriveError(`use the disc (${this.name})`, SENSE.noDisc);
    return medium;
  }

  /** macOS does not say whether a drive has C2 pointers, so they are tried on some audio. */
  private async readWithPointers(): Promise<unknown> {
    const toc = await this.readToc(TOC_FORMAT.plain);
    for (let at = 4; at + 2 * TOC_ENTRY_BYTES <= toc.length; at += TOC_ENTRY_BYTES) {
      if (!isAudio(fromControl(toc.readUInt8(at + 1)))) continue;
      const sector = await readAudio(this, toc.readInt32BE(at + 4), 8, true);
      if (sector) return sector;
    }
    return undefined;
  }
}
