/** The Red Book's rules. Each message says how to mend the fault. */
import { formatMsf, lbaOf, SECTORS_PER_SECOND } from './address.ts';
import {
  type Disc,
  isCatalog,
  isIsrc,
  leadOutOf,
  MAX_INDEX,
  MAX_TRACKS,
  type TextField,
  type Track,
} from './disc.ts';
import { fitText, isDoubleByte } from './text/charset.ts';
import { excessPacks } from './text/encode.ts';
import { canBeWide, MAX_BLOCKS, PAYLOAD_BYTES } from './text/pack.ts';

export interface DiscProblem {
  readonly severity: 'error' | 'warning';
  /** The track at fault; 0 for the disc's own text. */
  readonly track?: number;
  readonly message: string;
}

export const MIN_TRACK_SECTORS = 4 * SECTORS_PER_SECOND;
/** A blank's last lead-out starts one sector short of its minutes, on the disc's own clock. */
export const capacityOf = (minutes: number): number => lbaOf([minutes, 0, -1]);
export const USUAL_CAPACITY_SECTORS = capacityOf(80);

const error = (message: string, track?: number): DiscProblem => ({
  severity: 'error',
  track,
  message,
});

function trackProblems(track: Track): DiscProblem[] {
  const { number, pregapLba, startLba, indexLbas, endLba, isrc } = track;
  const faults: string[] = [];
  if (endLba - startLba < MIN_TRACK_SECTORS) {
    const seconds = (Math.max(0, endLba - startLba) / SECTORS_PER_SECOND).toFixed(2);
    faults.push(`lasts ${seconds} s, and the least is 4 s; lengthen it, or join it to a neighbour`);
  }
  if (pregapLba < 0) faults.push('has a pregap that starts before the disc does; shorten it');
  if (indexLbas.length >= MAX_INDEX) faults.push(`has more than ${MAX_INDEX} indices; remove some`);
  if (indexLbas.some((lba, at) => lba <= (indexLbas[at - 1] ?? startLba) || lba >= endLba)) {
    faults.push('has an index out of place; each must be inside the track, and after the last');
  }
  if (isrc && !isIsrc(isrc)) {
    faults.push(
      `has the ISRC "${isrc}"; write 5 letters or digits and 7 digits, as US-ABC-25-00001`,
    );
  }
  return faults.map((fault) => error(`track ${number} ${fault}`, number));
}

export function textProblems(disc: Disc): DiscProblem[] {
  const problems: DiscProblem[] = [];
  if (disc.text.length > MAX_BLOCKS) problems.push(error('CD-TEXT holds 8 languages; remove some'));
  for (const block of disc.text) {
    const isWide = isDoubleByte(block);
    for (const [key, fields] of Object.entries(block.fields)) {
      const track = Number(key);
      for (const [field, text] of Object.entries(fields)) {
        const { fitted, lost } = fitText(text, isWide && canBeWide(field as TextField));
        const what = `the ${field} of ${track ? `track ${track}` : 'the disc'}`;
        if (lost.length > 0) {
          const shown = lost
            .slice(0, 8)
            .join(' ')
            .replace(/\p{Cc}/gu, 'a control character');
          problems.push(error(`CD-TEXT cannot hold ${shown} in ${what}; use Latin letters`, track));
        } else if (fitted !== text.normalize()) {
          const message = `CD-TEXT will spell ${what} as "${fitted}"`;
          problems.push({ severity: 'warning', track, message });
        }
      }
    }
    const excess = excessPacks(block, disc);
    if (excess > 0) {
      problems.push(
        error(`the CD-TEXT is too long; cut it by ${excess * PAYLOAD_BYTES} characters`, 0),
      );
    }
  }
  return problems;
}

export function checkDisc(disc: Disc, capacitySectors = USUAL_CAPACITY_SECTORS): DiscProblem[] {
  const { tracks, catalog } = disc;
  const problems: DiscProblem[] = [];
  const last = tracks.at(-1)?.number ?? 0;
  if (last > MAX_TRACKS) {
    problems.push(
      error(`there are ${last} tracks, and a CD holds ${MAX_TRACKS}; join some`, MAX_TRACKS + 1),
    );
  }
  const length = leadOutOf(disc);
  if (length > capacitySectors) {
    const sizes = `it lasts ${formatMsf(length)}, and the disc holds ${formatMsf(capacitySectors)}`;
    const seconds = Math.ceil((length - capacitySectors) / SECTORS_PER_SECOND);
    problems.push(error(`${sizes}; cut ${seconds} s, or use a larger disc`));
  }
  if (catalog && !isCatalog(catalog)) {
    problems.push(error(`the catalogue number "${catalog}" must be 13 digits`, 0));
  }
  return [...problems, ...tracks.flatMap(trackProblems), ...textProblems(disc)];
}
