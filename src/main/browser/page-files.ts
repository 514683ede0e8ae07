import { readFile } from 'node:fs/promises';
import type { ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { PACKAGE_ROOT } from '../../system/package-root.ts';

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

/** Serves the built page. The route is never decoded, and can name nothing else. */
export async function servePageFile(route: string, response: ServerResponse): Promise<void> {
  const name = route || 'index.html';
  const isPageFile = /^(index\.html|assets\/[\w-][\w.-]*)$/.test(name);
  const content =
    isPageFile &&
    (await readFile(join(PACKAGE_ROOT, 'dist/renderer', name)).catch(() => false as const));
  if (!content) {
    response.writeHead(404).end('Not found\n');
    return;
  }
  response.writeHead(200, {
    'content-type': CONTENT_TYPES[extname(name)] ?? 'application/octet-stream',
    'content-security-policy': "frame-ancestors 'none'",
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
  });
  response.end(content);
}
