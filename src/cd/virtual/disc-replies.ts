/** What the virtual drive says about a disc. */
import { clockOf, FIRST_PREGAP_SECTORS } from '../address.ts';
import { controlOf, type Disc, leadOutOf, type Track } from '../disc.ts';
import { be16, be32, record, TOC_FORMAT } from '../mmc/protocol.ts';
import { SENSE } from '../mmc/sense.ts';
import { LEAD_OUT_TRACK, POINT } from '../sessions.ts';
import { encodeCdText, excessPacks } from '../text/encode.ts';
import { LEAD_IN_LBA } from './recorder.ts';
import { demand } from './refusal.ts';

export interface DiscState {
  readonly kind: 'CD-ROM' | 'CD-R' | 'CD-RW';
  readonly capacitySectors: number;
  readonly isComplete: boolean;
  /** Those that are finished. */
  readonly tracks: readonly Track[];
  readonly nextLba: number;
}

/** A disc as one drive lists it. */
export interface ListedDisc extends Disc {
  readonly hasFullToc: boolean;
}

/** Puts a reply's own length before it. */
export const sized = (...bytes: number[]): Buffer => Buffer.from([...be16(bytes.length), ...bytes]);

const adrControl = (track: Track): number => 0x10 | controlOf(track);

function fullToc({ tracks }: Disc): Buffer {
  const sessions = [...new Set(tracks.map(({ session }) => session))];
  const entries = sessions.flatMap((session) => {
    const own = tracks.filter((track) => track.session === session);
    const [first, last] = [own[0] as Track, own.at(-1) as Track];
    const entry = (track: Track, point: number, place: readonly number[]): number[] => [
      session,
      adrControl(track),
      0,
      point,
      0,
      0,
      0,
      0,
      ...place,
    ];
    return [
      entry(first, POINT.firstTrack, [first.number, first.mode === 'mode2' ? 0x20 : 0, 0]),
      entry(last, POINT.lastTrack, [last.number, 0, 0]),
      entry(last, POINT.leadOut, clockOf(last.endLba)),
      ...own.map((track) => entry(track, track.number, clockOf(track.startLba))),
    ];
  });
  return sized(1, sessions.length, ...entries.flat());
}

export function tocReply(cdb: Buffer, disc: ListedDisc | undefined, state: DiscState): Buffer {
  const format = cdb.readUInt8(2) & 15 || cdb.readUInt8(9) >> 6;
  if (format === TOC_FORMAT.atip) {
    demand(state.kind !== 'CD-ROM', SENSE.badField);
    const kind = state.kind === 'CD-RW' ? 0xc0 : 0x80;
    return sized(
      ...record(26, {
        2: [0xd0, 0x40, kind],
        6: clockOf(LEAD_IN_LBA),
        10: clockOf(state.capacitySectors),
      }),
    );
  }
  demand(disc, SENSE.badField);
  if (format === TOC_FORMAT.full && disc.hasFullToc) return fullToc(disc);
  if (format === TOC_FORMAT.cdText) {
    return sized(
      0,
      0,
      ...encodeCdText({
        ...disc,
        text: disc.text.filter((block) => excessPacks(block, disc) <= 0),
      }),
    );
  }
  const { tracks } = disc;
  const last = tracks.at(-1) as Track;
  const entry = (track: Track, number = track.number, lba = track.startLba): number[] => [
    0,
    adrControl(track),
    number,
    0,
    ...(cdb.readUInt8(1) & 2 ? [0, ...clockOf(lba)] : be32(lba)),
  ];
  if (format === TOC_FORMAT.sessions) {
    return sized(
      1,
      last.session,
      ...entry(tracks.find(({ session }) => session === last.session) ?? last),
    );
  }
  const from = cdb.readUInt8(6);
  demand(
    format === TOC_FORMAT.plain && (from <= last.number || from === LEAD_OUT_TRACK),
    SENSE.badField,
  );
  const listed = tracks.filter(({ number }) => number >= from).flatMap((track) => entry(track));
  return sized(
    tracks[0]?.number ?? 1,
    last.number,
    ...listed,
    ...entry(last, LEAD_OUT_TRACK, leadOutOf(disc)),
  );
}

export function discInformation({ kind, capacitySectors, isComplete, tracks }: DiscState): Buffer {
  const status = isComplete ? 0x0e : tracks.length > 0 ? 0x05 : 0;
  const lastTrack = (tracks.at(-1)?.number ?? 0) + Number(!isComplete);
  const session = tracks.at(-1)?.session ?? 1;
  const firstOfSession = tracks.find((track) => track.session === session)?.number ?? 1;
  const time = (lba: number): number[] =>
    isComplete ? [0xff, 0xff, 0xff, 0xff] : [0, ...clockOf(lba)];
  return record(34, {
    0: [
      ...be16(32),
      status | (kind === 'CD-RW' ? 0x10 : 0),
      tracks[0]?.number ?? 1,
      session,
      firstOfSession,
      lastTrack,
      0x20,
    ],
    16: [...time(LEAD_IN_LBA), ...time(capacitySectors)],
  });
}

export function trackInformation(cdb: Buffer, state: DiscState, isDiscAtOnce: boolean): Buffer {
  const { tracks, nextLba, capacitySectors, isComplete } = state;
  const [isByNumber, place] = [(cdb.readUInt8(1) & 3) === 1, cdb.readInt32BE(2)];
  const track = tracks.find(({ number, endLba }) =>
    isByNumber ? number === place : place < endLba,
  );
  if (track) {
    const { number, session, startLba, endLba } = track;
    return record(28, {
      0: [...be16(26), number, session, 0, controlOf(track), 0x0f],
      8: be32(startLba),
      24: be32(endLba - startLba),
    });
  }
  demand(
    !isComplete && (!isByNumber || place === 0xff || place === tracks.length + 1),
    SENSE.badField,
  );
  const free = be32(capacitySectors - Math.max(0, nextLba));
  return record(28, {
    0: [...be16(26), tracks.length + 1, 1, 0, 0, 0x4f, 1],
    8: be32(Math.max(0, nextLba)),
    12: [...be32(isDiscAtOnce && nextLba === 0 ? -FIRST_PREGAP_SECTORS : nextLba), ...free],
    24: free,
  });
}

export function subchannelReply(cdb: Buffer, { tracks, catalog }: Disc): Buffer {
  const [format, number] = [cdb.readUInt8(3), cdb.readUInt8(6)];
  const track = tracks.find((each) => each.number === number);
  if (format === 1) return sized(0, 0x15, 1, 0x10, 1, 1, ...Buffer.alloc(8));
  demand(format === 2 || (format === 3 && track), SENSE.badField);
  const code = (format === 2 ? catalog : track?.isrc) ?? '';
  return record(24, {
    1: [0x15, 0, 20, format],
    5: format === 3 ? [0x30, number] : [],
    8: code ? [0x80, ...Buffer.from(code)] : [],
  });
}
