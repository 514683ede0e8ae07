import { open } from 'node:fs/promises';
import { findStrayByte, withoutStrayBytes } from '../score/stray-bytes.ts';
import { fileError, QrtError } from './errors.ts';
import { decodeText, EncodingError, type TextEncoding } from './text-encoding.ts';

export interface TextFile {
  readonly bytes: Buffer;
  readonly text: string;
  readonly encoding: TextEncoding;
}

function tooLarge(name: string, maxBytes: number): QrtError {
  return new QrtError(`cannot read ${name}: it is larger than the limit of ${maxBytes >> 20} MB`);
}

/** Reads a file or a pipe to its end, but never more than `maxBytes` of it. */
export async function readBounded(
  stream: AsyncIterable<Buffer>,
  name: string,
  maxBytes: number,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let byteCount = 0;
  for await (const chunk of stream) {
    byteCount += chunk.length;
    if (byteCount > maxBytes) throw tooLarge(name, maxBytes);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readFileBounded(path: string, maxBytes: number): Promise<Buffer> {
  try {
    const file = await open(path);
    try {
      const stats = await file.stat();
      if (stats.size > maxBytes) throw tooLarge(path, maxBytes);
      if (stats.isFile()) return await file.readFile();
      return await readBounded(file.createReadStream({ autoClose: false }), path, maxBytes);
    } finally {
      await file.close();
    }
  } catch (error) {
    throw fileError('read', path, error);
  }
}

export function toTextFile(bytes: Buffer, name: string): TextFile {
  try {
    return { bytes, ...decodeText(bytes) };
  } catch (error) {
    throw error instanceof EncodingError
      ? new QrtError(`cannot read ${name}: ${error.message}`)
      : error;
  }
}

export async function readTextFile(path: string, maxBytes: number): Promise<TextFile> {
  return toTextFile(await readFileBounded(path, maxBytes), path);
}

const MAX_STRAY_WARNINGS = 10;

/** For a file that is never saved back: stray bytes become characters, with a warning a line. */
export function plainText(text: string, name: string, warnings: string[]): string {
  if (text.isWellFormed()) return text;
  const found = text.split(/\r\n?|\n/).flatMap((line, index) => {
    const stray = findStrayByte(line);
    return stray ? `${name}:${index + 1}: ${stray.message}` : [];
  });
  warnings.push(...found.slice(0, MAX_STRAY_WARNINGS));
  return withoutStrayBytes(text);
}
