/** Reads SEND CUE SHEET as strictly as a drive does. It shares nothing with the code that sends it. */
import { CLOCK_SECTORS, fromMsf, lbaOf } from '../address.ts';
import {
  type Disc,
  fromControl,
  isCatalog,
  isIsrc,
  MAX_INDEX,
  MAX_TRACKS,
  type Track,
} from '../disc.ts';
import { DATA_FORM } from '../mmc/protocol.ts';
import { SENSE } from '../mmc/sense.ts';
import { MIN_TRACK_SECTORS } from '../rules.ts';
import { LEAD_OUT_TRACK } from '../sessions.ts';
import { demand } from './refusal.ts';

export interface AnnouncedDisc extends Omit<Disc, 'text'> {
  readonly hasText: boolean;
  /** Absent if the lead-in's entry has zeros. */
  readonly leadInLba?: number;
}

const check = (condition: unknown): void => demand(condition, SENSE.badParameter);

function placeOf(entry: Buffer): number {
  check(entry.readUInt8(6) < 60 && entry.readUInt8(7) < 75);
  return lbaOf(entry.subarray(5));
}

export function parseCueSheet(bytes: Buffer): AnnouncedDisc {
  check(bytes.length % 8 === 0);
  let at = 0;
  /** The next entry, if it has this ADR and, where one is given, this track. */
  const take = (adr: number, track?: number): Buffer | undefined => {
    const entry = bytes.subarray(at, at + 8);
    if (((entry[0] ?? 0) & 15) !== adr || (track !== undefined && entry[1] !== track))
      return undefined;
    at += 8;
    return entry;
  };
  const takeCode = (adr: number, from: number, track?: number): string =>
    [take(adr, track), take(adr, track)]
      .map((entry) => entry?.toString('latin1', from) ?? '')
      .join('');

  const catalog = takeCode(2, 1).replace(/\0$/, '') || undefined;
  const leadIn = take(1, 0);
  demand(leadIn, SENSE.badParameter);
  const hasText = leadIn[3] === DATA_FORM.generatedWithText;
  check(
    (!catalog || isCatalog(catalog)) &&
      leadIn[2] === 0 &&
      (hasText || leadIn[3] === DATA_FORM.generated),
  );

  const tracks: Track[] = [];
  let lastLba = -151;
  const close = (endLba: number): void => {
    const track = tracks.pop();
    if (track)
      check(endLba - track.startLba >= MIN_TRACK_SECTORS && tracks.push({ ...track, endLba }));
  };
  for (let number = bytes[at + 1] ?? 0; bytes[at + 1] !== LEAD_OUT_TRACK; number++) {
    const isrc = takeCode(3, 2, number) || undefined;
    const control = (bytes[at] ?? 0) >> 4;
    const firstIndex = bytes[at + 2] ?? 0;
    const lbas: number[] = [];
    for (let entry = take(1, number); entry; entry = take(1, number)) {
      check(
        entry[2] === firstIndex + lbas.length &&
          entry[3] === DATA_FORM.sent &&
          placeOf(entry) > lastLba,
      );
      lastLba = placeOf(entry);
      lbas.push(lastLba);
    }
    const [pregapLba = NaN] = lbas;
    const [startLba = NaN, ...indexLbas] = lbas.slice(1 - firstIndex);
    const flags = fromControl(control);
    check(number >= 1 && number <= MAX_TRACKS && firstIndex <= 1 && indexLbas.length < MAX_INDEX);
    check(startLba >= 0 && flags.mode === 'audio' && (!isrc || isIsrc(isrc)));
    check(tracks.length > 0 || pregapLba === -150);
    close(pregapLba);
    const places = { pregapLba: Math.max(0, pregapLba), startLba, indexLbas, endLba: NaN };
    tracks.push({ number, session: 1, ...flags, isrc, ...places });
  }
  const leadOut = take(1, LEAD_OUT_TRACK);
  demand(leadOut, SENSE.badParameter);
  check(
    tracks.length > 0 &&
      at === bytes.length &&
      leadOut[2] === 1 &&
      leadOut[3] === DATA_FORM.generated,
  );
  check(placeOf(leadOut) > lastLba);
  close(placeOf(leadOut));
  const leadInLba = fromMsf(leadIn.subarray(5)) === 0 ? undefined : placeOf(leadIn) - CLOCK_SECTORS;
  return { tracks, catalog, hasText, leadInLba };
}
