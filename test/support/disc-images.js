// MDS, CDI and B6T images, laid out as libMirage and Aaru both read them.
import { bytesOf, le16, le32 } from './soundfiles.js';

/** Zeros, but for the parts at the given offsets. A number is one byte. */
function record(byteCount, parts) {
  const bytes = Buffer.alloc(byteCount);
  for (const [offset, part] of Object.entries(parts)) {
    bytes.set(typeof part === 'number' ? [part] : Buffer.from(part), Number(offset));
  }
  return bytes;
}

const wide = (text) => Buffer.from(text, 'utf16le');
const counted = (text) => bytesOf(Buffer.from([text.length]), text);
const LEAD_IN = [0xa0, 0xa1, 0xa2];

/**
 * Each builder takes sessions, which are lists of tracks: `{ number, control, mode, stride, marks,
 * data }`. `marks` are the LBAs of index 0, of each later index and of the end, `mode` is 0 for
 * audio, and `data` holds the sectors from index 0.
 */
export function mdsOf(
  sessions,
  { storesPregaps = true, name = bytesOf('*.mdf\0'), isWide = 0 } = {},
) {
  const tracks = sessions.flat();
  const entriesAt = 88 + 24 * sessions.length;
  const lengthsAt = entriesAt + 80 * (tracks.length + 3 * sessions.length);
  const fileAt = lengthsAt + 8 * tracks.length;
  const [heads, entries, lengths, data] = [[], [], [], []];
  for (const [index, session] of sessions.entries()) {
    heads.push(
      bytesOf(
        le32(session[0].marks[0]),
        le32(session.at(-1).marks.at(-1)),
        le16(index + 1, 0x300 + session.length + 3, session[0].number, session.at(-1).number),
        le32(0, entriesAt + 80 * entries.length),
      ),
    );
    entries.push(...LEAD_IN.map((point) => record(80, { 2: 0x10, 4: point })));
    for (const { number, control, mode, stride, marks, data: sectors } of session) {
      const pregap = marks[1] - marks[0];
      if (storesPregaps)
        data.push(
          sectors.subarray(number === session[0].number ? 150 * stride : 0, pregap * stride),
        );
      entries.push(
        record(80, {
          0: [0xa9, 0xaa, 0xec][mode],
          1: stride === 2448 ? 8 : 0,
          2: 0x10 | control,
          4: number,
          12: le32(lengthsAt + 8 * lengths.length),
          16: le16(stride),
          36: le32(marks[1], Buffer.concat(data).length, 0, 1, fileAt),
        }),
      );
      lengths.push(le32(pregap, marks.at(-1) - marks[1]));
      data.push(sectors.subarray(pregap * stride));
    }
  }
  const header = record(88, {
    0: 'MEDIA DESCRIPTOR',
    16: [1, 3],
    20: le16(sessions.length),
    80: le32(88),
  });
  return {
    layout: bytesOf(
      header,
      ...heads,
      ...entries,
      ...lengths,
      le32(fileAt + 16, isWide, 0, 0),
      name,
    ),
    data: Buffer.concat(data),
  };
}

/** The image is `data` and then `layout`. */
export function cdiOf(sessions, { catalog = '', packs = Buffer.alloc(0) } = {}) {
  const tracks = sessions.flat();
  const heading = bytesOf(
    record(16, { 0: Buffer.from('ffff000001000000ffffffff', 'hex'), 15: tracks.length }),
    counted('C:\\disc.cdi'),
    record(31, { 11: 2, 22: 0x80, 23: le32(360_000), 29: 0x98 }),
  );
  const opening = (count) => record(15, { 1: count, 9: 1, 13: [0xff, 0xff] });
  const describe = ({ control, mode, stride, marks, isrc = '' }, session, index) => {
    const length = marks.at(-1) - marks[0];
    return bytesOf(
      heading,
      le16(marks.length - 1),
      le32(...marks.slice(1).map((lba, at) => lba - marks[at]), 1),
      ...Array.from({ length: 18 }, (_, field) => counted(field === 10 ? 'Title' : '')),
      le16(0),
      le32(mode, 0, session, index, marks[0] + 150, length, 0, 0, 0, 0),
      le32([2048, 2336, 2352, 2368, 2448].indexOf(stride), control),
      record(9, { 1: le32(length) }),
      record(16, { 0: isrc, 12: isrc ? 1 : 0 }),
      Buffer.alloc(99),
    );
  };
  const body = bytesOf(
    Buffer.from([sessions.length]),
    ...sessions.flatMap((session, number) => [
      opening(session.length),
      ...session.map((track, index) => describe(track, number, index)),
    ]),
    opening(0),
    heading,
    le32(tracks.at(-1).marks.at(-1) + 150),
    counted('VOLUME'),
    record(26, { 1: 1, 5: 1, 9: catalog, 22: catalog ? 1 : 0 }),
    le32(packs.length),
    packs,
    le32(0, 0, 0x80000006),
  );
  return {
    layout: bytesOf(body, le32(body.length + 4)),
    data: Buffer.concat(tracks.map(({ data }) => data)),
  };
}

/** Blocks of data hold at most 400 sectors, and are listed last first. */
export function b6tOf(sessions, name, { catalog = '', packs = Buffer.alloc(0) } = {}) {
  const tracks = sessions.flat();
  const blocks = [];
  let offset = 0;
  for (const { marks, stride } of tracks) {
    for (let lba = marks[0]; lba < marks.at(-1); lba += 400) {
      const count = Math.min(400, marks.at(-1) - lba);
      const fields = {
        4: le32(count * stride),
        24: le32(offset),
        40: le32(lba),
        44: le32(count, 2 * name.length),
      };
      blocks.unshift(bytesOf(record(52, fields), wide(name), le32(0)));
      offset += count * stride;
    }
  }
  const blockList = bytesOf(le32(blocks.length, 6), wide('D:\\'), ...blocks);
  const sessionList = bytesOf(
    ...sessions.flatMap((session, index) => [
      le16(index + 1, 0x300 + session.length + 3),
      le32(session[0].marks[0]),
      le32(session.at(-1).marks.at(-1)),
      le16(session[0].number, session.at(-1).number),
      ...LEAD_IN.map((point) => record(64, { 11: 1, 12: point })),
      ...session.map(({ number, control, mode, marks }) =>
        record(72, {
          0: mode + 1,
          10: [control, 1, number],
          22: le32(marks[1] - marks[0]),
          42: le32(marks[0]),
          46: le32(marks.at(-1) - marks[0], 0, 0, index + 1),
        }),
      ),
    ]),
  );
  const header = record(260, {
    0: 'BWT5 STREAM SIGN',
    48: le16(9, sessions.length),
    64: catalog ? 1 : 0,
    65: catalog,
    96: le16(11, 28, packs.length, 56),
    240: le32(30, 4, blockList.length, sessionList.length, 44),
  });
  const filler = (count) => Buffer.alloc(count, 0xee);
  const body = bytesOf(
    header,
    filler(30 + 4 + 11 + 28),
    packs,
    filler(56),
    blockList,
    sessionList,
    filler(44),
  );
  return {
    layout: bytesOf(body, le32(body.length + 20), 'BWT5 STREAM FOOT'),
    data: Buffer.concat(tracks.map(({ data }) => data)),
  };
}
