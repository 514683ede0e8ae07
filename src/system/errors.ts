/** A failure that is the user's to mend. Its message says all there is, so no stack is shown. */
export class QrtError extends Error {
  override readonly name: string = 'QrtError';
}

/** A call that cannot be right whatever the files hold, such as an unknown output format. */
export class UsageError extends QrtError {
  override readonly name: string = 'UsageError';
}

export function wholeNumber(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new UsageError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of the path is not a folder',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  EBUSY: 'another program is using it',
  EFBIG: 'the file would be too large for this disk',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links go round in a circle',
  EIO: 'the disk reported an error',
  ERR_INVALID_ARG_VALUE: 'the path has a character that no file name can have',
};

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Node gives a code, but the addon, V8 and WebAssembly give only words. */
function stemsFrom(error: unknown, codes: readonly string[], words: RegExp): boolean {
  if (codes.includes(codeOf(error) ?? '')) return true;
  // The system's messages end in a path, which may hold any words.
  if (!(error instanceof Error) || 'path' in error) return false;
  return words.test(error.message) || stemsFrom(error.cause, codes, words);
}

export function isDiskFull(error: unknown): boolean {
  const words = /(the disk is full|quota is used up|no space left on device|quota exceeded)$/i;
  return stemsFrom(error, ['ENOSPC', 'EDQUOT'], words);
}

/** Whoever takes an error for a sign of damage must ask this first. */
export function isOutOfMemory(error: unknown): boolean {
  const words =
    /allocation failed|out of memory|(not|to) allocate (wasm )?memory|cannot enlarge memory|\(OOM\)|bad_alloc/i;
  const codes = ['ENOMEM', 'ERR_MEMORY_ALLOCATION_FAILED', 'ERR_WORKER_OUT_OF_MEMORY'];
  return !(error instanceof QrtError) && stemsFrom(error, codes, words);
}

/** The cause of any error, in words. */
export function causeOf(error: unknown): string {
  if (isOutOfMemory(error)) return 'there is not enough memory';
  return CAUSES[codeOf(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}

/** Turns the system's error into "cannot read PATH: cause". Other errors pass through. */
export function fileError(action: string, path: string, error: unknown): unknown {
  const isOfSystem = typeof codeOf(error) === 'string' || isOutOfMemory(error);
  if (!isOfSystem || isAbort(error)) return error;
  return new QrtError(`cannot ${action} ${path}: ${causeOf(error)}`, { cause: error });
}

export function isAbort(error: unknown): boolean {
  return error instanceof Error && error.name === 'AbortError';
}

let hasWindows = false;

/** Call where messages are shown in windows, whose users have no command line. */
export function leaveOutFlags(): void {
  hasWindows = true;
}

/** The part of a message that names a command's flag. */
export function flagAdvice(text: string): string {
  return hasWindows ? '' : text;
}
