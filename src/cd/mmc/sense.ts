/** A drive's reasons, as numbers of the form 0xKAAQQ: sense key, ASC and ASCQ. */
import { QrtError } from '../../system/errors.ts';
import { record } from './protocol.ts';

export const SENSE = {
  notReady: 0x20400,
  needsStart: 0x20402,
  busy: 0x20407,
  bufferFull: 0x20408,
  noDisc: 0x23a00,
  writeFailed: 0x30c00,
  underrun: 0x30c09,
  unreadable: 0x31100,
  calibrationAreaAlmostFull: 0x37301,
  busCrc: 0x40803,
  unknownCommand: 0x52000,
  badAddress: 0x52100,
  badWriteAddress: 0x52102,
  badField: 0x52400,
  badParameter: 0x52600,
  badSequence: 0x52c00,
  wrongMedium: 0x53005,
  trayLocked: 0x55302,
  badTrackMode: 0x56400,
  discChanged: 0x62800,
  reset: 0x62900,
  aborted: 0xb0000,
} as const;

/** Patterns match the five hexadecimal digits. The first that fits counts. */
const WORDS: readonly (readonly [RegExp, string])[] = [
  [/^.3a/, 'there is no disc in the drive'],
  [/^20403/, 'the drive needs attention; check its tray'],
  [/^204/, 'the drive stays busy'],
  [/^.0c(09|0a)/, 'the drive ran out of data; burn more slowly, with underrun protection on'],
  [/^.0c/, 'the drive could not write to this disc; try another, or a lower speed'],
  [/^.73/, 'the drive could not calibrate its laser for this disc; try another brand'],
  [/^.(11|02|06|15|57)/, 'the drive could not read the disc; clean it and try again'],
  [/^.30/, 'this kind of disc does not suit the drive or the job'],
  [/^.27/, 'the disc is write-protected'],
  [/^.51/, 'the drive could not erase the disc'],
  [/^.72/, 'the drive could not close the disc'],
  [/^.5302/, 'another program has locked the tray'],
  [/^628/, 'the disc was changed'],
  [/^629/, 'the drive was reset; check its cable and power'],
  [/^520/, 'the drive does not know this command'],
  [/^5(21|63)/, 'the drive refused the address'],
  [/^5(24|26|1a)/, 'the drive refused these settings'],
  [/^52c/, 'the drive was not expecting this'],
  [/^564/, 'the track is of the wrong kind'],
  [/^.08/, 'data was damaged on its way to the drive; check its cable'],
  [/^4/, 'the drive reported a fault of its own'],
  [/^b/, 'the drive broke off the command'],
];

const digitsOf = (code: number): string => code.toString(16).padStart(5, '0');

export function senseCode(sense: Buffer): number {
  const isDescriptor = ((sense[0] ?? 0) & 0x7e) === 0x72;
  const [key = 0, asc = 0, ascq = 0] = isDescriptor
    ? sense.subarray(1)
    : [sense[2], sense[12], sense[13]];
  return ((key & 15) << 16) | (asc << 8) | ascq;
}

export function senseBytes(code: number): Buffer {
  return record(18, { 0: 0x70, 2: code >> 16, 7: 10, 12: [(code >> 8) & 0xff, code & 0xff] });
}

/** Ways in which a command is cut short, after which the drive may well answer the next. */
export type Interruption = 'timeout' | 'aborted' | 'reset';

/** The system's word, where the drive gave none. */
export class TransportError extends QrtError {
  constructor(
    message: string,
    readonly interruption?: Interruption,
  ) {
    super(message);
  }
}

/** Another program has the drive, so it was sent nothing. */
export class DriveInUseError extends TransportError {}

export function interruptionOf(error: unknown): Interruption | undefined {
  const isOurs = error instanceof DriveError || error instanceof TransportError;
  return isOurs ? error.interruption : undefined;
}

export class DriveError extends QrtError {
  override readonly name = 'DriveError';

  /** `action` completes "cannot". */
  constructor(
    action: string,
    readonly sense: number,
  ) {
    const digits = digitsOf(sense);
    const words = WORDS.find(([pattern]) => pattern.test(digits))?.[1] ?? 'the drive refused';
    super(`cannot ${action}: ${words} (sense ${digits.replace(/(.)(..)(..)/, '$1/$2/$3')})`);
  }

  get interruption(): Interruption | undefined {
    if (this.sense >> 8 === SENSE.reset >> 8) return 'reset';
    return this.sense >> 16 === SENSE.aborted >> 16 ? 'aborted' : undefined;
  }

  /** The drive understood, and will not or cannot do it this way. */
  get isRefusal(): boolean {
    return this.sense >> 16 === 5;
  }

  /** As a refusal, or a place on the disc that cannot be read. The drive itself is well. */
  get isLocal(): boolean {
    return this.isRefusal || this.sense >> 16 === 3 || this.sense >> 16 === 4;
  }
}

/** Makes a test of errors from tests of a drive's reason, any of which may pass. */
export function hasSense(...tests: ((sense: number) => boolean)[]): (error: unknown) => boolean {
  return (error) => error instanceof DriveError && tests.some((test) => test(error.sense));
}

export const isBusy = (sense: number): boolean =>
  sense >> 8 === SENSE.notReady >> 8 && (sense & 0xff) !== 3;
/** A unit attention: the drive tells of a new disc or a reset, in place of obeying. */
export const isNews = (sense: number): boolean => sense >> 16 === 6;
export const isEmpty = (sense: number): boolean => sense >> 8 === SENSE.noDisc >> 8;

/** For what a drive or a disc may lack. */
export async function unlessRefused<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof DriveError && error.isLocal) return undefined;
    throw error;
  }
}
