// Lists all that a program can rely on in a built QRt. `node test/promises/surface.js` adds
// today's entries to surface.txt; nothing ever takes one out.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { commandEnv, fakePortAudio, ROOT } from '../support/tools.js';

export const LIST = join(ROOT, 'test/promises/surface.txt');

const JSON_CALLS = [
  'check examples/album.qrt',
  'check release-1/every-word.qrt',
  'check faulty.qrt',
  'render release-1/every-word.qrt -o ring.wav --stems stems --loudness -16',
  'render release-1/every-word.qrt -o loud.wav --stereo --loudness 0',
  'info ring.wav',
  'info examples/sounds/whistle.aiff',
  'devices',
  'split release-1/sounds/tone.wav',
  'cd info album.cue',
  'cd info --device virtual:album.cue',
  'cd drives --device virtual:album.cue',
  'cd rip 1[0]-1[1] --device virtual:album.cue -o ripped',
  'cd scan album.cue',
];

/** Each field by its path and its type. */
function fieldsOf(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => fieldsOf(item, `${path}[]`));
  if (value === null || typeof value !== 'object') return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([key, field]) => fieldsOf(field, `${path}.${key}`));
}

async function flagsOf(qrt, words) {
  const help = (await qrt([...words, '--help'])).replace(/\n {6,}/g, ' ');
  const name = ['qrt', ...words].join(' ');
  const rows = (title) => help.split(`\n${title}:\n`)[1]?.split('\n\n')[0].split('\n') ?? [];
  const flags = rows('Options').flatMap((row) => {
    const spellings =
      row
        .trim()
        .split('  ')[0]
        .match(/(?<![\w-])--?[\w-]+/g) ?? [];
    const choices = /choices: ([^)]*)/.exec(row)?.[1].match(/"[^"]*"/g) ?? [];
    return [...spellings, ...choices.map((choice) => `${spellings.at(-1)} ${choice}`)];
  });
  const entries = [`command ${name}`, ...flags.map((flag) => `flag ${name} ${flag}`)];
  for (const word of rows('Commands').flatMap((row) => /^ {2}(?!help)(\w+)/.exec(row)?.[1] ?? [])) {
    entries.push(...(await flagsOf(qrt, [...words, word])));
  }
  return entries;
}

async function exportsOf(root) {
  const library = await import(pathToFileURL(join(root, 'dist/node/index.js')).href);
  const types = readFileSync(join(root, 'dist/types/index.d.ts'), 'utf8');
  const names = [...types.matchAll(/\{([^}]*)\}/g)].flatMap(([, list]) =>
    list.match(/\b(?!type\b)\w+/g),
  );
  const members = (name, object) =>
    [object, Object.getPrototypeOf(object)]
      .flatMap((each) => Object.getOwnPropertyNames(each))
      .filter((member) => new RegExp(`^ +(readonly |get )?${member}\\b`, 'm').test(declared(name)))
      .map((member) => `member ${name}.${member}`);
  const declared = (name) =>
    readFileSync(
      join(root, 'dist/types', name === 'Mix' ? 'engine/mix/mix.d.ts' : 'score/builder.d.ts'),
      'utf8',
    );
  return [
    ...names.map((name) => `export ${name}: ${name in library ? typeof library[name] : 'type'}`),
    ...members('Mix', await library.parseMix('')),
    ...members('ScriptBuilder', new library.ScriptBuilder()),
  ];
}

export async function surfaceOf(root) {
  const cwd = mkdtempSync(join(tmpdir(), 'qrt-surface-'));
  const env = commandEnv({ QRT_HOME: cwd, QRT_PORTAUDIO: fakePortAudio() });
  const qrt = (args) =>
    promisify(execFile)(process.execPath, [join(root, 'dist/cli/qrt.cjs'), ...args], { cwd, env })
      .catch((failure) => failure)
      .then(({ stdout }) => stdout);
  try {
    cpSync(join(ROOT, 'test/promises/release-1'), join(cwd, 'release-1'), { recursive: true });
    cpSync(join(ROOT, 'examples'), join(cwd, 'examples'), { recursive: true });
    writeFileSync(join(cwd, 'faulty.qrt'), 'playnote(');
    await qrt(['cd', 'image', 'examples/album.qrt', '-o', 'album.cue']);
    const entries = [...(await exportsOf(root)), ...(await flagsOf(qrt, []))];
    for (const call of JSON_CALLS) {
      const output = await qrt([...call.split(' '), '--json']);
      const name = /^(cd )?\w+/.exec(call)[0];
      entries.push(...(output ? fieldsOf(JSON.parse(output), `json ${name} `) : []));
    }
    return [...new Set(entries)].sort();
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export const promised = () => readFileSync(LIST, 'utf8').split('\n').filter(Boolean);

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const entries = new Set([...promised(), ...(await surfaceOf(process.argv[2] ?? ROOT))]);
  writeFileSync(LIST, `${[...entries].sort().join('\n')}\n`);
}
