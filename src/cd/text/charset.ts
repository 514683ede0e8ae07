/** The characters that CD-TEXT can hold: Latin-1, or Shift-JIS in a block with Japanese in it. */
import type { TextBlock } from '../disc.ts';

export const CHARSET = { latin1: 0x00, ascii: 0x01, msJis: 0x80 } as const;
export const JAPANESE = 0x69;

const STAND_INS: readonly (readonly [RegExp, string])[] = [
  [/[‘’‚′ʼ]/, "'"],
  [/[“”„″]/, '"'],
  [/[\u2010-\u2015\u2212]/, '-'],
  [/[\s\u200b]/, ' '],
  [/œ/, 'oe'],
  [/Œ/, 'OE'],
  [/ł/, 'l'],
  [/Ł/, 'L'],
  [/đ/, 'd'],
  [/Đ/, 'D'],
  [/ı/, 'i'],
  [/€/, 'EUR'],
  [/♭/, 'b'],
  [/♯/, '#'],
  [/•/, '·'],
];

const isLatin1 = (text: string): boolean => /^[ -~\xa0-\xff]+$/.test(text);

let shiftJisCodes: Map<string, number> | undefined;

/** Node can only decode Shift-JIS, so the table is its decoder turned round. */
function shiftJisCode(character: string): number | undefined {
  if (!shiftJisCodes) {
    shiftJisCodes = new Map();
    const decoder = new TextDecoder('shift_jis');
    for (let code = 0xfcfc; code >= 0x8140; code--) {
      const decoded = decoder.decode(Uint8Array.of(code >> 8, code & 0xff));
      if (decoded.length === 1 && decoded !== '\ufffd') shiftJisCodes.set(decoded, code);
    }
  }
  return shiftJisCodes.get(character);
}

export function isDoubleByte({ fields }: TextBlock): boolean {
  return /[\u3040-\u30ff\u4e00-\u9fff]/.test(JSON.stringify(fields));
}

/** The nearest that a disc can come to one character, if anything is near. */
function fitCharacter(character: string, isWide: boolean): string | undefined {
  if (isWide ? shiftJisCode(character) : isLatin1(character)) return character;
  const plain =
    STAND_INS.find(([pattern]) => pattern.test(character))?.[1] ??
    character.normalize('NFKD').replace(/\p{M}/gu, '');
  if (!isWide) return isLatin1(plain) ? plain : undefined;
  const widened = plain.replace(/[ -~]/g, (narrow) =>
    narrow === ' ' ? '\u3000' : String.fromCharCode(narrow.charCodeAt(0) + 0xfee0),
  );
  return widened && [...widened].every(shiftJisCode) ? widened : undefined;
}

/** What the disc will say, with "?" for each of the characters in `lost`. */
export function fitText(text: string, isWide: boolean): { fitted: string; lost: string[] } {
  const lost = new Set<string>();
  const characters = [...text.normalize()].map((character) => {
    const fitted = fitCharacter(character, isWide);
    if (!fitted) lost.add(character);
    return fitted ?? (isWide ? '？' : '?');
  });
  return { fitted: characters.join(''), lost: [...lost] };
}

export function encodeCharacters(text: string, isWide: boolean): Buffer {
  const { fitted } = fitText(text, isWide);
  if (!isWide) return Buffer.from(fitted, 'latin1');
  const codes = Uint16Array.from(fitted, (character) => shiftJisCode(character) ?? 0);
  return Buffer.from(codes.buffer).swap16();
}

export function decodeCharacters(bytes: readonly number[], isWide: boolean): string {
  const buffer = Buffer.from(bytes);
  return isWide ? new TextDecoder('shift_jis').decode(buffer) : buffer.toString('latin1');
}
