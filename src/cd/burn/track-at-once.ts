import { FIRST_PREGAP_SECTORS, SECTOR_BYTES } from '../address.ts';
import { userDataOf } from '../data-sector.ts';
import { appendedEnd, controlOf, isAudio, type Track } from '../disc.ts';
import type { DiscImage } from '../image/disc-image.ts';
import { unreadableReply } from '../mmc/drive.ts';
import { BLOCK_TYPE, cdbOf, OP, WRITE } from '../mmc/protocol.ts';
import { SectorFifo, type WriteSession } from './write-session.ts';

/** The drive adds two run-out sectors to each track, and then the gap. */
export const RUN_OUT_SECTORS = 2;
export const TRACK_GAP_SECTORS = RUN_OUT_SECTORS + FIRST_PREGAP_SECTORS;
const CLOSE_SESSION = { 1: 0x01, 2: 2 };

/** The drive makes the pregaps, so one that has sound in it goes on the end of the track before. */
export function trackSpan(
  { disc, extents }: DiscImage,
  track: Track,
): [firstLba: number, endLba: number] {
  const endLba = appendedEnd(disc, track);
  const hasSound = extents.some(
    ({ start, byteCount }) =>
      start < endLba * SECTOR_BYTES && start + byteCount > track.endLba * SECTOR_BYTES,
  );
  return [track.startLba, hasSound ? endLba : track.endLba];
}

export function userData(sectors: Buffer): Buffer {
  const each = Array.from({ length: sectors.length / SECTOR_BYTES }, (_, at) =>
    userDataOf(sectors.subarray(at * SECTOR_BYTES, (at + 1) * SECTOR_BYTES)),
  );
  return Buffer.concat(each.map(({ data }) => data));
}

export async function writeTrackAtOnce(
  session: WriteSession,
  image: DiscImage,
  isTest: boolean,
): Promise<void> {
  const { tracks, catalog } = image.disc;
  for (const track of tracks) {
    const fifo = new SectorFifo(session.reader, ...trackSpan(image, track));
    await fifo.fill();
    await session.setParameters({
      writeType: WRITE.trackAtOnce,
      blockType: isAudio(track) ? BLOCK_TYPE.audio : BLOCK_TYPE.mode1,
      control: controlOf(track),
      catalog,
      isrc: track.isrc,
    });
    if (!isTest && track === tracks[0]) await session.calibrate();
    const lba = await session.nextWritableLba();
    if (lba === undefined) throw unreadableReply(session.drive, 'a place to write');
    await session.writeFifo(fifo, lba, isAudio(track) ? undefined : userData);
    await session.flush();
  }
  if (!isTest) await session.finish('close the disc', cdbOf(OP.close, CLOSE_SESSION));
}
