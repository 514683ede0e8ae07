import { createHash } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { addonPath } from './addon.ts';
import { PACKAGE_ROOT } from './package-root.ts';

let digest: Promise<string> | undefined;

async function digestOfBuild(): Promise<string> {
  const bundle = join(PACKAGE_ROOT, 'dist/node');
  const hash = createHash('sha256');
  for (const path of [join(PACKAGE_ROOT, 'package.json'), join(bundle, 'index.js'), addonPath()]) {
    hash.update(await readFile(path).catch(() => ''));
  }
  // The bundle's other files have digests in their names.
  const names = await readdir(bundle).catch(() => []);
  return hash.update(names.sort().join()).digest('hex');
}

/** Tells builds of QRt apart by content, since inside Electron's archive `stat` invents its answers. */
export function buildDigest(): Promise<string> {
  digest ??= digestOfBuild();
  return digest;
}
