// Runs every script, command and program that the manual shows.
import { execFileSync, spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { marked } from 'marked';
import { describe, expect, test } from 'vitest';
import { createProgram } from '../src/cli/program.ts';
import * as library from '../src/index.ts';
import { parseResources } from '../src/main/settings/resource-file.ts';
import { parseHints } from '../src/tools/xfade/marks.ts';
import { scratchFolder } from './support/scratch.js';
import { CLI, commandEnv, ROOT } from './support/tools.js';

const { loadMix, parseMix, renderSamples } = library;
const { at } = scratchFolder();
const EXAMPLES = join(ROOT, 'examples');
const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];

writeFileSync(at('qrt'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`);
chmodSync(at('qrt'), 0o755);
mkdirSync(at('node_modules'));
symlinkSync(ROOT, at('node_modules/qrt'));

const RUNNERS = {
  qrt: async (text) => expect((await parseMix(text, { folder: EXAMPLES })).diagnostics).toEqual([]),
  qrtrc: (text) => expect(parseResources(text, '.qrtrc').warnings).toEqual([]),
  hint: (text) => expect(parseHints(text, 'song.hint', 44100).end.frame).toBe(160000),
  js(text, cwd) {
    writeFileSync(join(cwd, 'program.mjs'), text);
    expect(execFileSync(process.execPath, ['program.mjs'], { cwd })).not.toHaveLength(0);
  },
  sh(text, cwd) {
    const env = commandEnv({ PATH: at() + delimiter + process.env.PATH });
    // The npm commands are what is running this test.
    const script = text.replace(/^npm .*/gm, '');
    const { status, stderr } = spawnSync('sh', ['-ec', script], { cwd, env, encoding: 'utf8' });
    expect(status, stderr).toBe(0);
  },
};

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(path) {
  return marked
    .lexer(readFileSync(path, 'utf8'))
    .filter(({ type }) => type === 'heading')
    .map(({ text }) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
}

describe.each(PAGES.filter((name) => name.endsWith('.md')))('%s', (page) => {
  const tokens = [];
  marked.walkTokens(marked.lexer(readFileSync(join(ROOT, page), 'utf8')), (token) =>
    tokens.push(token),
  );
  const cwd = at(page.replace('/', '-'));
  cpSync(EXAMPLES, join(cwd, 'examples'), { recursive: true });

  test('its links lead somewhere', () => {
    const paths = tokens.flatMap(({ href }) =>
      href && !href.includes(':') ? href.split('#')[0] : [],
    );
    expect(paths.filter((path) => !existsSync(join(ROOT, dirname(page), path)))).toEqual([]);
  });

  test('its links to sections name a heading', () => {
    const lost = tokens
      .map(({ href }) => href ?? '')
      .filter((href) => href.includes('#') && !href.includes(':'))
      .filter((href) => {
        const [path, anchor] = href.split('#');
        return !anchorsOf(join(ROOT, path ? join(dirname(page), path) : page)).includes(anchor);
      });
    expect(lost).toEqual([]);
  });

  for (const { lang, text } of tokens.filter(({ lang }) => lang in RUNNERS)) {
    test(text.split('\n')[0], () => RUNNERS[lang](text, cwd));
  }
});

/** Those of the names that a page does not have in code type. */
function missingFrom(page, names) {
  const code = readFileSync(join(ROOT, page), 'utf8').match(/`[^`\n]+`/g);
  const isIn = (name) => code.some((span) => new RegExp(`[\` ]${name}[\` (]`).test(span));
  return names.filter((name) => !isIn(name));
}

test('the manual lists every command and option', () => {
  const namesIn = (command, path) => [
    path,
    ...command.options.map(({ long }) => long),
    ...command.commands.flatMap((inner) => namesIn(inner, `${path} ${inner.name()}`)),
  ];
  expect(missingFrom('docs/commands.md', namesIn(createProgram(), 'qrt'))).toEqual([]);
});

test("the manual lists the library's every export", () => {
  expect(missingFrom('docs/library.md', Object.keys(library))).toEqual([]);
});

test.each(readdirSync(EXAMPLES).filter((name) => name.endsWith('.qrt')))(
  'the example %s has no warnings, and neither clips nor whispers',
  async (name) => {
    const mix = await loadMix(join(EXAMPLES, name));
    expect(mix.diagnostics).toEqual([]);
    const { peak } = await renderSamples(mix);
    expect(peak).toBeGreaterThan(0.25);
    expect(peak).toBeLessThan(1);
  },
);
