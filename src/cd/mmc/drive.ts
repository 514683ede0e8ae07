import { QrtError } from '../../system/errors.ts';
import { clock, type Patience, retry } from './patience.ts';
import {
  be16,
  be32,
  cdbOf,
  KILOBYTES_AT_SPEED_1,
  OP,
  type ScsiCommand,
  type Transport,
} from './protocol.ts';
import { DriveError, hasSense, isBusy, isNews, SENSE, senseCode, unlessRefused } from './sense.ts';

export const LONG_TIMEOUT_MS = 200_000;
const READY_TIMEOUT_MS = 60_000;
const NEWS_TIMEOUT_MS = 2000;
const MAX_BUS_ERRORS = 8;
const MAX_WRITE_POLL_MS = 25;
const MAX_REPLY_BYTES = 0xfffe;
const RECOVERED_KEY = 1;

/** A CD drive's commands. Each `action` completes "cannot" in a message. */
export class Drive {
  constructor(
    readonly name: string,
    private readonly transport: Transport,
    /** For an image: what is odd about it, and its files, which nothing may replace. */
    readonly warnings: readonly string[] = [],
    readonly sourcePaths: readonly string[] = [],
  ) {}

  close(): Promise<void> {
    return this.transport.close();
  }

  async run(action: string, command: ScsiCommand): Promise<Buffer> {
    const { data, sense } = await this.transport.execute(command);
    const code = sense && senseCode(sense);
    if (code === undefined || code >> 16 === RECOVERED_KEY) return data;
    throw new DriveError(`${action} (${this.name})`, code);
  }

  /** A reply that is cut short is filled out with zeros. */
  async ask(
    action: string,
    opcode: number,
    fields: Record<number, number | number[]>,
    byteCount: number,
  ): Promise<Buffer> {
    const cdb = cdbOf(opcode, { ...fields, 7: be16(byteCount) });
    return Buffer.concat([await this.run(action, { cdb, readBytes: byteCount })], byteCount);
  }

  /** For replies that start with their own length. Some drives fail if asked for more. */
  async askSized(action: string, opcode: number, fields: Record<number, number>): Promise<Buffer> {
    const byteCount = (await this.ask(action, opcode, fields, 8)).readUInt16BE() + 2;
    const { maxTransferBytes = MAX_REPLY_BYTES } = this.transport;
    const even = Math.min(MAX_REPLY_BYTES, maxTransferBytes, byteCount + (byteCount % 2));
    return (await this.ask(action, opcode, fields, even)).subarray(0, byteCount);
  }

  readToc(format: number): Promise<Buffer> {
    return this.askSized('read the table of contents', OP.readToc, {
      2: format,
      6: Number(format === 2),
    });
  }

  /** Without the header and block descriptors, and at least two bytes long. */
  async readModePage(code: number): Promise<Buffer> {
    const reply = await this.askSized("read the drive's settings", OP.modeSense, { 2: code });
    const page = reply.subarray(reply.length < 8 ? 8 : 8 + reply.readUInt16BE(6));
    return Buffer.concat([page], (page[1] ?? 0) + 2);
  }

  /** Rides out a drive that is spinning up, or has news of a new disc. */
  async waitUntilReady(signal?: AbortSignal): Promise<void> {
    await retry({ timeoutMs: READY_TIMEOUT_MS, signal }, hasSense(isBusy, isNews), async () => {
      signal?.throwIfAborted();
      await this.run('use the disc', { cdb: cdbOf(OP.testUnitReady) }).catch(async (error) => {
        if (error instanceof DriveError && error.sense === SENSE.needsStart)
          await this.startStop('start');
        throw error;
      });
    });
  }

  /** Sends the command again for as long as the drive is busy. */
  runWhenFree(action: string, command: ScsiCommand, patience: Patience): Promise<Buffer> {
    return retry(patience, hasSense(isBusy), () => this.run(action, command));
  }

  /**
   * Runs a command that returns at once, and waits for its work. TEST UNIT READY alone can lie.
   * A drive that is not ready, and gives no cause for `noCauseMs`, is taken to have finished.
   */
  async runToEnd(
    action: string,
    cdb: Buffer,
    { noCauseMs = Infinity, ...patience }: Patience & { noCauseMs?: number },
  ): Promise<void> {
    const isPassing = hasSense(isBusy, (sense) => sense === SENSE.discChanged);
    const timeoutMs = Math.min(LONG_TIMEOUT_MS, patience.timeoutMs);
    await retry({ ...patience, timeoutMs }, isPassing, () =>
      this.run(action, { cdb, timeoutMs: LONG_TIMEOUT_MS }),
    );
    const information = { cdb: cdbOf(OP.readDiscInformation, { 7: be16(34) }), readBytes: 34 };
    let lastCauseMs = clock.nowMs();
    await retry(patience, isPassing, async () => {
      try {
        await this.run(action, { cdb: cdbOf(OP.testUnitReady) });
        await this.run(action, information);
      } catch (error) {
        if (!hasSense((sense) => sense === SENSE.notReady)(error)) lastCauseMs = clock.nowMs();
        if (clock.nowMs() - lastCauseMs < noCauseMs) throw error;
      }
    });
  }

  /** After a full buffer, or damage on the cable, the same blocks are sent again. */
  async write(lba: number, count: number, dataOut: Buffer, signal?: AbortSignal): Promise<void> {
    const patience = { timeoutMs: LONG_TIMEOUT_MS, maxPauseMs: MAX_WRITE_POLL_MS, signal };
    const blockBytes = dataOut.length / count;
    for (const [first, partCount] of this.transfers(count, blockBytes)) {
      const command = {
        cdb: cdbOf(OP.write, { 2: be32(lba + first), 7: be16(partCount) }),
        dataOut: dataOut.subarray(first * blockBytes, (first + partCount) * blockBytes),
        timeoutMs: LONG_TIMEOUT_MS,
      };
      let busErrors = 0;
      const isBusError = (sense: number): boolean =>
        sense === SENSE.busCrc && ++busErrors <= MAX_BUS_ERRORS;
      await retry(patience, hasSense(isBusy, isBusError), () =>
        this.run(`write sector ${lba + first}`, command),
      );
    }
  }

  /** `undefined` if the sectors cannot be read, or not in this way. */
  async readCd(
    lba: number,
    count: number,
    shape: { isAudio: boolean; fields: number; subchannel?: number; sectorBytes: number },
  ): Promise<Buffer | undefined> {
    const { isAudio, fields, subchannel = 0, sectorBytes } = shape;
    const parts: Buffer[] = [];
    for (const [first, partCount] of this.transfers(count, sectorBytes)) {
      const cdb = cdbOf(OP.readCd, {
        1: isAudio ? 4 : 0,
        2: be32(lba + first),
        7: be16(partCount),
        9: [fields, subchannel],
      });
      const readBytes = partCount * sectorBytes;
      const data = await unlessRefused(
        retry({ timeoutMs: READY_TIMEOUT_MS }, hasSense(isBusy), () =>
          this.run(`read sector ${lba + first}`, { cdb, readBytes }),
        ),
      );
      if (data?.length !== readBytes) return undefined;
      parts.push(data);
    }
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  }

  async setLocked(isLocked: boolean): Promise<void> {
    const cdb = cdbOf(OP.preventAllow, { 4: Number(isLocked) });
    await unlessRefused(this.run(isLocked ? 'lock the tray' : 'unlock the tray', { cdb }));
  }

  /** However `work` ends, the tray is unlocked. */
  async whileLocked<T>(work: () => Promise<T>): Promise<T> {
    await this.setLocked(true);
    try {
      return await work();
    } finally {
      // The first try may only collect a drive's news of a reset.
      await this.setLocked(false)
        .catch(() => this.setLocked(false))
        .catch(() => undefined);
    }
  }

  async startStop(action: 'stop' | 'start' | 'eject' | 'load'): Promise<void> {
    const cdb = cdbOf(OP.startStop, { 4: ['stop', 'start', 'eject', 'load'].indexOf(action) });
    await this.run(`${action} the disc`, { cdb, timeoutMs: READY_TIMEOUT_MS });
  }

  async eject(): Promise<void> {
    const despiteNews = (attempt: () => Promise<void>): Promise<void> =>
      retry({ timeoutMs: NEWS_TIMEOUT_MS }, hasSense(isNews), attempt);
    await despiteNews(() => this.setLocked(false)).catch(() => undefined);
    await despiteNews(() => this.startStop('eject'));
  }

  /** In multiples of real time. One that is left out is the drive's fastest. */
  async setSpeed({ read, write }: { read?: number; write?: number }): Promise<boolean> {
    const kilobytes = (speed?: number): number[] =>
      be16(speed ? speed * KILOBYTES_AT_SPEED_1 : 0xffff);
    const cdb = cdbOf(OP.setSpeed, { 2: kilobytes(read), 4: kilobytes(write) });
    return Boolean(await unlessRefused(this.run('set the speed', { cdb })));
  }

  /** Divides blocks among as few commands as the transport allows. */
  private *transfers(count: number, blockBytes: number): Generator<[first: number, count: number]> {
    const { maxTransferBytes = Infinity } = this.transport;
    const fitting = Math.max(1, Math.floor(maxTransferBytes / blockBytes));
    // Linux's ATAPI driver gives up DMA for a transfer that is not a multiple of 16 bytes.
    const step = [1, 2, 4, 8].find((each) => (each * blockBytes) % 16 === 0) ?? 16;
    const most = fitting - (fitting % step) || fitting;
    for (let first = 0; first < count; first += most) yield [first, Math.min(most, count - first)];
  }
}

export function unreadableReply(drive: Drive, what: string): QrtError {
  return new QrtError(`${drive.name} gave ${what} that makes no sense`);
}
