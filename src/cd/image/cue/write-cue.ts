import { formatMsf, twoDigits } from '../../address.ts';
import { type Disc, indicesOf, remarksOf, type TextField, type Track, textOf } from '../../disc.ts';

/** One file of a sheet, and the stretches of the disc that lie end to end in it. */
export interface SheetFile {
  readonly name: string;
  readonly type: 'BINARY' | 'MOTOROLA' | 'WAVE' | 'AIFF' | 'MP3';
  readonly spans: readonly (readonly [firstLba: number, endLba: number])[];
}

const MODES = { audio: 'AUDIO', mode1: 'MODE1/2352', mode2: 'MODE2/2352' } as const;
const COMMAND_FIELDS: readonly TextField[] = ['title', 'performer', 'songwriter'];
const REMARK_FIELDS: readonly TextField[] = ['composer', 'arranger', 'message'];

/** Cue sheets have no escapes, and other programs stop at the first quote. */
export function spellForCue(text: string): string {
  return text.replace(/\p{Cc}|[\u2028\u2029]/gu, ' ').replaceAll('"', "'");
}

/** True if a sheet alone would lose some of the text, or leave its encoding in doubt. */
export function needsTextFile({ text }: Disc): boolean {
  const isPlain = ([field, value]: [string, string]): boolean =>
    COMMAND_FIELDS.includes(field as TextField) && /^[ !#-~]*$/.test(value);
  return text.some(
    (block, index) =>
      index > 0 ||
      !Object.values(block.fields).every((fields) => Object.entries(fields).every(isPlain)),
  );
}

function textLines(disc: Disc, trackNumber: number): string[] {
  const fields = textOf(disc, trackNumber);
  return [...COMMAND_FIELDS, ...REMARK_FIELDS].flatMap((field) => {
    const prefix = REMARK_FIELDS.includes(field) ? 'REM ' : '';
    return fields[field] ? `${prefix}${field.toUpperCase()} "${spellForCue(fields[field])}"` : [];
  });
}

function remarkLines(disc: Disc, trackNumber: number): string[] {
  return remarksOf(disc, trackNumber).map(([key, value]) => `REM ${key} "${spellForCue(value)}"`);
}

function trackLines(disc: Disc, track: Track, silenceBefore: number): string[] {
  const { number, mode, isrc, copy, fourChannel, preemphasis } = track;
  const flags = [copy && 'DCP', fourChannel && '4CH', preemphasis && 'PRE'].filter(Boolean);
  const details = [
    ...textLines(disc, number),
    ...remarkLines(disc, number),
    ...(flags.length > 0 ? [`FLAGS ${flags.join(' ')}`] : []),
    ...(isrc ? [`ISRC ${isrc}`] : []),
    ...(silenceBefore > 0 ? [`PREGAP ${formatMsf(silenceBefore)}`] : []),
  ];
  return [`  TRACK ${twoDigits(number)} ${MODES[mode]}`, ...details.map((line) => `    ${line}`)];
}

/** A pregap that is in none of the files is written as silence. */
export function formatCue(disc: Disc, files: readonly SheetFile[], textFileName?: string): string {
  const { tracks, catalog } = disc;
  const lines = [
    ...remarkLines(disc, 0),
    ...(catalog ? [`CATALOG ${catalog}`] : []),
    ...(textFileName ? [`CDTEXTFILE "${textFileName}"`] : []),
    ...textLines(disc, 0),
  ];
  const hasSessions = tracks.some(({ session }) => session > 1);
  let previous: Track | undefined;
  for (const { name, type, spans } of files) {
    lines.push(`FILE "${name}" ${type}`);
    let sectorsBefore = 0;
    for (const [firstLba, endLba] of spans) {
      for (const track of tracks) {
        for (const [index, lba] of indicesOf(track)) {
          if (lba < firstLba || lba >= endLba) continue;
          if (hasSessions && track.session !== previous?.session) {
            lines.push(`REM SESSION ${twoDigits(track.session)}`);
          }
          if (track !== previous) lines.push(...trackLines(disc, track, lba - track.pregapLba));
          lines.push(`    INDEX ${twoDigits(index)} ${formatMsf(sectorsBefore + lba - firstLba)}`);
          previous = track;
        }
      }
      sectorsBefore += endLba - firstLba;
    }
  }
  return `${lines.join('\n')}\n`;
}
