/** A CD writer, emulated command by command. It refuses what a real one would. */
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { QrtError } from '../../system/errors.ts';
import { DATA_BYTES, SECTOR_BYTES, SECTORS_PER_SECOND } from '../address.ts';
import { leadOutOf } from '../disc.ts';
import { type DiscImage, sourcePathsOf } from '../image/disc-image.ts';
import { openImage } from '../image/open-image.ts';
import { MEDIUM_REMARK } from '../image/write-image.ts';
import { DRIVE_FAULTS, transportError } from '../mmc/pass-through.ts';
import {
  be32,
  cdbLength,
  OP,
  type ScsiCommand,
  type ScsiReply,
  type Transport,
  WRITE,
} from '../mmc/protocol.ts';
import { SENSE, senseBytes } from '../mmc/sense.ts';
import { capacityOf } from '../rules.ts';
import {
  type DiscState,
  discInformation,
  sized,
  subchannelReply,
  tocReply,
  trackInformation,
} from './disc-replies.ts';
import { BUFFER_BYTES, configurationReply, INQUIRY, ModePages } from './drive-replies.ts';
import { Mechanism } from './mechanism.ts';
import { Pickup } from './pickup.ts';
import { Recorder } from './recorder.ts';
import { demand, Refusal } from './refusal.ts';
import { parseVirtualDevice, type VirtualSettings } from './settings.ts';

type Answer = Buffer | undefined;

export class VirtualDrive implements Transport {
  isLocked = false;
  /** Present while a finished disc is in the drive. */
  pickup: Pickup | undefined;
  private readonly mechanism: Mechanism;
  private readonly pages: ModePages;
  private readonly recorder: Recorder;

  private constructor(
    private readonly path: string,
    private readonly settings: VirtualSettings,
  ) {
    this.pages = new ModePages(settings);
    this.mechanism = new Mechanism(settings, () => this.pages.isTestMode);
    this.recorder = new Recorder(path, settings);
  }

  /** `device` is a file, and any settings. Where there is no such file, the disc is a blank. */
  static async open(device: string, needsImage = false): Promise<VirtualDrive> {
    const { path, settings } = parseVirtualDevice(device);
    if (settings.inUse) throw transportError(path, DRIVE_FAULTS.inUse);
    const drive = new VirtualDrive(path, settings);
    if (needsImage || existsSync(path)) await drive.load();
    else if (!existsSync(dirname(path))) throw new QrtError(`cannot use ${path}: no such folder`);
    else if (
      /\.(toc|ccd|nrg|mds|mdf|cdi|b[56][ti]|iso|inf|bin|img|sub|gz|wav|aiff?|flac|cdr|qrt)$/i.test(
        path,
      )
    ) {
      throw new QrtError(`cannot read ${path}: no such file; a blank disc needs a name in .cue`);
    }
    return drive;
  }

  get image(): DiscImage | undefined {
    return this.pickup?.image;
  }

  async close(): Promise<void> {
    await Promise.all([this.recorder.discard(), this.pickup?.close()]);
  }

  async execute({
    cdb,
    dataOut = Buffer.alloc(0),
    readBytes = 0,
  }: ScsiCommand): Promise<ScsiReply> {
    try {
      demand(cdb.length >= cdbLength(cdb[0] ?? 0), SENSE.badField);
      const data = this.answerWithoutDisc(cdb, dataOut) ?? (await this.answer(cdb, dataOut));
      return { data: data?.subarray(0, readBytes) ?? Buffer.alloc(0) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { data: Buffer.alloc(0), sense: senseBytes(error.sense) };
    }
  }

  private get state(): DiscState {
    const { pickup, recorder, settings } = this;
    const blankKind = settings.writeOnce ? 'CD-R' : 'CD-RW';
    const madeAs = (['CD-R', 'CD-RW'] as const).find(
      (kind) => kind === pickup?.disc.remarks?.[MEDIUM_REMARK],
    );
    return {
      kind: pickup ? (madeAs ?? 'CD-ROM') : blankKind,
      capacitySectors: capacityOf(settings.minutes),
      isComplete: Boolean(pickup),
      tracks: pickup?.disc.tracks ?? recorder.tracks,
      nextLba: recorder.nextLba,
    };
  }

  private async load(): Promise<void> {
    this.pickup = new Pickup(await openImage(this.path), this.settings);
  }

  private answerWithoutDisc(cdb: Buffer, dataOut: Buffer): Answer {
    const done = Buffer.alloc(0);
    switch (cdb[0]) {
      case OP.inquiry:
        return INQUIRY;
      case OP.requestSense:
        return senseBytes(0);
      case OP.getConfiguration:
        return configurationReply(
          cdb,
          this.mechanism.isOpen ? undefined : this.state.kind,
          this.settings,
        );
      case OP.modeSense:
      case OP.modeSense6:
        return this.pages.sense(cdb);
      case OP.modeSelect:
      case OP.modeSelect6:
        demand(!this.recorder.isWriting, SENSE.badSequence);
        this.pages.select(cdb, dataOut);
        return done;
      case OP.setSpeed:
        this.pages.setWriteSpeed(cdb.readUInt16BE(4));
        return done;
      case OP.preventAllow:
        this.mechanism.tellNews();
        this.isLocked = (cdb.readUInt8(4) & 1) > 0;
        return done;
      case OP.startStop:
        this.startStop(cdb.readUInt8(4) & 3);
        return done;
      case OP.readBufferCapacity:
        return sized(0, 0, ...be32(BUFFER_BYTES), ...be32(0));
      default:
        return undefined;
    }
  }

  private startStop(action: number): void {
    const [stop, , eject, load] = [0, 1, 2, 3].map((each) => each === action);
    demand(!eject || (!this.isLocked && !this.recorder.isWriting), SENSE.trayLocked);
    if (stop || eject) this.pickup?.spinDown();
    if (eject) {
      this.mechanism.eject();
      this.recorder.forgetTest();
    }
    if (load) this.mechanism.load();
  }

  private async answer(cdb: Buffer, dataOut: Buffer): Promise<Answer> {
    this.mechanism.requireReady(cdb[0]);
    const { misbelief } = this.mechanism;
    const pickup = misbelief ? undefined : this.pickup;
    const state = misbelief
      ? { ...this.state, isComplete: misbelief === 'used', tracks: [] }
      : this.state;
    switch (cdb[0]) {
      case OP.testUnitReady:
      case OP.rezero:
        return undefined;
      case OP.readToc:
        return tocReply(cdb, pickup?.disc, state);
      case OP.readDiscInformation:
        return discInformation(state);
      case OP.readTrackInformation:
        return trackInformation(
          cdb,
          state,
          (this.pages.writeParameters.readUInt8(2) & 15) === WRITE.discAtOnce,
        );
      case OP.readCapacity:
        return Buffer.from([...be32(Math.max(0, leadOutOf(state) - 1)), ...be32(DATA_BYTES)]);
      case OP.readSubchannel:
        demand(pickup, SENSE.badField);
        return subchannelReply(cdb, pickup.disc);
      case OP.readCd:
      case OP.read:
        demand(pickup, SENSE.badAddress);
        await this.keepPace(cdb.readUInt16BE(7));
        return cdb[0] === OP.readCd
          ? this.withHiddenMuted(cdb, await pickup.readCd(cdb))
          : pickup.readData(cdb.readInt32BE(2), cdb.readUInt16BE(7));
      default:
        await this.record(cdb, dataOut);
        return undefined;
    }
  }

  private withHiddenMuted(cdb: Buffer, reply: Buffer): Buffer {
    if (!this.settings.muteHidden) return reply;
    const [lba, count] = [cdb.readInt32BE(2), cdb.readUIntBE(6, 3)];
    const hiddenCount = Math.min(count, (this.state.tracks[0]?.startLba ?? 0) - lba);
    const sectorBytes = reply.length / count;
    for (let at = 0; at < hiddenCount && sectorBytes >= SECTOR_BYTES; at++)
      reply.fill(0, at * sectorBytes, at * sectorBytes + SECTOR_BYTES);
    return reply;
  }

  private async record(cdb: Buffer, dataOut: Buffer): Promise<void> {
    const { recorder, pickup } = this;
    const page = this.pages.writeParameters;
    switch (cdb[0]) {
      case OP.sendOpc:
        demand(!pickup, SENSE.wrongMedium);
        return demand(!this.settings.almostFull, SENSE.calibrationAreaAlmostFull);
      case OP.sendCueSheet:
        demand(!pickup && !this.mechanism.misbelief, SENSE.wrongMedium);
        demand(cdb.readUIntBE(6, 3) === dataOut.length, SENSE.badField);
        return recorder.announce(dataOut, page);
      case OP.write:
        demand(!pickup, SENSE.badWriteAddress);
        this.mechanism.acceptWrite(cdb.readInt32BE(2), cdb.readUInt16BE(7));
        if (cdb.readInt32BE(2) >= 0) await this.keepPace(cdb.readUInt16BE(7));
        return recorder.write(cdb.readInt32BE(2), cdb.readUInt16BE(7), dataOut, page);
      case OP.synchronize:
        if (this.pages.isTestMode && recorder.isWriting) this.mechanism.misbelief = 'used';
        return this.afterLongWork(await recorder.synchronize());
      case OP.close:
        demand(!pickup, SENSE.badSequence);
        return this.afterLongWork((cdb.readUInt8(2) & 7) === 2 && (await recorder.closeSession()));
      case OP.blank:
        demand(this.state.kind === 'CD-RW' && !recorder.isWriting, SENSE.wrongMedium);
        demand((cdb.readUInt8(1) & 7) <= 1, SENSE.badField);
        if (!this.pages.isTestMode) await this.erase();
        return this.afterLongWork(false);
      default:
        throw new Refusal(SENSE.unknownCommand);
    }
  }

  private async afterLongWork(hasNewDisc: boolean): Promise<void> {
    if (hasNewDisc) await this.load();
    if (hasNewDisc && this.settings.stale) this.mechanism.misbelief = 'blank';
    this.mechanism.startLongWork();
  }

  /** Removes only the files that a burn leaves, whatever the sheet has been edited to name. */
  private async erase(): Promise<void> {
    const bins = (this.pickup ? sourcePathsOf(this.pickup.image) : []).filter(
      (path) => path.endsWith('.bin') && dirname(path) === dirname(resolve(this.path)),
    );
    await this.close();
    const paths = this.pickup
      ? [this.path, ...bins, ...bins.map((path) => path.replace(/bin$/, 'cdt'))]
      : [];
    this.pickup = undefined;
    this.mechanism.misbelief = undefined;
    await Promise.all(paths.map((path) => rm(path, { force: true })));
  }

  private async keepPace(sectorCount: number): Promise<void> {
    const { pace } = this.settings;
    if (pace > 0) await sleep((1000 * sectorCount) / (SECTORS_PER_SECOND * pace));
  }
}
