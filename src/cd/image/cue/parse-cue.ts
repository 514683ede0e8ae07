/** A cue sheet's text, taken apart. Nothing here needs its files. */
import { formatMsf, fromMsf, MSF_ADVICE, parseMsf, SECTORS_PER_SECOND } from '../../address.ts';
import type { SectorForm } from '../../data-sector.ts';
import {
  MAX_INDEX,
  MAX_TRACKS,
  NO_FLAGS,
  type Remark,
  type TextField,
  type TrackFlags,
  type TrackMode,
} from '../../disc.ts';
import { type Storage, storageOf } from '../disc-image.ts';
import { type Fail, failAt, linesOf, readCatalog, readIsrc, unquote } from '../layout-text.ts';
import type { LayoutContext, MediaKind } from '../media.ts';

type Texts = { [Field in TextField]?: string };

export interface CueTrack {
  readonly line: number;
  readonly number: number;
  readonly session: number;
  readonly mode: TrackMode;
  readonly storage: Storage;
  readonly text: Texts;
  flags: TrackFlags;
  isrc?: string;
  silenceBefore: number;
  silenceAfter: number;
}

export interface CueMark {
  readonly line: number;
  readonly track: CueTrack;
  readonly index: number;
  /** From the start of its file. */
  readonly sector: number;
}

export interface CueFile {
  readonly line: number;
  readonly written: string;
  readonly kind: MediaKind;
  readonly marks: CueMark[];
}

export interface CueSheet {
  readonly files: CueFile[];
  readonly tracks: CueTrack[];
  readonly text: Texts;
  readonly remarks: Record<string, string>;
  moreRemarks?: Remark[];
  catalog?: string;
  textFile?: string;
}

const MODES: Readonly<Record<string, [TrackMode, SectorForm, extraBytes?: number]>> = {
  AUDIO: ['audio', 'raw'],
  CDG: ['audio', 'raw', 96],
  'MODE1/2048': ['mode1', 'mode1'],
  'MODE1/2352': ['mode1', 'raw'],
  'MODE2/2048': ['mode2', 'form1'],
  'MODE2/2324': ['mode2', 'form2'],
  'MODE2/2336': ['mode2', 'mode2'],
  'MODE2/2352': ['mode2', 'raw'],
  'CDI/2336': ['mode2', 'mode2'],
  'CDI/2352': ['mode2', 'raw'],
  // Exact Audio Copy's mark for a data track that it did not read.
  'MODEX/2XXX': ['mode2', 'raw'],
};
const KINDS: Readonly<Record<string, MediaKind>> = {
  BINARY: 'littleEndian',
  MOTOROLA: 'bigEndian',
};
const FILE_TYPE = /\s+(BINARY|MOTOROLA|WAVE?|AIFF|MP3|FLAC|OGG|APE|WV)$/i;
const TEXT_COMMANDS = ['TITLE', 'PERFORMER', 'SONGWRITER', 'COMPOSER', 'ARRANGER', 'MESSAGE'];

/** Remarks that say where a track lies in the one image. */
const OF_LAYOUT = /^(MSF|LBA|PREGAP|POSTGAP|INDEX|TRACK|FILE|ORIGINAL)$/;

const splitWord = (text: string): [string, string] => {
  const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/s.exec(text) ?? [];
  return [word.toUpperCase(), rest];
};

/** A last field of 75 or more may be hundredths, or a slip in counting sectors. */
function mending(time: string): string {
  const [, clock, minutes, seconds, last] = /^((\d{1,3}):([0-5]?\d)):(\d{2,3})$/.exec(time) ?? [];
  if (!last) return '';
  const counted = formatMsf(fromMsf([minutes, seconds, last].map(Number)));
  return `; write ${clock}.${last} if ${last} is a decimal part of a second, or ${counted} if it counts sectors`;
}

class CueParser {
  readonly sheet: CueSheet = { files: [], tracks: [], text: {}, remarks: {} };
  private session = 1;
  private lastIndex = -1;
  private line = 0;
  private hasClockTimes = false;

  constructor(private readonly context: Pick<LayoutContext, 'name' | 'warnings'>) {}

  private readonly fail: Fail = (message) => failAt(this.context.name, this.line)(message);

  read(line: number, text: string): void {
    this.line = line;
    const { sheet } = this;
    const [command, rest] = splitWord(text);
    if (TEXT_COMMANDS.includes(command)) this.setText(command, rest);
    else if (command === 'REM') this.remark(...splitWord(rest));
    else if (command === 'FILE') this.addFile(rest);
    else if (command === 'TRACK') this.addTrack(...splitWord(rest));
    else if (command === 'INDEX') this.addMark(...splitWord(rest));
    else if (command === 'PREGAP') this.track(command).silenceBefore = this.time(rest);
    else if (command === 'POSTGAP') this.track(command).silenceAfter = this.time(rest);
    else if (command === 'FLAGS') this.track(command).flags = this.flags(rest);
    else if (command === 'ISRC') this.track(command).isrc = readIsrc(unquote(rest), this.fail);
    else if (command === 'CATALOG') sheet.catalog = readCatalog(unquote(rest), this.fail);
    else if (command === 'CDTEXTFILE') sheet.textFile = unquote(rest);
    else if (['GENRE', 'DATE', 'DISC_ID', 'UPC_EAN'].includes(command)) this.remark(command, rest);
    else if (!/^(;|\/\/|#)/.test(command)) {
      this.fail(
        `"${command.slice(0, 30)}" is not a command of cue sheets; a remark starts with REM`,
      );
    }
  }

  private track(command: string): CueTrack {
    return this.sheet.tracks.at(-1) ?? this.fail(`${command} comes before any TRACK`);
  }

  private time(text: string): number {
    const exact = parseMsf(text);
    if (exact !== undefined) return exact;
    const [, minutes, seconds] = /^(\d{1,3}):([0-5]?\d(?:[.,]\d+)?)$/.exec(text) ?? [];
    if (seconds === undefined) return this.fail(`${MSF_ADVICE}, not "${text}"${mending(text)}`);
    const sector = Math.round(
      (Number(minutes) * 60 + Number(seconds.replace(',', '.'))) * SECTORS_PER_SECOND,
    );
    const { name, warnings } = this.context;
    if (!this.hasClockTimes) {
      warnings.push(
        `${name}:${this.line}: times such as "${text}" are read as minutes and seconds, to the nearest sector`,
      );
    }
    this.hasClockTimes = true;
    return sector;
  }

  private flags(text: string): TrackFlags {
    const words = text.toUpperCase().split(/[\s,]+/);
    const odd = words.find((word) => !['DCP', 'PRE', '4CH', 'SCMS', 'DATA', ''].includes(word));
    if (odd) this.fail(`the flags are DCP, PRE, 4CH and SCMS, not ${odd}`);
    const has = (word: string): boolean => words.includes(word);
    return { copy: has('DCP'), preemphasis: has('PRE'), fourChannel: has('4CH') };
  }

  private setText(command: string, value: string): void {
    const { text } = this.sheet.tracks.at(-1) ?? this.sheet;
    text[command.toLowerCase() as TextField] = unquote(value);
  }

  private remark(key: string, value: string): void {
    if (key === 'SESSION') this.session = Number(value) || this.session;
    else if (['COMPOSER', 'ARRANGER', 'MESSAGE'].includes(key)) this.setText(key, value);
    else if (/^[A-Z_][A-Z_\d]*$/.test(key) && value) this.keepRemark(key, unquote(value));
  }

  private keepRemark(key: string, value: string): void {
    const { sheet } = this;
    const trackNumber = sheet.tracks.at(-1)?.number ?? 0;
    const more = trackNumber > 0 ? value : sheet.remarks[key];
    if (trackNumber === 0) sheet.remarks[key] = value;
    if (!more || OF_LAYOUT.test(key)) return;
    sheet.moreRemarks ??= [];
    sheet.moreRemarks.push({ trackNumber, key, value: more });
  }

  private addFile(rest: string): void {
    const type = FILE_TYPE.exec(rest)?.[1]?.toUpperCase() ?? '';
    const written = unquote(rest.replace(FILE_TYPE, '')) || this.fail('FILE needs a name');
    this.sheet.files.push({
      line: this.line,
      written,
      kind: KINDS[type] ?? 'soundfile',
      marks: [],
    });
  }

  private addTrack(digits: string, modeName: string): void {
    const { tracks } = this.sheet;
    const stated = /^\d+$/.test(digits) ? Number(digits) : this.fail('TRACK needs a number');
    const number = (tracks.at(-1)?.number ?? Math.max(0, stated - 1)) + 1;
    if (number > MAX_TRACKS) this.fail(`the limit is ${MAX_TRACKS} tracks`);
    if (number !== stated) {
      this.context.warnings.push(
        `${this.context.name}:${this.line}: track ${stated} becomes track ${number}`,
      );
    }
    const [mode, form, extraBytes] =
      MODES[modeName.toUpperCase()] ?? this.fail(`"${modeName}" is not a track mode, as AUDIO is`);
    const { line, session } = this;
    const gaps = { silenceBefore: 0, silenceAfter: 0 };
    const storage = storageOf(form, extraBytes);
    tracks.push({ line, number, session, mode, storage, text: {}, flags: NO_FLAGS, ...gaps });
    this.lastIndex = -1;
  }

  private addMark(digits: string, time: string): void {
    const track = this.track('INDEX');
    const { marks } = this.sheet.files.at(-1) ?? this.fail('INDEX comes before any FILE');
    const [index, sector] = [/^\d+$/.test(digits) ? Number(digits) : NaN, this.time(time)];
    const isNext = index === this.lastIndex + 1 || (index === 1 && this.lastIndex < 0);
    if (!isNext || index > MAX_INDEX) {
      this.fail(`INDEX ${digits} is out of order; they count up from 00 or 01 to ${MAX_INDEX}`);
    }
    // Rippers sometimes find an index in what is really the next track's pregap.
    for (
      let last = marks.at(-1);
      last && last.index > 1 && last.track !== track && last.sector >= sector;
      last = marks.at(-1)
    ) {
      this.context.warnings.push(
        `${this.context.name}:${last.line}: this index is outside its track, and is left out`,
      );
      marks.pop();
    }
    const before = marks.at(-1);
    if (before && sector < before.sector)
      this.fail(`${time} is before the time on line ${before.line}`);
    marks.push({ line: this.line, track, index, sector });
    this.lastIndex = index;
  }
}

export function parseCue(
  text: string,
  context: Pick<LayoutContext, 'name' | 'warnings'>,
): CueSheet {
  const parser = new CueParser(context);
  for (const line of linesOf(text)) parser.read(line.number, line.text);
  if (parser.sheet.tracks.length === 0) failAt(context.name, 1)('it has no TRACK');
  return parser.sheet;
}
