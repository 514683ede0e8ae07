/** Makes a script of another program's file. */
import { dirname, extname, resolve } from 'node:path';
import { mediaFinder } from '../projects/find-media.ts';
import type { Imported, ImportSource, OfferedSound } from '../projects/imported.ts';
import { isMidi } from '../projects/midi/signature.ts';
import type { ProjectSource, Timeline } from '../projects/timeline.ts';
import { timelineScript } from '../projects/timeline-script.ts';
import { LIMITS } from '../score/limits.ts';
import { listOf } from '../score/literals.ts';
import { QrtError, UsageError } from '../system/errors.ts';
import { portablePath } from '../system/find-file.ts';
import { readFileBounded } from '../system/text-file.ts';
import { soundfileInfo } from './info.ts';
import { isScriptPath, writeScript } from './script-output.ts';

export interface ImportOptions {
  /** The script to write. Without it nothing is written, and paths are absolute. */
  readonly output?: string;
  /** Soundfiles to play a MIDI file's notes. */
  readonly sounds?: readonly string[];
}

interface Format {
  readonly name: string;
  /** A damaged file is known by these, so that its reader can say what is wrong. */
  readonly extensions: readonly string[];
  recognises(bytes: Buffer): boolean;
  /** Loads the reader only when it is needed. */
  read(source: ImportSource & ProjectSource): Promise<Imported>;
}

/** The `read` of a project's format. */
function viaTimeline(read: (source: ProjectSource) => Promise<Timeline>): Format['read'] {
  return async (source) => {
    if (source.sounds.length > 0)
      throw new UsageError(`${source.name} names its own sounds, so it takes no others`);
    return timelineScript(await read(source), source.name);
  };
}

const FORMATS: readonly Format[] = [
  {
    name: 'MIDI',
    extensions: ['.mid', '.midi', '.rmi', '.kar', '.smf'],
    recognises: isMidi,
    read: async (source) => (await import('../projects/midi/midi-script.ts')).midiScript(source),
  },
  {
    name: 'REAPER',
    extensions: ['.rpp', '.rpp-bak'],
    recognises: (bytes) => bytes.subarray(0, 64).includes('<REAPER_PROJECT'),
    read: viaTimeline(async (source) =>
      (await import('../projects/reaper/read-reaper.ts')).readReaper(source),
    ),
  },
  {
    name: 'Ardour',
    extensions: ['.ardour'],
    recognises: (bytes) =>
      /^[^<]{0,4}<\?xml[^>]*>\s*<Session\s/.test(bytes.toString('latin1', 0, 200)),
    read: viaTimeline(async (source) =>
      (await import('../projects/ardour/read-session.ts')).readSession(source),
    ),
  },
];

function formatOf(path: string, bytes: Buffer): Format {
  const format =
    FORMATS.find(({ recognises }) => recognises(bytes)) ??
    FORMATS.find(({ extensions }) => extensions.includes(extname(path).toLowerCase()));
  if (format) return format;
  const names = listOf(FORMATS.map(({ name }) => name));
  throw new QrtError(`cannot import ${path}: QRt imports only ${names} files`);
}

async function offeredSound(path: string, spell: (path: string) => string): Promise<OfferedSound> {
  if (/[\r\n]/.test(path)) {
    throw new QrtError(`cannot use ${path}: a script cannot name a file with a line break`);
  }
  const { rate, seconds, sampler } = await soundfileInfo(path);
  return { path: spell(path), rate, seconds, rootNote: sampler?.rootNote };
}

export async function importScript(
  input: string,
  { output, sounds = [] }: ImportOptions = {},
): Promise<Imported> {
  if (output !== undefined && !isScriptPath(output)) {
    throw new UsageError(`cannot write ${output}: an import is a script, so name it with .qrt`);
  }
  const bytes = await readFileBounded(input, LIMITS.scriptBytes);
  const format = formatOf(input, bytes);
  const spell = (path: string): string =>
    output ? portablePath(resolve(path), resolve(dirname(output))) : resolve(path);
  const find = mediaFinder(resolve(dirname(input)), spell);
  const offered: OfferedSound[] = [];
  for (const path of sounds) offered.push(await offeredSound(path, spell));
  const imported = await format.read({ name: input, bytes, sounds: offered, find });
  if (output) await writeScript(output, imported.script, [input, ...sounds]);
  return imported;
}
