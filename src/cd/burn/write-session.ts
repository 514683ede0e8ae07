/** What both ways of writing share: the drive's settings, and a steady feed of sectors. */
import { FIRST_PREGAP_SECTORS, SECTOR_BYTES } from '../address.ts';
import type { SectorReader } from '../image/sector-reader.ts';
import { type Drive, LONG_TIMEOUT_MS, unreadableReply } from '../mmc/drive.ts';
import { be16, cdbOf, OP, PAGE, record } from '../mmc/protocol.ts';
import { DriveError, SENSE } from '../mmc/sense.ts';

/** Old USB bridges fail on more than 32 KiB at a time. */
const MAX_WRITE_BYTES = 32 << 10;
const FIFO_BLOCK_SECTORS = 416;
/** 16 MB: two seconds at 48 times real time. */
const FIFO_BLOCKS = 16;
const IMMEDIATE_SYNC = 0x02;
const PAGE_BYTES_USED = 48;
/** libburn's limits. */
const FINISHING = { timeoutMs: 3_600_000, noCauseMs: 5000 } as const;
/** Time to empty a drive's buffer at the lowest speed. */
const ABANDON_TIMEOUT_MS = 20_000;
const SYNCHRONIZE = cdbOf(OP.synchronize, { 1: IMMEDIATE_SYNC });

/** `page` is as the drive gave it, with changes. */
export async function sendWriteParameters(drive: Drive, page: Buffer): Promise<void> {
  const dataOut = Buffer.concat([Buffer.alloc(8), page]);
  dataOut[8] = PAGE.writeParameters;
  const cdb = cdbOf(OP.modeSelect, { 1: 0x10, 7: be16(dataOut.length) });
  await drive.run('set the drive up for writing', { cdb, dataOut });
}

export interface WriteParameters {
  readonly writeType: number;
  readonly blockType: number;
  readonly control?: number;
  readonly catalog?: string;
  readonly isrc?: string;
}

/** Reads ahead of the laser, so that a slow disk does not starve it. */
export class SectorFifo {
  private readonly waiting: Promise<Buffer>[] = [];

  constructor(
    private readonly reader: SectorReader,
    private nextLba: number,
    private readonly endLba: number,
  ) {
    this.topUp();
  }

  async fill(): Promise<void> {
    await Promise.all(this.waiting);
  }

  /** `undefined` after the last block. */
  async take(): Promise<Buffer | undefined> {
    const block = await this.waiting.shift();
    this.topUp();
    return block;
  }

  private topUp(): void {
    while (this.waiting.length < FIFO_BLOCKS && this.nextLba < this.endLba) {
      const count = Math.min(FIFO_BLOCK_SECTORS, this.endLba - this.nextLba);
      const lba = this.nextLba;
      // One read at a time leaves the other threads of the pool free for the drive.
      const block = Promise.resolve(this.waiting.at(-1)).then(() => this.reader.read(lba, count));
      block.catch(() => undefined);
      this.waiting.push(block);
      this.nextLba += count;
    }
  }
}

export class WriteSession {
  /** From the first write on, a disc that is not finished is spoilt. */
  hasStarted = false;
  /** The drive has been told to finish, and has not been seen to. */
  isFinishing = false;

  constructor(
    readonly drive: Drive,
    readonly reader: SectorReader,
    /** The bits for a test write and for underrun protection. */
    private readonly writeFlags: number,
    readonly signal: AbortSignal | undefined,
    private readonly onSectors: (count: number) => void,
  ) {}

  /** The page goes back at the drive's own length, with what we do not know left as it was. */
  async setParameters({
    writeType,
    blockType,
    control = 0,
    catalog,
    isrc,
  }: WriteParameters): Promise<void> {
    const page = await this.drive.readModePage(PAGE.writeParameters);
    if (page.length < PAGE_BYTES_USED) throw unreadableReply(this.drive, 'a page of settings');
    const code = (text?: string): Buffer =>
      record(16, text ? { 0: 0x80, 1: Buffer.from(text) } : {});
    page.set([this.writeFlags | writeType, control, blockType], 2);
    page[8] = 0;
    page.set([...be16(FIRST_PREGAP_SECTORS), ...code(catalog), ...code(isrc)], 14);
    await sendWriteParameters(this.drive, page);
  }

  /** Drives that lack the command calibrate by themselves. */
  async calibrate(): Promise<void> {
    const command = { cdb: cdbOf(OP.sendOpc, { 1: 1 }), timeoutMs: LONG_TIMEOUT_MS };
    const patience = { timeoutMs: LONG_TIMEOUT_MS, signal: this.signal };
    await this.drive.runWhenFree('calibrate the laser', command, patience).catch((error) => {
      if (!(error instanceof DriveError)) throw error;
      if (!error.isRefusal && error.sense !== SENSE.calibrationAreaAlmostFull) throw error;
    });
  }

  /** `undefined` if the drive does not say. */
  async nextWritableLba(): Promise<number | undefined> {
    const info = await this.drive.ask(
      'find where to write',
      OP.readTrackInformation,
      { 1: 1, 5: 0xff },
      28,
    );
    return info.readUInt8(7) & 1 ? info.readInt32BE(12) : undefined;
  }

  /** Gives the LBA after the last block. */
  async writeBlocks(lba: number, bytes: Buffer, blockBytes: number): Promise<number> {
    const stepBytes = Math.floor(MAX_WRITE_BYTES / blockBytes) * blockBytes;
    for (let at = 0; at < bytes.length; at += stepBytes) {
      this.signal?.throwIfAborted();
      this.hasStarted = true;
      const part = bytes.subarray(at, at + stepBytes);
      await this.drive.write(lba + at / blockBytes, part.length / blockBytes, part, this.signal);
    }
    return lba + bytes.length / blockBytes;
  }

  /** `pare` takes from whole sectors what the drive is to be sent. */
  async writeFifo(
    fifo: SectorFifo,
    firstLba: number,
    pare = (sectors: Buffer): Buffer => sectors,
  ): Promise<void> {
    let lba = firstLba;
    for (let block = await fifo.take(); block; block = await fifo.take()) {
      const [count, bytes] = [block.length / SECTOR_BYTES, pare(block)];
      lba = await this.writeBlocks(lba, bytes, bytes.length / count);
      this.onSectors(count);
    }
  }

  flush(): Promise<void> {
    return this.finish('finish writing', SYNCHRONIZE);
  }

  async finish(action: string, cdb: Buffer): Promise<void> {
    this.isFinishing = true;
    await this.drive.runToEnd(action, cdb, { ...FINISHING, signal: this.signal });
    this.isFinishing = false;
  }

  /** A drive holds on to an unfinished write, and to its tray, until it is flushed. */
  async abandon(): Promise<void> {
    const timeoutMs = this.isFinishing ? 0 : ABANDON_TIMEOUT_MS;
    await this.drive.runToEnd('stop writing', SYNCHRONIZE, { timeoutMs }).catch(() => undefined);
  }
}
