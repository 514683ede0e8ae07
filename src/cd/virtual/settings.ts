/** What may follow a virtual drive's file, as `disc.cue?offset=667&busy`. */
import { existsSync } from 'node:fs';
import { UsageError } from '../../system/errors.ts';
import { READ_DEFAULTS } from './read-settings.ts';

const DEFAULTS = {
  /** The blank disc. */
  minutes: 80,
  writeOnce: false,
  /** Takes as long as a drive of this speed would. */
  pace: 0,
  busy: false,
  /** At this sector the data runs out, the write fails, or the disc is marred without a word. */
  underrun: NaN,
  fail: NaN,
  mar: NaN,
  unprotected: false,
  /** Refuses CD-TEXT announced with the lead-in's real start, or with zeros. */
  refuseLeadInTime: false,
  refuseLeadInZero: false,
  /** In frames. */
  writeOffset: 0,
  /** The write that reaches this sector is damaged on the cable, twice. */
  busError: NaN,
  /** Says that the disc has little room left for calibrating. */
  almostFull: false,
  /** In seconds: how long it is busy when sent a cue sheet, and when finishing. */
  slowCue: 0,
  slowFinish: 0,
  /** Gives no cause when it is slow. */
  vague: false,
  /** As it is found: claimed by another program, with news of a reset, or set to test writes. */
  inUse: false,
  attention: false,
  testMode: false,
  /** Shows a new disc only once it has been reloaded. */
  stale: false,
  /** Cannot load a disc. Its user puts it back after so many seconds. */
  slot: false,
  putBack: NaN,
  /** Reads silence before track 1. */
  muteHidden: false,
  ...READ_DEFAULTS,
};

export type VirtualSettings = Readonly<typeof DEFAULTS>;

function readSetting(name: keyof VirtualSettings, text: string | undefined): unknown {
  if (typeof DEFAULTS[name] === 'boolean') return true;
  const isNumber = typeof DEFAULTS[name] === 'number';
  if (!(isNumber ? /^[-+]?\d{0,6}\.?\d+$/ : /^\d+(-\d+)?(,\d+(-\d+)?)*$/).test(text ?? '')) {
    throw new UsageError(
      `the virtual drive's ${name} takes ${isNumber ? 'a number' : 'sectors, as 100-120,300'}`,
    );
  }
  if (isNumber) return name === 'drops' ? Number(text) : Math.round(Number(text));
  return text?.split(',').map((range) => [0, -1].map((at) => Number(range.split('-').at(at))));
}

export function parseVirtualDevice(text: string): { path: string; settings: VirtualSettings } {
  const at = existsSync(text) || !text.includes('?') ? text.length : text.lastIndexOf('?');
  const entries = text
    .slice(at + 1)
    .split('&')
    .filter(Boolean)
    .map((item) => {
      const [given = '', value] = item.split('=');
      const names = Object.keys(DEFAULTS) as (keyof VirtualSettings)[];
      const name = names.find(
        (each) => each.toLowerCase() === given.toLowerCase().replaceAll('-', ''),
      );
      if (!name)
        throw new UsageError(
          `the virtual drive has no setting "${given}"; it has ${names.join(', ')}`,
        );
      return [name, readSetting(name, value)];
    });
  if (at === 0) throw new UsageError('a virtual drive needs a file, as virtual:disc.cue');
  return { path: text.slice(0, at), settings: { ...DEFAULTS, ...Object.fromEntries(entries) } };
}
