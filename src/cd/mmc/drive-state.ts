/** What a drive can do, and what kind of disc is in it. */

import { QrtError } from '../../system/errors.ts';
import { CLOCK_SECTORS, lbaOf } from '../address.ts';
import { MacDrive } from '../mac/mac-drive.ts';
import type { Drive } from './drive.ts';
import type { Capabilities, Medium } from './drive-facts.ts';
import {
  be16,
  cdbOf,
  FEATURE,
  KILOBYTES_AT_SPEED_1,
  OP,
  PAGE,
  PROFILE,
  TOC_FORMAT,
} from './protocol.ts';
import { unlessRefused } from './sense.ts';

const CD_DEVICE_TYPE = 5;

function configuration(drive: Drive, feature: number): Promise<Buffer | undefined> {
  return unlessRefused(
    drive.ask('ask about the drive', OP.getConfiguration, { 1: 2, 2: be16(feature) }, 16),
  );
}

export async function readCapabilities(drive: Drive): Promise<Capabilities> {
  if (drive instanceof MacDrive) return drive.readCapabilities();
  const cdb = cdbOf(OP.inquiry, { 4: 36 });
  const inquiry = await drive.run('ask about the drive', { cdb, readBytes: 36 });
  if (((inquiry[0] ?? 0) & 0x1f) !== CD_DEVICE_TYPE)
    throw new QrtError(`${drive.name} is not a CD drive`);
  // The first command after a change of disc only collects that news.
  await drive.run('wake the drive', { cdb: cdbOf(OP.testUnitReady) }).catch(() => undefined);
  const page = Buffer.concat(
    [(await unlessRefused(drive.readModePage(PAGE.capabilities))) ?? Buffer.alloc(0)],
    32,
  );
  const reply = await configuration(drive, FEATURE.mastering);
  const has = (byte: number, bit: number): boolean => (page.readUInt8(byte) & bit) > 0;
  const canWrite = has(3, 0x03);
  // Drives from before feature lists can only be tried.
  const mastering =
    reply?.readUInt16BE(8) === FEATURE.mastering
      ? reply.readUInt8(12)
      : reply || !canWrite
        ? 0
        : 0x21;
  return {
    model: inquiry
      .toString('latin1', 8, 32)
      .replace(/[^!-~]+/g, ' ')
      .trim(),
    canWrite: canWrite || mastering > 0,
    discAtOnce: (mastering & 0x20) > 0,
    cdText: (mastering & 0x01) > 0,
    testWrite: has(3, 0x04) || (mastering & 0x04) > 0,
    underrunProtection: has(4, 0x80) || (mastering & 0x40) > 0,
    c2Pointers: has(5, 0x10),
    maxWriteSpeed: Math.round(page.readUInt16BE(18) / KILOBYTES_AT_SPEED_1),
  };
}

/** The drive must be ready. */
export async function readMedium(drive: Drive): Promise<Medium> {
  if (drive instanceof MacDrive) return drive.readMedium();
  const profile = (await configuration(drive, 0))?.readUInt16BE(6) ?? 0;
  const info = await unlessRefused(drive.ask('ask about the disc', OP.readDiscInformation, {}, 34));
  const status = info?.readUInt8(2) ?? 2;
  const state = (['blank', 'unfinished'] as const)[status & 3] ?? 'complete';
  if (profile > PROFILE.cdRw) return { kind: 'not a CD', state };
  const atip = await unlessRefused(drive.readToc(TOC_FORMAT.atip));
  // The disc information has these times only while the disc is open; the ATIP always has them.
  const times = [
    ...(info && state === 'blank' ? [[info.subarray(17, 20), info.subarray(21, 24)]] : []),
    ...(atip && atip.length >= 15 ? [[atip.subarray(8, 11), atip.subarray(12, 15)]] : []),
  ].find(
    ([leadIn = [], leadOut = []]) =>
      (leadIn[0] ?? 0) >= 90 && (leadIn[0] ?? 0) < 100 && lbaOf(leadOut) > 0,
  );
  const isErasable = profile === PROFILE.cdRw || (status & 0x10) > 0;
  const kind = isErasable ? 'CD-RW' : times || profile === PROFILE.cdR ? 'CD-R' : 'CD-ROM';
  const [leadIn, leadOut] = times ?? [];
  if (!leadIn || !leadOut) return { kind, state };
  return { kind, state, capacitySectors: lbaOf(leadOut), leadInLba: lbaOf(leadIn) - CLOCK_SECTORS };
}
