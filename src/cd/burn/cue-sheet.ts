/** The table that SEND CUE SHEET gives a drive. It has nothing to do with a `.cue` file. */
import { clockOf, FIRST_PREGAP_SECTORS, type Msf } from '../address.ts';
import { controlOf, type Disc, indicesOf, leadOutOf } from '../disc.ts';
import { DATA_FORM } from '../mmc/protocol.ts';
import { LEAD_OUT_TRACK } from '../sessions.ts';

export interface CueSheetStyle {
  /** What the lead-in's entry gives as its start. */
  readonly leadInClock: Msf;
  /** Some drives refuse control bits in an ISRC's entries. */
  readonly hasPlainIsrcs: boolean;
}

export function buildCueSheet(disc: Disc, { leadInClock, hasPlainIsrcs }: CueSheetStyle): Buffer {
  const entries: number[][] = [];
  if (disc.catalog) {
    const digits = Buffer.from(`${disc.catalog}\0`);
    entries.push([2, ...digits.subarray(0, 7)], [2, ...digits.subarray(7)]);
  }
  const leadInForm = disc.text.length > 0 ? DATA_FORM.generatedWithText : DATA_FORM.generated;
  entries.push([1, 0, 0, leadInForm, 0, ...leadInClock]);
  for (const track of disc.tracks) {
    const { number, isrc } = track;
    const control = controlOf(track) << 4;
    for (const half of isrc ? [isrc.slice(0, 6), isrc.slice(6)] : []) {
      entries.push([(hasPlainIsrcs ? 0 : control) | 3, number, ...Buffer.from(half)]);
    }
    const pregapLba = track === disc.tracks[0] ? -FIRST_PREGAP_SECTORS : track.pregapLba;
    for (const [index, lba] of indicesOf({ ...track, pregapLba })) {
      entries.push([control | 1, number, index, DATA_FORM.sent, 0, ...clockOf(lba)]);
    }
  }
  entries.push([1, LEAD_OUT_TRACK, 1, DATA_FORM.generated, 0, ...clockOf(leadOutOf(disc))]);
  return Buffer.from(entries.flat());
}
