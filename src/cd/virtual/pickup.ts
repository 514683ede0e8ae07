/** The virtual drive's reading head, with the faults that real ones have. */
import {
  FIRST_PREGAP_SECTORS,
  FRAME_BYTES,
  fromBcd,
  SECTOR_BYTES,
  SECTOR_FRAMES,
} from '../address.ts';
import { userDataOf } from '../data-sector.ts';
import { isAudio, leadOutOf, trackAt } from '../disc.ts';
import type { DiscImage } from '../image/disc-image.ts';
import { SectorReader } from '../image/sector-reader.ts';
import { C2_BYTES, Q_REPLY_BYTES, READ_FIELDS, READ_SUBCHANNEL } from '../mmc/protocol.ts';
import { SENSE } from '../mmc/sense.ts';
import { interleaveQ, qFrameAt, SUBCHANNEL_BYTES } from '../subchannel.ts';
import type { ListedDisc } from './disc-replies.ts';
import { Link } from './link.ts';
import { type ReadSettings, within } from './read-settings.ts';
import { demand } from './refusal.ts';

interface Sector {
  readonly bytes: Buffer;
  readonly c2: Buffer;
}

const JITTER_SHARE = 1 / 3;
const MAX_DROPPED_FRAMES = 8;
const BURST_FRAMES = 12;
/** Of the bursts in a scratch on any one read, and of those in a gouge on every read. */
const BAD_SHARE = 0.1;
const NO_C2 = Buffer.alloc(C2_BYTES);

/** From 0 up to 1, by the finaliser of MurmurHash3. */
function hashed(key: number): number {
  let hash = Math.imul(key ^ (key >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

export class Pickup {
  readonly disc: ListedDisc;
  sectorsRead = 0;
  private readonly reader: SectorReader;
  private readonly cache = new Map<number, Sector>();
  private readonly link: Link;
  private draws: number;

  constructor(
    readonly image: DiscImage,
    private readonly settings: ReadSettings,
  ) {
    const tracks = image.disc.tracks.map((track) =>
      settings.noTocEmphasis ? { ...track, preemphasis: false } : track,
    );
    this.disc = { ...image.disc, tracks, hasFullToc: !settings.noFullToc };
    this.link = new Link(settings);
    this.reader = new SectorReader(image);
    this.draws = Math.imul(settings.seed, 0x9e3779b9);
  }

  close(): Promise<void> {
    return this.reader.close();
  }

  spinDown(): void {
    this.cache.clear();
  }

  async readCd(cdb: Buffer): Promise<Buffer> {
    const [lba, count] = [cdb.readInt32BE(2), cdb.readUIntBE(6, 3)];
    const [type, fields, subchannel] = [
      (cdb.readUInt8(1) >> 2) & 7,
      cdb.readUInt8(9),
      cdb.readUInt8(10) & 7,
    ];
    const c2Bytes = [0, C2_BYTES, C2_BYTES + 2][(fields >> 1) & 3];
    demand(
      c2Bytes !== undefined && !(c2Bytes && this.settings.noC2) && subchannel <= 2,
      SENSE.badField,
    );
    demand(subchannel !== READ_SUBCHANNEL.raw || !this.settings.noRawQ, SENSE.badField);
    const extraBytes = c2Bytes + ([0, SUBCHANNEL_BYTES, Q_REPLY_BYTES][subchannel] ?? 0);
    const parts: Uint8Array[] = [];
    for (const [at, { bytes, c2 }] of (await this.read(lba, count, extraBytes)).entries()) {
      const isSound = this.isSound(lba + at);
      demand(type === 0 || (type === 1) === isSound, SENSE.badTrackMode);
      const isWhole = isSound || (fields & READ_FIELDS.wholeSector) === READ_FIELDS.wholeSector;
      if (fields & READ_FIELDS.userData) parts.push(isWhole ? bytes : userDataOf(bytes).data);
      if (c2Bytes) parts.push(Buffer.concat([c2], c2Bytes));
      if (subchannel) parts.push(this.subchannelAt(lba + at, subchannel));
    }
    return Buffer.concat(parts);
  }

  async readData(lba: number, count: number): Promise<Buffer> {
    const sectors = (await this.read(lba, count)).map(({ bytes }, at) => {
      demand(!this.isSound(lba + at), SENSE.badTrackMode);
      const { data, isGood } = userDataOf(bytes);
      demand(isGood, SENSE.unreadable);
      return data;
    });
    return Buffer.concat(sectors);
  }

  private subchannelAt(lba: number, form: number): Uint8Array {
    const { flipQ, badQ, noQCrc } = this.settings;
    const q = qFrameAt(this.image.disc, lba);
    if (within(badQ, lba)) q.writeUInt8(q.readUInt8(2) ^ 4, 2);
    if (flipQ > 0 && this.random() < 1 / flipQ) {
      const bit = Math.floor(this.random() * 8 * q.length);
      q.writeUInt8(q.readUInt8(bit >> 3) ^ (1 << (bit & 7)), bit >> 3);
    }
    if (form === READ_SUBCHANNEL.raw) return interleaveQ(q);
    if (noQCrc) q.fill(0, q.length - 2);
    const isBinary = this.settings.binaryQ && (q.readUInt8() & 15) === 1;
    return Buffer.concat(
      [isBinary ? q.map((byte, at) => (at > 0 && at < 10 ? fromBcd(byte) : byte)) : q],
      Q_REPLY_BYTES,
    );
  }

  private isSound(lba: number): boolean {
    const { tracks } = this.disc;
    const track = tracks.findLast(({ pregapLba }) => pregapLba <= lba) ?? tracks[0];
    return !track || isAudio(track);
  }

  private random(): number {
    return hashed(this.draws++ | 0);
  }

  private async read(lba: number, count: number, extraBytes = 0): Promise<Sector[]> {
    const { edges, hole, cache } = this.settings;
    demand(count <= 1024, SENSE.badField);
    const lbas = Array.from({ length: count }, (_, at) => lba + at);
    this.link.carry(lbas, count * (SECTOR_BYTES + extraBytes), leadOutOf(this.disc));
    const isReachable = (at: number): boolean =>
      edges
        ? at >= (this.disc.tracks[0]?.startLba ?? 0) && Boolean(trackAt(this.disc, at))
        : at >= -FIRST_PREGAP_SECTORS && at < leadOutOf(this.disc) + FIRST_PREGAP_SECTORS;
    demand(lbas.every(isReachable), SENSE.badAddress);
    this.sectorsRead += count;
    demand(!lbas.some((at) => within(hole, at)), SENSE.unreadable);
    if (lbas.every((at) => this.cache.has(at)))
      return lbas.flatMap((at) => this.cache.get(at) ?? []);

    const sectors = await this.readAfresh(lba, count);
    for (const [at, sector] of cache > 0 ? sectors.entries() : []) {
      this.cache.delete(lba + at);
      this.cache.set(lba + at, sector);
    }
    for (const oldest of this.cache.keys()) if (this.cache.size > cache) this.cache.delete(oldest);
    return sectors;
  }

  private async readAfresh(lba: number, count: number): Promise<Sector[]> {
    const { offset, jitter, drops } = this.settings;
    // Data sectors carry their own addresses, so only audio can slip.
    const canSlip = this.isSound(lba) && this.isSound(lba + count - 1);
    const slip =
      jitter && this.random() < JITTER_SHARE ? Math.round((2 * this.random() - 1) * jitter) : 0;
    const firstFrame = lba * SECTOR_FRAMES + (canSlip ? slip - offset : 0);
    const firstLba = Math.floor(firstFrame / SECTOR_FRAMES);
    const around = await this.reader.read(firstLba, count + 2);
    const bytes = around.subarray((firstFrame - firstLba * SECTOR_FRAMES) * FRAME_BYTES);
    if (canSlip && this.random() < drops) {
      const at = Math.floor(this.random() * count * SECTOR_FRAMES);
      const lost = Math.ceil(this.random() * MAX_DROPPED_FRAMES);
      bytes.copyWithin(at * FRAME_BYTES, (at + lost) * FRAME_BYTES);
    }
    return Array.from({ length: count }, (_, at) =>
      this.damage(lba + at, bytes.subarray(at * SECTOR_BYTES, (at + 1) * SECTOR_BYTES)),
    );
  }

  /** A drive with C2 pointers hides a gouge with silence, which is the same on every read. */
  private damage(lba: number, bytes: Buffer): Sector {
    const { scratch, gouge, noC2 } = this.settings;
    const [isScratched, isGouged] = [within(scratch, lba), within(gouge, lba)];
    if (!isScratched && !isGouged) return { bytes, c2: NO_C2 };
    const c2 = Buffer.alloc(C2_BYTES);
    for (let frame = 0; frame < SECTOR_FRAMES; frame += BURST_FRAMES) {
      const isLost = isGouged && hashed(lba * SECTOR_FRAMES + frame) < BAD_SHARE;
      if (!isLost && !(isScratched && this.random() < BAD_SHARE)) continue;
      for (let at = frame * FRAME_BYTES; at < (frame + BURST_FRAMES) * FRAME_BYTES; at++) {
        bytes[at] = isLost && !noC2 ? 0 : this.random() * 256;
      }
      c2.fill(0xff, frame / 2, (frame + BURST_FRAMES) / 2);
    }
    return { bytes, c2 };
  }
}
