import { flagAdvice, isAbort, QrtError, wholeNumber } from '../../system/errors.ts';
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
import type { ReloadControls } from './reload.ts';
import { clearTestBit, endTestWrite } from './test-write.ts';
import { TRACK_GAP_SECTORS, writeTrackAtOnce } from './track-at-once.ts';
import { BadDiscError, type Verdict, verifyBurn } from './verify.ts';
import { WriteSession } from './write-session.ts';

export interface BurnControls extends JobControls, ReloadControls {
  readonly onWarning?: (message: string) => void;
}

export interface BurnReport extends Verdict {
  readonly trackCount: number;
  readonly sectorCount: number;
  readonly isVerified: boolean;
}

const MAX_SPEED = 300;
/** A whole disc at the lowest speed. */
const ERASE_TIMEOUT_MS = 2 * 3_600_000;
const BLANK = { immediate: 0x10, minimal: 1 } as const;

const isTrackAtOnce = ({ tracks }: Disc, { trackAtOnce }: BurnChoices): boolean =>
  Boolean(trackAtOnce) || !tracks.every(isAudio);

function checkedSpeed({ speed }: BurnChoices): number | undefined {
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
      `the disc is not blank; erase it first${flagAdvice(' with --erase')}, or put in another`,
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

async function erase(drive: Drive, isFull: boolean, signal?: AbortSignal): Promise<void> {
  await clearTestBit(drive);
  const cdb = cdbOf(OP.blank, { 1: BLANK.immediate | (isFull ? 0 : BLANK.minimal) });
  await drive.runToEnd('erase the disc', cdb, { timeoutMs: ERASE_TIMEOUT_MS, signal });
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
  { hasStarted, isFinishing }: WriteSession,
  { testWrite }: BurnChoices,
): unknown {
  if (isAbort(error) || !(error instanceof QrtError)) return error;
  const harm = isFinishing ? 'the disc may be spoilt' : 'the disc is spoilt';
  const outcome = hasStarted && !testWrite ? harm : 'nothing was written';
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
    await session.abandon();
    if (session.isFinishing && signal?.aborted)
      options.onWarning?.('the drive may still be finishing the disc; leave it until it is quiet');
    else if (testWrite) await endTestWrite(drive, { onWarning: options.onWarning });
    throw withOutcome(error, session, options);
  }
  if (testWrite) await endTestWrite(drive, options);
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

/** A burn that is finished fails only if its disc is shown to be bad. */
async function readBack(
  drive: Drive,
  image: DiscImage,
  reader: SectorReader,
  options: BurnChoices & BurnControls,
): Promise<Verdict> {
  const { signal, onStage, onWarning } = options;
  const isMac = drive instanceof MacDrive;
  let verdict: Verdict;
  try {
    onStage?.('verifying');
    if (isMac) await awaitBurntDisc(drive, options);
    verdict = await verifyBurn(drive, image, reader, !isTrackAtOnce(image.disc, options), options);
  } catch (error) {
    if (signal?.aborted) onWarning?.('the disc is burned, but not verified');
    if (error instanceof BadDiscError || !(error instanceof QrtError)) throw error;
    return { whyNotVerified: error.message };
  }
  const lost = isMac ? await orWarn(lostDetails(image.disc, drive, signal), options) : undefined;
  if (lost?.length) onWarning?.(`the audio is right, but not the ${listOf(lost)}`);
  return verdict;
}

function orWarn<T>(attempt: Promise<T>, { onWarning }: BurnControls): Promise<T | undefined> {
  return attempt.catch((error) => {
    if (!(error instanceof QrtError)) throw error;
    onWarning?.(error.message);
    return undefined;
  });
}

export async function burnImage(
  image: DiscImage,
  drive: Drive,
  options: BurnChoices & BurnControls,
): Promise<BurnReport> {
  const { disc } = image;
  const { testWrite, verify = true, underrunProtection = true, onStage } = options;
  const readsBack = verify && !testWrite;
  const writeShare = readsBack ? 0.6 : 1;
  // A drive with news of a changed disc would give that in place of locking its tray.
  await drive.waitUntilReady(options.signal);
  const reader = new SectorReader(image);
  const verdict = await drive
    .whileLocked(async (): Promise<Verdict> => {
      // The disc may have been changed while the mix was rendered.
      const { capabilities, medium, problems } = await checkBurn(disc, drive, options);
      const fault = problems.find(({ severity }) => severity === 'error');
      if (fault) throw new QrtError(`cannot burn: ${fault.message}`);
      const isUsed = medium.state !== 'blank';
      const writing = partOf(options, 0, writeShare);
      if (isUsed && !(drive instanceof MacDrive)) {
        onStage?.('erasing');
        await erase(drive, false, options.signal);
      }
      onStage?.(testWrite ? 'test writing' : 'writing');
      if (drive instanceof MacDrive) {
        const choices = { ...options, erase: isUsed, speed: checkedSpeed(options) };
        await burnWithDrutil(image, drive, choices, writing);
      } else {
        const isProtected = underrunProtection && capabilities.underrunProtection;
        const flags = (testWrite ? WRITE.test : 0) | (isProtected ? WRITE.underrunProtection : 0);
        await write(drive, image, reader, { ...options, ...writing }, flags);
      }
      if (!readsBack) return {};
      const reading = partOf(options, writeShare, 1 - writeShare);
      return readBack(drive, image, reader, { ...options, ...reading });
    })
    .finally(() => reader.close());
  if (options.eject) await orWarn(drive.eject(), options);
  const size = { trackCount: disc.tracks.length, sectorCount: leadOutOf(disc) };
  return { ...size, isVerified: readsBack && !verdict.whyNotVerified, ...verdict };
}
