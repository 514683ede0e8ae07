/** `midi-file` reads past the end of a track and names no places, so tracks are checked first. */

export type Fail = (byte: number, cause: string) => never;

const END_OF_TRACK = 0x2f;
const UNASSIGNED_META = 0x60;
/** The parser passes a text's bytes as arguments, which must fit on the stack. */
const MAX_META_BYTES = 32_768;
/** The lengths that the parser insists on. */
const META_LENGTHS: Readonly<Record<number, readonly number[]>> = {
  0: [2],
  32: [1],
  33: [1],
  47: [0],
  81: [3],
  84: [5],
  88: [2, 4],
  89: [2],
};
const TIMING_METAS: Readonly<Record<number, string>> = { 81: 'tempo', 88: 'time signature' };

const hex = (byte: number): string => `0x${byte.toString(16).toUpperCase().padStart(2, '0')}`;

/**
 * A copy of a track's events up to its end mark, which the parser can be trusted with. A misshapen
 * meta event that moves no note is made an unknown one. Places count from the start of `track`.
 */
export function checkedEvents(track: Buffer, fail: Fail): Buffer {
  const bytes = Buffer.from(track);
  let [at, eventStart, runningStatus] = [0, 0, 0];
  const skip = (count: number): void => {
    at += count;
    if (at > bytes.length) fail(eventStart, 'the track ends in the middle of an event');
  };
  const next = (): number => {
    skip(1);
    return bytes[at - 1] as number;
  };
  const quantity = (): number => {
    for (let value = 0, count = 0; count < 4; count++) {
      const byte = next();
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
    return fail(at - 4, 'a time or a length runs over four bytes');
  };

  while (at < bytes.length) {
    eventStart = at;
    quantity();
    const status = next();
    if (status === 0xff) {
      const [typeAt, type, length] = [at, next(), quantity()];
      skip(length);
      if (!(META_LENGTHS[type]?.includes(length) ?? length <= MAX_META_BYTES)) {
        if (TIMING_METAS[type]) fail(typeAt, `a ${TIMING_METAS[type]} has a length of ${length}`);
        bytes[typeAt] = UNASSIGNED_META;
      }
      if (type === END_OF_TRACK) break;
    } else if (status === 0xf0 || status === 0xf7) {
      skip(quantity());
    } else if (status > 0xf0) {
      fail(at - 1, `${hex(status)} is not an event that a file may hold`);
    } else {
      if (status >= 0x80) runningStatus = status;
      else if (runningStatus) at--;
      else fail(at - 1, 'data comes before any status byte');
      const dataBytes = runningStatus >= 0xc0 && runningStatus < 0xe0 ? 1 : 2;
      for (let count = 0; count < dataBytes; count++) {
        const byte = next();
        if (byte >= 0x80) fail(at - 1, `${hex(byte)} stands where a value under 128 belongs`);
      }
    }
  }
  return bytes.subarray(0, at);
}
