import { isAbort, QrtError, wholeNumber } from '../../system/errors.ts';
import { type JobControls, partOf } from '../../system/job.ts';
import { type Disc, isAudio, leadOutOf } from '../disc.ts';
import type { DiscImage } from '../image/disc-image.ts';
import { SectorReader } from '../image/sector-reader.ts';
import {
  awaitBurntDisc,
  burnWithDrutil,
  drutilLimits,
  listOf,
  lostDetails,
} from '../mac/drutil-burn.ts';
import { MacDrive } from '../mac/mac-drive.ts';
import type { Drive } from '../mmc/drive.ts';
import type { Capabilities, Medium } from '../mmc/drive-facts.ts';
import { readCapabilities, readMedium } from '../mmc/drive-state.ts';
import { cdbOf, OP, WRITE } from '../mmc/protocol.ts';
import { checkDisc, type DiscProblem, USUAL_CAPACITY_SECTORS } from '../rules.ts';
import type { BurnChoices } from './burn-choices.ts';
import { writeDiscAtOnce } from './disc-at-once.ts';
import { TRACK_GAP_SECTORS, writeTrackAtOnce } from './track-at-once.ts';
import { verifyBurn } from './verify.ts';
import { WriteSession } from './write-session.ts';

export interface BurnControls extends JobControls {
  readonly onWarning?: (message: string) => void;
}

export interface BurnReport {
  readonly trackCount: number;
  readonly sectorCount: number;
  readonly isVerified: boolean;
  /** How late the audio read back, in frames. */
  readonly offsetFrames?: number;
}

const MAX_SPEED = 300;
const BLANK = { immediate: 0x10, minimal: 1 } as const;

const isTrackAtOnce = ({ tracks }: Disc, { trackAtOnce }: BurnChoices): boolean =>
  Boolean(trackAtOnce) || !tracks.every(isAudio);

export function checkedSpeed({ speed }: BurnChoices): number | undefined {
  const given = speed ?? (process.env.CDR_SPEED ? Number(process.env.CDR_SPEED) : 0);
  return wholeNumber(speed === undefined ? 'CDR_SPEED' : 'speed', given, 0, MAX_SPEED) || undefined;
}

/** The Red Book's rules, and those of this way of writing, this drive and this disc. */
export function burnProblems(
  disc: Disc,
  choices: BurnChoices,
  capabilities?: Capabilities,
  medium?: Medium,
): DiscProblem[] {
  const { tracks, text } = disc;
  const limits = capabilities?.burnsThrough && drutilLimits(disc, choices);
  const isTao = !limits && isTrackAtOnce(disc, choices);
  const isUsed = medium && medium.state !== 'blank';
  const errors = [
    ...(limits?.errors ?? []),
    tracks.some(({ session }) => session > 1) && 'it has several sessions, and QRt burns one',
    tracks.some(({ mode }) => mode === 'mode2') && 'it has a mode 2 track, which QRt cannot burn',
    isTao && (tracks[0]?.startLba ?? 0) > 0 && 'track-at-once cannot write audio before track 1',
    capabilities?.canWrite === false && 'the drive cannot write CDs',
    capabilities?.canWrite &&
      !isTao &&
      !capabilities.discAtOnce &&
      `the drive cannot write disc-at-once${limits ? '' : '; choose track-at-once'}`,
    capabilities?.discAtOnce &&
      !isTao &&
      text.length > 0 &&
      !capabilities.cdText &&
      'the drive cannot write CD-TEXT; burn without it',
    choices.testWrite && capabilities?.testWrite === false && 'the drive cannot do a test write',
    medium?.kind === 'not a CD' && 'the disc is not a CD; put in a blank CD-R',
    isUsed && medium.kind !== 'CD-RW' && 'the disc is not blank; put in a blank CD-R',
    isUsed &&
      medium.kind === 'CD-RW' &&
      !choices.erase &&
      'the disc is not blank; erase it (--erase, or Erase the disc first), or put in another',
    choices.testWrite && choices.erase && 'a test write cannot erase a disc',
  ];
  const warnings = [
    ...(limits?.warnings ?? []),
    isTao && tracks.length > 1 && 'track-at-once leaves two seconds between tracks',
    isTao && text.length > 0 && 'track-at-once leaves out the CD-TEXT',
    isTao &&
      tracks.some(({ indexLbas }) => indexLbas.length > 0) &&
      'track-at-once leaves out indices',
    capabilities?.canWrite &&
      !capabilities.underrunProtection &&
      'the drive has no underrun protection; leave the computer idle',
  ];
  const capacity =
    (medium?.capacitySectors ?? USUAL_CAPACITY_SECTORS) -
    (isTao ? tracks.length * TRACK_GAP_SECTORS : 0);
  return [
    ...checkDisc(isTao ? { ...disc, text: [] } : disc, capacity),
    ...errors.flatMap((message) => (message ? { severity: 'error' as const, message } : [])),
    ...warnings.flatMap((message) => (message ? { severity: 'warning' as const, message } : [])),
  ];
}

function erase(drive: Drive, isFull: boolean): Promise<void> {
  return drive.runToEnd(
    'erase the disc',
    cdbOf(OP.blank, { 1: BLANK.immediate | (isFull ? 0 : BLANK.minimal) }),
  );
}

/** Once begun, erasing cannot be stopped. */
export async function blankDisc(
  drive: Drive,
  { full = false }: { full?: boolean } = {},
): Promise<void> {
  await drive.waitUntilReady();
  const { kind } = await readMedium(drive);
  if (kind !== 'CD-RW')
    throw new QrtError(`only a CD-RW can be erased, and this is ${kind.replace('CD-', 'a CD-')}`);
  if (drive instanceof MacDrive)
    await drive.drutil('erase the disc', ['erase', full ? 'full' : 'quick'], { isLong: true });
  else await drive.whileLocked(() => erase(drive, full));
}

/** Says what has become of the disc, which is the first thing a user will ask. */
function withOutcome(
  error: unknown,
  { hasStarted }: WriteSession,
  { testWrite }: BurnChoices,
): unknown {
  if (isAbort(error) || !(error instanceof QrtError)) return error;
  const outcome = hasStarted && !testWrite ? 'the disc is spoilt' : 'nothing was written';
  return new QrtError(`${error.message}; ${outcome}`, { cause: error });
}

async function write(
  drive: Drive,
  image: DiscImage,
  reader: SectorReader,
  options: BurnChoices & BurnControls,
  flags: number,
): Promise<void> {
  const { disc } = image;
  const { testWrite = false, signal, onProgress } = options;
  const { leadInLba } = await readMedium(drive);
  const isTao = isTrackAtOnce(disc, options);
  if (leadInLba === undefined && !isTao && disc.text.length > 0) {
    throw new QrtError('the drive does not say where the lead-in starts; burn without CD-TEXT');
  }
  const speed = checkedSpeed(options);
  if (!(await drive.setSpeed({ write: speed })) && speed) {
    options.onWarning?.(`the drive refused speed ${speed}, and will choose its own`);
  }
  let written = 0;
  const session = new WriteSession(drive, reader, flags, signal, (count) => {
    written += count;
    onProgress?.(written / leadOutOf(disc));
  });
  try {
    if (isTao) await writeTrackAtOnce(session, image, testWrite);
    else await writeDiscAtOnce(session, disc, leadInLba ?? 0, testWrite);
  } catch (error) {
    // A drive holds on to an unfinished write, and to its tray, until it is flushed.
    await session.flush().catch(() => undefined);
    throw withOutcome(error, session, options);
  }
}

/** Looks at the drive and the disc in it, and lists what stands in the way of this burn. */
export async function checkBurn(
  disc: Disc,
  drive: Drive,
  options: BurnChoices & BurnControls,
): Promise<{ capabilities: Capabilities; medium: Medium; problems: DiscProblem[] }> {
  checkedSpeed(options);
  const capabilities = await readCapabilities(drive);
  await drive.waitUntilReady(options.signal);
  const medium = await readMedium(drive);
  const problems = burnProblems(disc, options, capabilities, medium);
  return { capabilities, medium, problems };
}

/** Gives the offset in frames, if the disc was verified. */
async function burnOnMac(
  image: DiscImage,
  drive: MacDrive,
  reader: SectorReader,
  options: BurnChoices & BurnControls,
  writeShare: number,
): Promise<number | undefined> {
  const { testWrite, verify = true, signal, onStage, onWarning } = options;
  onStage?.(testWrite ? 'test writing' : 'writing');
  const choices = { ...options, speed: checkedSpeed(options) };
  await burnWithDrutil(image, drive, choices, partOf(options, 0, writeShare));
  if (!verify || testWrite) return undefined;
  onStage?.('verifying');
  if (!(await awaitBurntDisc(drive, signal))) {
    onWarning?.('macOS does not show the new disc, so it cannot be read back');
    return undefined;
  }
  const controls = partOf(options, writeShare, 1 - writeShare);
  const offsetFrames = await verifyBurn(drive, image, reader, true, controls);
  const lost = await lostDetails(image.disc, drive, signal);
  if (lost.length > 0) onWarning?.(`the audio is right, but not the ${listOf(lost)}`);
  return offsetFrames;
}

export async function burnImage(
  image: DiscImage,
  drive: Drive,
  options: BurnChoices & BurnControls,
): Promise<BurnReport> {
  const { disc } = image;
  const { testWrite, verify = true, underrunProtection = true, onStage } = options;
  const isVerified = verify && !testWrite;
  const writeShare = isVerified ? 0.6 : 1;
  const reader = new SectorReader(image);
  const offsetFrames = await drive
    .whileLocked(async () => {
      // The disc may have been changed while the mix was rendered.
      const { capabilities, medium, problems } = await checkBurn(disc, drive, options);
      const fault = problems.find(({ severity }) => severity === 'error');
      if (fault) throw new QrtError(`cannot burn: ${fault.message}`);
      if (drive instanceof MacDrive) {
        const choices = { ...options, erase: medium.state !== 'blank' };
        return burnOnMac(image, drive, reader, choices, writeShare);
      }
      if (medium.state !== 'blank') {
        onStage?.('erasing');
        await erase(drive, false);
      }
      onStage?.(testWrite ? 'test writing' : 'writing');
      const isProtected = underrunProtection && capabilities.underrunProtection;
      const flags = (testWrite ? WRITE.test : 0) | (isProtected ? WRITE.underrunProtection : 0);
      await write(drive, image, reader, { ...options, ...partOf(options, 0, writeShare) }, flags);
      if (!isVerified) return undefined;
      onStage?.('verifying');
      const controls = partOf(options, writeShare, 1 - writeShare);
      return verifyBurn(drive, image, reader, !isTrackAtOnce(disc, options), controls);
    })
    .finally(() => reader.close());
  if (options.eject) await drive.eject();
  const size = { trackCount: disc.tracks.length, sectorCount: leadOutOf(disc) };
  return { ...size, isVerified: offsetFrames !== undefined, offsetFrames };
}
