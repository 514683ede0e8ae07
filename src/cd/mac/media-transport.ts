/** Reads a disc through its node in /dev, which macOS makes only while the disc is in. */
import { type FileHandle, open } from 'node:fs/promises';
import { getSystemErrorName } from 'node:util';
import { addon } from '../../system/addon.ts';
import { causeOf, codeOf, type QrtError } from '../../system/errors.ts';
import { DRIVE_FAULTS, transportError, whenFree } from '../mmc/pass-through.ts';
import { OP, type ScsiCommand, type ScsiReply, type Transport } from '../mmc/protocol.ts';
import { SENSE, senseBytes } from '../mmc/sense.ts';
import { mediaIoctlOf } from './media-ioctls.ts';

const NEEDS_ACCESS =
  'permission denied; in System Settings > Privacy & Security > Files and Folders, allow Removable Volumes for QRt or your terminal';
const CAUSES: Readonly<Record<string, string>> = {
  EACCES: NEEDS_ACCESS,
  EPERM: NEEDS_ACCESS,
  EBUSY: DRIVE_FAULTS.inUseOnMac,
  ENOTTY: 'it is not a CD',
  ENODEV: DRIVE_FAULTS.unplugged,
  ETIMEDOUT: DRIVE_FAULTS.timedOut,
};
/** The kernel keeps the drive's own reason to itself. Any other errno is a failure to read. */
const SENSES: Readonly<Record<string, number>> = {
  ENXIO: SENSE.noDisc,
  EINVAL: SENSE.badField,
  ENOTSUP: SENSE.badField,
};

const NO_DATA = Buffer.alloc(0);
const refusal = (sense: number): ScsiReply => ({ data: NO_DATA, sense: senseBytes(sense) });

export class MediaTransport implements Transport {
  private file: FileHandle | undefined;

  /** `findNode` gives the disc's node, as /dev/disk4, if there is a disc. */
  constructor(
    private readonly name: string,
    private readonly findNode: () => Promise<string | undefined>,
  ) {}

  /** The next command opens the node again. */
  async close(): Promise<void> {
    const { file } = this;
    this.file = undefined;
    await file?.close();
  }

  async execute(command: ScsiCommand): Promise<ScsiReply> {
    const call = mediaIoctlOf(command);
    if (!call) return refusal(SENSE.unknownCommand);
    this.file ??= await whenFree(() => this.open());
    if (!this.file) return refusal(SENSE.noDisc);
    const native = addon();
    const { error, argument, data } = await native.sendIoctl({ ...call, descriptor: this.file.fd });
    if (!error) return { data: call.replyOf(Buffer.from(argument), Buffer.from(data)) };
    const code = getSystemErrorName(-error);
    // A drive may forbid a change of speed, and still read.
    if (CAUSES[code] && command.cdb[0] !== OP.setSpeed) throw this.failure(code);
    return refusal(SENSES[code] ?? SENSE.unreadable);
  }

  private failure(code = '', cause: string = code): QrtError {
    return transportError(this.name, CAUSES[code] ?? cause);
  }

  private async open(): Promise<FileHandle | undefined> {
    const node = await this.findNode();
    if (!node) return undefined;
    return open(node.replace(/\/(disk\d+)$/, '/r$1'), 'r').catch((error) => {
      if (codeOf(error) === 'ENOENT' || codeOf(error) === 'ENXIO') return undefined;
      throw this.failure(codeOf(error), causeOf(error));
    });
  }
}
