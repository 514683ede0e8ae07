/** The virtual drive's laser: takes a burn in the order a drive does, and leaves a CUE+BIN. */
import { existsSync } from 'node:fs';
import { type FileHandle, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import { fileError } from '../../system/errors.ts';
import { hiddenPrefixFor, removeLeftovers, temporaryName } from '../../system/leftovers.ts';
import { writeOutputFiles } from '../../system/output-file.ts';
import { DATA_BYTES, FIRST_PREGAP_SECTORS, FRAME_BYTES, SECTOR_BYTES } from '../address.ts';
import { RUN_OUT_SECTORS } from '../burn/track-at-once.ts';
import { buildSector } from '../data-sector.ts';
import { type Disc, fromControl, leadOutOf, MAX_TRACKS, type Track, tidyCode } from '../disc.ts';
import { cueTexts, MEDIUM_REMARK } from '../image/write-image.ts';
import { BLOCK_TYPE, LEAD_IN_BLOCK_BYTES, WRITE } from '../mmc/protocol.ts';
import { SENSE } from '../mmc/sense.ts';
import { capacityOf, MIN_TRACK_SECTORS } from '../rules.ts';
import { decodeCdText } from '../text/decode.ts';
import { fromSixBits } from '../text/pack.ts';
import { type AnnouncedDisc, parseCueSheet } from './parse-cue-sheet.ts';
import { demand } from './refusal.ts';
import type { VirtualSettings } from './settings.ts';

/** 97:26:65, as on a common blank. */
export const LEAD_IN_LBA = -11_635;

export class Recorder {
  /** The finished tracks of a track-at-once burn. */
  tracks: Track[] = [];
  nextLba = 0;
  private announced: AnnouncedDisc | undefined;
  private openTrack: Track | undefined;
  private catalog: string | undefined;
  private leadIn: Buffer[] = [];
  private isTest = false;
  private hasFailed = false;
  private file: FileHandle | undefined;
  private readonly partPath: string;

  constructor(
    private readonly path: string,
    private readonly settings: VirtualSettings,
  ) {
    this.partPath = join(dirname(path), temporaryName(hiddenPrefixFor(path)));
  }

  get isWriting(): boolean {
    return Boolean(this.announced ?? this.openTrack);
  }

  /** `page` is always the write parameters page as it stands. */
  announce(cueSheet: Buffer, page: Buffer): void {
    const isDiscAtOnce = (page.readUInt8(2) & 15) === WRITE.discAtOnce;
    demand(isDiscAtOnce && !this.isWriting && this.tracks.length === 0, SENSE.badSequence);
    const disc = parseCueSheet(cueSheet);
    const { hasText, leadInLba } = disc;
    const { refuseLeadInTime, refuseLeadInZero } = this.settings;
    const isRefused = hasText && (leadInLba === undefined ? refuseLeadInZero : refuseLeadInTime);
    const isLeadInRight = (leadInLba ?? LEAD_IN_LBA) === LEAD_IN_LBA;
    demand(
      !isRefused && isLeadInRight && leadOutOf(disc) <= capacityOf(this.settings.minutes),
      SENSE.badParameter,
    );
    this.announced = disc;
    this.nextLba = hasText ? LEAD_IN_LBA : -FIRST_PREGAP_SECTORS;
  }

  async write(lba: number, count: number, data: Buffer, page: Buffer): Promise<void> {
    const flags = page.readUInt8(2);
    demand(
      !this.hasFailed && (this.announced || (flags & 15) === WRITE.trackAtOnce),
      SENSE.badSequence,
    );
    demand(lba === this.nextLba, SENSE.badWriteAddress);
    const isLeadIn = lba < -FIRST_PREGAP_SECTORS;
    const isData = !this.announced && page[4] === BLOCK_TYPE.mode1;
    const endLba = isLeadIn
      ? -FIRST_PREGAP_SECTORS
      : this.announced
        ? leadOutOf(this.announced)
        : capacityOf(this.settings.minutes);
    demand(lba + count <= endLba, SENSE.badAddress);
    demand(
      data.length === count * (isLeadIn ? LEAD_IN_BLOCK_BYTES : isData ? DATA_BYTES : SECTOR_BYTES),
      SENSE.badField,
    );
    if (!this.announced) this.openTrack ??= this.startTrack(page);

    const reaches = (place: number): boolean => place >= lba && place < lba + count;
    const hasRunDry = reaches(this.settings.underrun) && !(flags & WRITE.underrunProtection);
    this.hasFailed = hasRunDry || reaches(this.settings.fail);
    demand(!this.hasFailed, hasRunDry ? SENSE.underrun : SENSE.writeFailed);
    this.isTest = (flags & WRITE.test) > 0;
    this.nextLba += count;
    if (isLeadIn) return void this.leadIn.push(Buffer.from(data));
    const sectors = isData ? dataSectors(lba, count, data) : Buffer.from(data);
    if (reaches(this.settings.mar))
      sectors.write('marred', (this.settings.mar - lba) * SECTOR_BYTES + 100);
    await this.store(lba, sectors);
  }

  /** True if that finished a disc. One that was cut short is thrown away, and the blank is new. */
  async synchronize(): Promise<boolean> {
    const { announced, openTrack } = this;
    if (this.hasFailed || (announced && this.nextLba < leadOutOf(announced))) return this.discard();
    if (announced) {
      const text = decodeCdText(fromSixBits(Buffer.concat(this.leadIn)), []);
      return this.finish({ tracks: announced.tracks, catalog: announced.catalog, text });
    }
    if (!openTrack) return false;
    const endLba = Math.max(this.nextLba, openTrack.startLba + MIN_TRACK_SECTORS) + RUN_OUT_SECTORS;
    this.tracks.push({ ...openTrack, endLba });
    this.openTrack = undefined;
    this.nextLba = endLba + FIRST_PREGAP_SECTORS;
    return false;
  }

  closeSession(): Promise<boolean> {
    demand(!this.isWriting && this.tracks.length > 0, SENSE.badSequence);
    return this.finish({ tracks: this.tracks, catalog: this.catalog, text: [] });
  }

  /** The tracks of a test write are only in the drive's memory. */
  forgetTest(): void {
    if (this.isTest) Object.assign(this, { tracks: [], nextLba: 0, catalog: undefined });
  }

  async discard(): Promise<false> {
    await this.file?.close();
    if (this.file) await rm(this.partPath, { force: true });
    Object.assign(this, {
      file: undefined,
      announced: undefined,
      openTrack: undefined,
      catalog: undefined,
    });
    Object.assign(this, { tracks: [], leadIn: [], nextLba: 0, hasFailed: false });
    return false;
  }

  private startTrack(page: Buffer): Track {
    const flags = fromControl(page.readUInt8(3) & 15);
    const blockType = flags.mode === 'audio' ? BLOCK_TYPE.audio : BLOCK_TYPE.mode1;
    demand(page[4] === blockType && this.tracks.length < MAX_TRACKS, SENSE.badTrackMode);
    const codeAt = (at: number, length: number): string | undefined =>
      page.readUInt8(at) & 0x80
        ? tidyCode(page.toString('latin1', at + 1, at + 1 + length))
        : undefined;
    this.catalog ??= codeAt(16, 13);
    const places = {
      pregapLba: leadOutOf(this),
      startLba: this.nextLba,
      indexLbas: [],
      endLba: NaN,
    };
    return {
      number: this.tracks.length + 1,
      session: 1,
      ...flags,
      isrc: codeAt(32, 12),
      ...places,
    };
  }

  private async store(lba: number, sectors: Buffer): Promise<void> {
    const isAudio = (this.openTrack?.mode ?? 'audio') === 'audio';
    const start = lba * SECTOR_BYTES + (isAudio ? this.settings.writeOffset * FRAME_BYTES : 0);
    const kept = sectors.subarray(Math.max(0, -start));
    if (this.isTest || kept.length === 0) return;
    try {
      if (!this.file) await removeLeftovers(dirname(this.path), hiddenPrefixFor(this.path));
      this.file ??= await open(this.partPath, 'w');
      for (let done = 0; done < kept.length; ) {
        const position = Math.max(0, start) + done;
        done += (await this.file.write(kept, done, kept.length - done, position)).bytesWritten;
      }
    } catch (error) {
      this.hasFailed = true;
      throw fileError('write', this.path, error);
    }
  }

  private async finish(disc: Disc): Promise<boolean> {
    if (this.isTest) return this.discard();
    await this.file?.truncate(leadOutOf(disc) * SECTOR_BYTES);
    const { dir, base, name } = parse(this.path);
    let stem = name.replaceAll('"', "'");
    while (
      `${stem}.bin` === base ||
      ['bin', 'cdt'].some((end) => existsSync(join(dir, `${stem}.${end}`)))
    )
      stem += '-new';
    const remarks = { [MEDIUM_REMARK]: this.settings.writeOnce ? 'CD-R' : 'CD-RW' };
    const bin = { name: `${stem}.bin`, type: 'BINARY', spans: [[0, leadOutOf(disc)]] } as const;
    const texts = cueTexts({ ...disc, remarks }, [bin], base, stem);
    await writeOutputFiles(
      [bin.name, ...texts.map(([each]) => each)].map((each) => join(dir, each)),
      [
        (to) => rename(this.partPath, to),
        ...texts.map(
          ([, bytes]) =>
            (to: string) =>
              writeFile(to, bytes),
        ),
      ],
    ).finally(() => this.discard());
    return true;
  }
}

function dataSectors(lba: number, count: number, data: Buffer): Buffer {
  return Buffer.concat(
    Array.from({ length: count }, (_, at) =>
      buildSector('mode1', lba + at, data.subarray(at * DATA_BYTES, (at + 1) * DATA_BYTES)),
    ),
  );
}
