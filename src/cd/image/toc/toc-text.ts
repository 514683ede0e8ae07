/** The CD_TEXT sections of a toc file, read and written. */
import { type Disc, ENGLISH, type TextBlock, type TextField, textBlocksOf } from '../../disc.ts';
import {
  CHARSET,
  decodeCharacters,
  encodeCharacters,
  isDoubleByte,
  JAPANESE,
} from '../../text/charset.ts';
import { fieldsUsed } from '../../text/encode.ts';
import { canBeWide, isDiscOnly, MAX_BLOCKS } from '../../text/pack.ts';
import type { Tokens } from './tokens.ts';

const FIELDS = {
  TITLE: 'title',
  PERFORMER: 'performer',
  SONGWRITER: 'songwriter',
  COMPOSER: 'composer',
  ARRANGER: 'arranger',
  MESSAGE: 'message',
  DISC_ID: 'discId',
  GENRE: 'genre',
  RESERVED4: 'closedInfo',
  CLOSED: 'closedInfo',
  UPC_EAN: 'code',
  ISRC: 'code',
} as const satisfies Record<string, TextField>;
const KEYWORDS = Object.keys(FIELDS) as (keyof typeof FIELDS)[];
/** These are worked out afresh, or mean nothing. */
const IGNORED = ['SIZE_INFO', 'TOC_INFO1', 'TOC_INFO2', 'RESERVED1', 'RESERVED2', 'RESERVED3'];
const ENCODINGS = ['ISO_8859_1', 'ASCII', 'MS_JIS', 'KOREAN', 'MANDARIN'].map(
  (name) => `ENCODING_${name}`,
);

interface Block {
  language: number;
  isWide: boolean;
  genreCode?: number;
  readonly values: [track: number, field: TextField, value: string | number[]][];
}

function readBytes(tokens: Tokens): number[] {
  const bytes: number[] = [];
  while (!tokens.take('}')) {
    bytes.push(tokens.number() & 0xff);
    tokens.take(',');
  }
  return bytes;
}

function decodeValue(value: string | number[], isWide: boolean): string {
  if (typeof value !== 'string') return decodeCharacters(value.filter(Boolean), isWide);
  const escapes = /(?:\\[0-3][0-7]{2})+|\\["\\]/g;
  return value.replace(escapes, (run) => {
    if (run.length === 2) return run.slice(1);
    return decodeCharacters(
      run
        .split('\\')
        .slice(1)
        .map((octal) => Number.parseInt(octal, 8)),
      isWide,
    );
  });
}

export class TocText {
  private readonly blocks = new Map<number, Block>();

  /** Reads what follows the word CD_TEXT. */
  read(tokens: Tokens, track: number): void {
    tokens.need('{');
    while (!tokens.take('}')) {
      if (tokens.need('LANGUAGE_MAP', 'LANGUAGE') === 'LANGUAGE') {
        this.readLanguage(tokens, this.block(tokens), track);
        continue;
      }
      for (tokens.need('{'); !tokens.take('}'); tokens.take(',')) {
        const block = this.block(tokens);
        tokens.need(':');
        block.language = tokens.take('EN') ? ENGLISH : tokens.number() & 0xff;
      }
    }
  }

  finish(): TextBlock[] {
    const inOrder = [...this.blocks].sort(([a], [b]) => a - b);
    return inOrder.flatMap(([, { language, isWide, genreCode, values }]) => {
      const fields = new Map<number, object>();
      for (const [track, field, value] of values) {
        const text = decodeValue(value, (isWide || language === JAPANESE) && canBeWide(field));
        fields.set(track, { ...fields.get(track), [field]: text });
      }
      return textBlocksOf(fields, { language, ...(genreCode ? { genreCode } : {}) });
    });
  }

  private block(tokens: Tokens): Block {
    const number = tokens.number();
    if (number >= MAX_BLOCKS) tokens.failHere(`languages are numbered from 0 to ${MAX_BLOCKS - 1}`);
    const block = this.blocks.get(number) ?? { language: ENGLISH, isWide: false, values: [] };
    this.blocks.set(number, block);
    return block;
  }

  private readLanguage(tokens: Tokens, block: Block, track: number): void {
    tokens.need('{');
    while (!tokens.take('}')) {
      const encoding = tokens.take(...ENCODINGS);
      block.isWide ||= encoding === 'ENCODING_MS_JIS';
      if (encoding) continue;
      const ignored = tokens.take(...IGNORED);
      const keyword = ignored
        ? undefined
        : (tokens.take(...KEYWORDS) ?? tokens.expected('TITLE, PERFORMER or the like'));
      const value = tokens.take('{') ? readBytes(tokens) : tokens.string();
      if (ignored === 'SIZE_INFO') block.isWide ||= value[0] === CHARSET.msJis;
      if (keyword === 'GENRE' && typeof value !== 'string') {
        block.genreCode = value.splice(0, 2).reduce((code, byte) => code * 256 + byte, 0);
      }
      if (keyword) block.values.push([track, FIELDS[keyword], value]);
    }
  }
}

/** In the disc's own bytes, which every version of cdrdao passes on as they are. */
function spellValue(block: TextBlock, track: number, field: TextField): string {
  const isWide = canBeWide(field) && isDoubleByte(block);
  const bytes = [...encodeCharacters(block.fields[track]?.[field] ?? '', isWide)];
  const { genreCode = 0 } = block;
  if (field === 'genre') return `{${[genreCode >> 8, genreCode & 0xff, ...bytes, 0].join(', ')}}`;
  const spelt = bytes.map((byte) => {
    const character = String.fromCharCode(byte);
    return isWide || /[^ -~]|["\\]/.test(character)
      ? `\\${byte.toString(8).padStart(3, '0')}`
      : character;
  });
  return `"${spelt.join('')}"`;
}

export function tocTextLines({ text }: Disc, track: number): string[] {
  if (text.length === 0) return [];
  const map = `  LANGUAGE_MAP { ${text.map(({ language }, number) => `${number}: ${language}`).join(' ')} }`;
  const languages = text.flatMap((block, number) => {
    const fields = fieldsUsed(block).filter((field) => track === 0 || !isDiscOnly(field));
    const lines = fields.map((field) => {
      const keyword =
        field === 'code' && track > 0 ? 'ISRC' : KEYWORDS.find((word) => FIELDS[word] === field);
      return `    ${keyword} ${spellValue(block, track, field)}`;
    });
    const charset = track === 0 && isDoubleByte(block) ? [`    SIZE_INFO {${CHARSET.msJis}}`] : [];
    return [`  LANGUAGE ${number} {`, ...lines, ...charset, '  }'];
  });
  return ['CD_TEXT {', ...(track === 0 ? [map] : []), ...languages, '}'];
}
