/** What the virtual drive says about itself, and the settings that it holds. */
import { FIRST_PREGAP_SECTORS } from '../address.ts';
import {
  BLOCK_TYPE,
  be16,
  be32,
  FEATURE,
  OP,
  PAGE,
  PROFILE,
  record,
  WRITE,
} from '../mmc/protocol.ts';
import { SENSE } from '../mmc/sense.ts';
import { type DiscState, sized } from './disc-replies.ts';
import { demand } from './refusal.ts';
import type { VirtualSettings } from './settings.ts';

const TOP_KILOBYTES = 48 * 176.4;
const WRITE_PAGE_BYTES = 52;
export const BUFFER_BYTES = 2 << 20;

export const INQUIRY = record(36, {
  0: [5, 0x80, 5, 0x32, 31],
  8: Buffer.from('QRt     Virtual CD-RW   1.0 '),
});

export function configurationReply(
  cdb: Buffer,
  kind: DiscState['kind'] | undefined,
  { unprotected }: VirtualSettings,
): Buffer {
  const current = kind
    ? { 'CD-ROM': PROFILE.cdRom, 'CD-R': PROFILE.cdR, 'CD-RW': PROFILE.cdRw }[kind]
    : 0;
  const profiles = [PROFILE.cdRw, PROFILE.cdR, PROFILE.cdRom].flatMap((profile) => [
    ...be16(profile),
    Number(profile === current),
    0,
  ]);
  const protection = unprotected ? 0 : 0x40;
  const features: [number, number[]][] = [
    [0, profiles],
    [FEATURE.trackAtOnce, [protection | 0x06, 0, ...be16(0x0109)]],
    [FEATURE.mastering, [protection | 0x27, 0, ...be16(0xffff)]],
  ];
  const [isSingle, first] = [(cdb.readUInt8(1) & 3) === 2, cdb.readUInt16BE(2)];
  const listed = features
    .filter(([code]) => (isSingle ? code === first : code >= first))
    .flatMap(([code, body]) => [...be16(code), 1, body.length, ...body]);
  return Buffer.from([...be32(listed.length + 4), 0, 0, ...be16(current), ...listed]);
}

export class ModePages {
  writeParameters = record(WRITE_PAGE_BYTES, {
    0: [PAGE.writeParameters, WRITE_PAGE_BYTES - 2, WRITE.trackAtOnce, 4, BLOCK_TYPE.mode1],
    14: be16(FIRST_PREGAP_SECTORS),
  });
  writeKilobytes = TOP_KILOBYTES;

  constructor(private readonly settings: VirtualSettings) {
    if (settings.testMode) this.writeParameters[2] = WRITE.trackAtOnce | WRITE.test;
  }

  get isTestMode(): boolean {
    return (this.writeParameters.readUInt8(2) & WRITE.test) > 0;
  }

  setWriteSpeed(kilobytes: number): void {
    this.writeKilobytes = Math.min(TOP_KILOBYTES, kilobytes);
  }

  sense(cdb: Buffer): Buffer {
    const [code, asksWhatChanges] = [cdb.readUInt8(2) & 0x3f, cdb.readUInt8(2) >> 6 === 1];
    const pages = [record(12, { 0: [1, 10] }), this.writeParameters, this.capabilities()]
      .filter(([own]) => own === code || code === PAGE.all)
      .flatMap((page) => [...(asksWhatChanges ? Buffer.from(page).fill(0xff, 2) : page)]);
    demand(pages.length > 0, SENSE.badField);
    const isShort = cdb[0] === OP.modeSense6;
    return isShort
      ? Buffer.from([pages.length + 3, 0, 0, 0, ...pages])
      : sized(0, 0, 0, 0, 0, 0, ...pages);
  }

  select(cdb: Buffer, data: Buffer): void {
    const headerBytes = cdb[0] === OP.modeSelect6 ? 4 : 8;
    const statedBytes = headerBytes === 4 ? cdb[4] : cdb.readUInt16BE(7);
    demand(data.length === statedBytes && data.length >= headerBytes, SENSE.badField);
    const page = data.subarray(headerBytes + data.readUInt8(headerBytes - 1));
    if (page.length === 0 || page[0] === 1) return;
    demand(cdb.readUInt8(1) & 0x10, SENSE.badField);
    const isWhole =
      page[0] === PAGE.writeParameters &&
      page[1] === WRITE_PAGE_BYTES - 2 &&
      page.length === WRITE_PAGE_BYTES;
    demand(isWhole, SENSE.badParameter);
    const [flags, blockType] = [page.readUInt8(2), page.readUInt8(4)];
    const { unprotected, refuseLeadInTime } = this.settings;
    const isDiscAtOnce = (flags & 15) === WRITE.discAtOnce;
    const blockTypes: number[] = [BLOCK_TYPE.audio, BLOCK_TYPE.mode1];
    if (isDiscAtOnce && !refuseLeadInTime) blockTypes.push(BLOCK_TYPE.audioWithSubchannel);
    demand(isDiscAtOnce || (flags & 15) === WRITE.trackAtOnce, SENSE.badParameter);
    demand(
      blockTypes.includes(blockType) && !(unprotected && flags & WRITE.underrunProtection),
      SENSE.badParameter,
    );
    this.writeParameters = Buffer.from(page);
  }

  private capabilities(): Buffer {
    const { unprotected, noC2, jitter } = this.settings;
    const [top, now] = [be16(TOP_KILOBYTES), be16(this.writeKilobytes)];
    const audio = 0x6d | (noC2 ? 0 : 0x10) | (jitter ? 0 : 0x02);
    return record(36, {
      0: [PAGE.capabilities, 34, 0x07, 0x07, unprotected ? 0x71 : 0xf1, audio, 0x29, 0x23],
      8: [...top, ...be16(256), ...be16(BUFFER_BYTES >> 10), ...top],
      18: [...top, ...now],
      28: [...now, ...be16(1), 0, 0, ...top],
    });
  }
}
