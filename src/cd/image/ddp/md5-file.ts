/** The list of checksums that travels with a master. */
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { fileError, QrtError } from '../../../system/errors.ts';
import { fileNameOf, foldName } from '../../../system/find-file.ts';
import { linesOf, readLayoutText } from '../layout-text.ts';

export const MD5_NAME = 'CHECKSUM.MD5';

/** As md5sum writes a line, and as BSD's md5 does. */
const LINE_FORMS = [
  /^(?<sum>[\da-f]{32})\s+\*?(?<name>.+)$/i,
  /^MD5 ?\((?<name>.+)\) ?= (?<sum>[\da-f]{32})$/i,
];

export const isMd5Name = (name: string): boolean => /^[^.].*\.md5$/i.test(name);
export const md5Line = (sum: string, name: string): string => `${sum} *${name}\n`;

export async function md5OfFile(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('md5');
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
      signal?.throwIfAborted();
      hash.update(chunk);
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw fileError('read', path, error);
  }
  return hash.digest('hex');
}

async function readSums(listPath: string, warnings: string[]) {
  const lines = linesOf(await readLayoutText(listPath, []));
  return lines.flatMap(({ number, text }) => {
    const { sum, name } = LINE_FORMS.map((form) => form.exec(text)).find(Boolean)?.groups ?? {};
    const place = `${listPath}:${number}`;
    if (sum && name) return { place, sum: sum.toLowerCase(), name: foldName(fileNameOf(name)) };
    if (!/^[#;]/.test(text)) warnings.push(`${place}: expected an MD5 checksum and a file's name`);
    return [];
  });
}

/** Holds `paths` to every `.md5` file in the folder, since each program has its own name for it. */
export async function checkMd5Files(
  folder: string,
  paths: readonly string[],
  warnings: string[],
): Promise<void> {
  const names = await readdir(folder).catch((error) => {
    throw fileError('read', folder, error);
  });
  const lists = names.filter(isMd5Name).map((name) => readSums(join(folder, name), warnings));
  const sums = (await Promise.all(lists)).flat();
  for (const path of lists.length > 0 ? paths : []) {
    const stated = sums.filter(({ name }) => name === foldName(basename(path)));
    if (stated.length === 0) {
      warnings.push(`${path} is in no MD5 file, so it is not checked`);
      continue;
    }
    const actual = await md5OfFile(path);
    const wrong = stated.find(({ sum }) => sum !== actual);
    if (wrong) {
      throw new QrtError(
        `${wrong.place}: ${basename(path)} has changed since this checksum was made; copy the master again, or move the MD5 file away to read it as it is`,
      );
    }
  }
}
