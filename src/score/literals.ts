/** Values to and from the text that spells them. Parsers give `undefined` for other text. */

const DASHES = /^[\u2010\u2011\u2013\u2212]/;
const PLAIN_NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** Up to 15 digits and a point. Both parts of the division are exact, so it rounds as `Number` does. */
function parseShort(text: string): number | undefined {
  const isNegative = text.charCodeAt(0) === 45;
  let digits = 0;
  let count = 0;
  let point = -1;
  for (let index = Number(isNegative); index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 48 && code <= 57) {
      digits = digits * 10 + (code - 48);
      count++;
    } else if (code === 46 && point < 0) point = count;
    else return undefined;
  }
  if (count === 0 || count > 15) return undefined;
  return (isNegative ? -digits : digits) / (POWERS_OF_TEN[point < 0 ? 0 : count - point] as number);
}

export function parseNumber(text: string): number | undefined {
  const short = parseShort(text);
  if (short !== undefined) return short;
  if (!PLAIN_NUMBER.test(text)) {
    const tidied = text.trim().replace(DASHES, '-');
    return tidied === text ? undefined : parseNumber(tidied);
  }
  const value = Number(text);
  return Number.isFinite(value) ? value : undefined;
}

/** Seconds, `m:ss.s` or `h:mm:ss.s`. */
export function parseTime(text: string): number | undefined {
  if (!text.includes(':')) return parseNumber(text);
  const clock = /^([-+]?)(?:(\d+):(?=[0-5]?\d:))?(\d+):([0-5]?\d(?:\.\d*)?)$/;
  const [, sign, hours = 0, minutes, seconds] = clock.exec(text.trim().replace(DASHES, '-')) ?? [];
  if (seconds === undefined) return undefined;
  const total = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '-' ? -total : total;
}

export function isDecibels(text: string): boolean {
  return /db\s*$/i.test(text);
}

/** A factor, or decibels as `-6dB`. */
export function parseGain(text: string): number | undefined {
  if (!isDecibels(text)) return parseNumber(text);
  const decibels = parseNumber(text.trim().slice(0, -2));
  return decibels === undefined ? undefined : fromDecibels(decibels);
}

export function fromDecibels(decibels: number): number {
  return 10 ** (decibels / 20);
}

export function toDecibels(gain: number): number {
  return 20 * Math.log10(Math.abs(gain));
}

/** The same angle, above −180, and up to 180. */
export const withinTurn = (angle: number): number =>
  angle - 360 * Math.ceil((angle - 180) / 360) + 0;

/** The text between a string token's quotes. */
export function parseString(token: string): string {
  const straight = token.startsWith('"') && token.endsWith('"');
  return token.slice(1, -1).replace(straight ? /""/g : /["“”]{2}/g, '"');
}

export function formatString(text: string): string {
  if (/[\r\n]/.test(text)) throw new RangeError('a string in a script cannot hold a line break');
  return `"${text.replaceAll('"', '""')}"`;
}

/** Without trailing zeros. Six decimals tell any two frames apart at any rate. */
export function formatNumber(value: number, decimals = 6): string {
  return String(Number(value.toFixed(decimals)) + 0);
}

/** `m:ss.sss`, or `h:mm:ss.sss` from an hour on. */
export function formatClock(seconds: number, decimals = 3): string {
  const scale = 10 ** decimals;
  const ticks = Math.round(Math.abs(seconds) * scale);
  const minutes = Math.floor(ticks / (60 * scale));
  const rest = ((ticks % (60 * scale)) / scale).toFixed(decimals);
  const head =
    minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}`;
  return `${seconds < 0 ? '-' : ''}${head}:${rest.padStart(decimals ? decimals + 3 : 2, '0')}`;
}

/** `1 note`, `1,200 notes`. */
export function countOf(count: number, noun: string): string {
  return `${withThousands(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Not `toLocaleString`, whose first call loads locale data and slows every start-up. */
export function withThousands(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1, 2 and 5`. A long list ends with a count. */
export function listOf(items: readonly (string | number)[], most = 12): string {
  const shown =
    items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join('');
}

/** Gives a message its capital, unless it starts with a file's name. */
export function sentence(text: string): string {
  return /^[a-z]+ /.test(text) ? text.charAt(0).toUpperCase() + text.slice(1) : text;
}
