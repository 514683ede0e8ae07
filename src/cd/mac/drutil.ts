/** Runs macOS's `drutil`, and reads its reports. */
import { spawn } from 'node:child_process';
import { causeOf, QrtError } from '../../system/errors.ts';
import type { Capabilities, Medium } from '../mmc/drive-facts.ts';

export interface DriveStatus {
  /** Both are absent if there is no disc. */
  readonly node?: string;
  readonly medium?: Medium;
  readonly maxWriteSpeed: number;
}

interface RunOptions {
  readonly folder?: string;
  readonly signal?: AbortSignal;
  readonly onOutput?: (text: string) => void;
  /** For burning and erasing: there is no time limit, and the Mac is kept awake. */
  readonly isLong?: boolean;
}

const ANSWER_TIMEOUT_MS = 60_000;
/** How long a cancelled drutil has to let go of the drive. */
const STOP_TIMEOUT_MS = 30_000;
const KEPT_CHARACTERS = 16_000;
/** Its exit status alone is not trusted. */
const FAILURE = /\b(?:burn|erase) failed\b|^error\b/i;

/** Without the spinner, which is drawn with backspaces. */
const linesOf = (output: string): string[] =>
  output
    .replace(/.[\b]/g, '')
    .split(/[\r\n]/)
    .map((line) => line.replace(/\p{Cc}/gu, ' ').trim())
    .filter(Boolean);

/** Gives all that it printed. `action` completes "cannot". It has ended when this settles. */
export async function runDrutil(
  action: string,
  words: readonly string[],
  { folder, signal, onOutput, isLong }: RunOptions = {},
): Promise<string> {
  signal?.throwIfAborted();
  const child = spawn('drutil', words, { cwd: folder, stdio: ['ignore', 'pipe', 'pipe'] });
  if (isLong && child.pid) {
    spawn('caffeinate', ['-i', '-w', String(child.pid)], { stdio: 'ignore' })
      .on('error', () => undefined)
      .unref();
  }
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text: string) => {
      output = (output + text).slice(-KEPT_CHARACTERS);
      onOutput?.(text);
    });
  }
  const killAfter = (ms: number) => setTimeout(() => child.kill('SIGKILL'), ms);
  let timer = isLong ? undefined : killAfter(ANSWER_TIMEOUT_MS);
  const stop = (): void => {
    child.kill('SIGINT');
    timer ??= killAfter(STOP_TIMEOUT_MS);
  };
  signal?.addEventListener('abort', stop);
  const status = await new Promise<number | null>((resolve, reject) => {
    child.on('close', resolve).on('error', (error) => {
      reject(new QrtError(`cannot ${action}: drutil would not start (${causeOf(error)})`));
    });
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  });
  signal?.throwIfAborted();
  const lines = linesOf(output);
  const complaint = lines.find((line) => FAILURE.test(line));
  if (status === 0 && !complaint) return output;
  const said = complaint ?? (status === null ? undefined : lines.at(-1));
  const ending = status === null ? 'did not finish' : `ended with status ${status}`;
  throw new QrtError(`cannot ${action}: drutil ${said ? `says "${said}"` : ending}`);
}

/** The numbers that `-drive` takes. */
export async function listDriveNumbers(): Promise<number[]> {
  const table = await runDrutil('list the drives', ['list']);
  return [...table.matchAll(/^ ?(\d+) +\S/gm)].map(([, number]) => Number(number));
}

function itemsOf(report: string, label: string): string[] {
  const line = linesOf(report).find((each) => each.startsWith(`${label}:`)) ?? '';
  return line
    .slice(label.length + 1)
    .trim()
    .split(/,\s*/);
}

export function parseStatus(report: string): DriveStatus {
  const speeds = itemsOf(report, 'Write Speeds').map((speed) => Number.parseInt(speed, 10) || 0);
  const maxWriteSpeed = Math.max(...speeds);
  const type = /^\s*Type: +(\S+)/m.exec(report)?.[1];
  if (!type || /No Media/i.test(report)) return { maxWriteSpeed };
  const kind = (['CD-ROM', 'CD-R', 'CD-RW'] as const).find((each) => each === type) ?? 'not a CD';
  const writability = itemsOf(report, 'Writability');
  const isBlank = writability.includes('blank');
  const state = isBlank ? 'blank' : writability.includes('appendable') ? 'unfinished' : 'complete';
  const freeSectors = Number(/Space Free:.*blocks: *(\d+)/.exec(report)?.[1]);
  const hasCapacity = isBlank && kind !== 'not a CD' && freeSectors > 0;
  return {
    node: /\bName: +(\S+)/.exec(report)?.[1],
    medium: { kind, state, ...(hasCapacity && { capacitySectors: freeSectors }) },
    maxWriteSpeed,
  };
}

export function parseInfo(report: string): Omit<Capabilities, 'c2Pointers' | 'maxWriteSpeed'> {
  const lines = linesOf(report);
  const heading = lines.findIndex((line) => /^Vendor\s+Product/.test(line));
  const writes = itemsOf(report, 'CD-Write');
  return {
    // The last word is the firmware's revision.
    model: lines[heading + 1]?.split(/\s+/).slice(0, -1).join(' ') || 'CD drive',
    canWrite: writes.includes('-R') || writes.includes('-RW'),
    discAtOnce: itemsOf(report, 'Strategies').some((way) => /^CD-(SAO|Raw)$/.test(way)),
    cdText: writes.includes('CDText'),
    testWrite: writes.includes('Test'),
    underrunProtection: writes.includes('BUFE'),
  };
}
