import { QrtError } from '../../system/errors.ts';
import { clockOf, FIRST_PREGAP_SECTORS, SECTOR_BYTES } from '../address.ts';
import { type Disc, leadOutOf } from '../disc.ts';
import { BLOCK_TYPE, be16, cdbOf, LEAD_IN_BLOCK_BYTES, OP, WRITE } from '../mmc/protocol.ts';
import { DriveError, hasSense, isBusy, unlessRefused } from '../mmc/sense.ts';
import { encodeCdText } from '../text/encode.ts';
import { toSixBits } from '../text/pack.ts';
import { buildCueSheet, type CueSheetStyle } from './cue-sheet.ts';
import { SectorFifo, type WriteSession } from './write-session.ts';

/** As long as cdrdao allows. Some drives calibrate only now. */
const CUE_SHEET_TIMEOUT_MS = 180_000;

type SetUp = CueSheetStyle & { readonly blockType: number };

/** Drives disagree on how CD-TEXT and ISRCs are announced, so each known way is tried in turn. */
function setUpsFor({ text, tracks }: Disc, leadInLba: number): SetUp[] {
  const { audio, audioWithSubchannel } = BLOCK_TYPE;
  const [real, zero] = [clockOf(leadInLba), [0, 0, 0] as const];
  const ways =
    text.length === 0
      ? [[audio, zero] as const]
      : ([
          [audioWithSubchannel, real],
          [audio, zero],
          [audio, real],
          [audioWithSubchannel, zero],
        ] as const);
  const isrcWays = tracks.some(({ isrc }) => isrc) ? [false, true] : [false];
  return ways.flatMap(([blockType, leadInClock]) =>
    isrcWays.map((hasPlainIsrcs) => ({ blockType, leadInClock, hasPlainIsrcs })),
  );
}

async function announce(
  session: WriteSession,
  disc: Disc,
  leadInLba: number,
  isTest: boolean,
): Promise<void> {
  let needsCalibration = !isTest;
  let refusal: unknown;
  for (const setUp of setUpsFor(disc, leadInLba)) {
    try {
      await session.setParameters({ ...setUp, writeType: WRITE.discAtOnce, catalog: disc.catalog });
      if (needsCalibration) await session.calibrate();
      needsCalibration = false;
      // Some drives need the question, and some answer it wrongly.
      await unlessRefused(session.nextWritableLba()).catch((error) => {
        if (!hasSense(isBusy)(error)) throw error;
      });
      const dataOut = buildCueSheet(disc, setUp);
      const cdb = cdbOf(OP.sendCueSheet, { 7: be16(dataOut.length) });
      const timeoutMs = CUE_SHEET_TIMEOUT_MS;
      const patience = { timeoutMs, signal: session.signal };
      await session.drive.runWhenFree(
        "send the disc's layout",
        { cdb, dataOut, timeoutMs },
        patience,
      );
      return;
    } catch (error) {
      if (!(error instanceof DriveError && error.isRefusal)) throw error;
      refusal ??= error;
    }
  }
  const advice = disc.text.length > 0 ? 'try without CD-TEXT' : 'try track-at-once';
  throw new QrtError(`${(refusal as Error).message}; ${advice}`);
}

export async function writeDiscAtOnce(
  session: WriteSession,
  disc: Disc,
  leadInLba: number,
  isTest: boolean,
): Promise<void> {
  const fifo = new SectorFifo(session.reader, 0, leadOutOf(disc));
  await fifo.fill();
  await announce(session, disc, leadInLba, isTest);
  if (disc.text.length > 0) {
    const blockCount = -FIRST_PREGAP_SECTORS - leadInLba;
    const leadIn = Buffer.alloc(blockCount * LEAD_IN_BLOCK_BYTES, toSixBits(encodeCdText(disc)));
    await session.writeBlocks(leadInLba, leadIn, LEAD_IN_BLOCK_BYTES);
  }
  const pregap = Buffer.alloc(FIRST_PREGAP_SECTORS * SECTOR_BYTES);
  await session.writeBlocks(-FIRST_PREGAP_SECTORS, pregap, SECTOR_BYTES);
  await session.writeFifo(fifo, 0);
  await session.flush();
}
