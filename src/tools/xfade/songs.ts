/** Gathers the songs of a set, each with its marks, in playing order. */
import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, extname, join, parse } from 'node:path';
import { readLayoutText } from '../../cd/image/layout-text.ts';
import { SOUND_EXTENSIONS } from '../../score/sound-extensions.ts';
import { openSoundfile, type Soundfile } from '../../soundfile/open-soundfile.ts';
import { fileError, QrtError } from '../../system/errors.ts';
import { findFile } from '../../system/find-file.ts';
import { checkMarks, type Marks, marksOfCues, parseHints } from './marks.ts';

export interface SongOptions {
  /** A folder of `.hint` files, which outrank those beside the songs. */
  readonly hints?: string;
  /** Leaves the songs as given, whatever their tempos. */
  readonly keepOrder?: boolean;
}

export interface Song {
  readonly sound: Soundfile;
  readonly marks: Marks;
  /** The file that its marks came from, if they are not its own cues. */
  readonly hintPath?: string;
  readonly bpm?: number;
}

async function pathsIn(path: string): Promise<string[]> {
  try {
    if (!(await stat(path)).isDirectory()) return [path];
    const names = (await readdir(path)).filter(
      (name) =>
        !name.startsWith('.') && SOUND_EXTENSIONS.includes(extname(name).slice(1).toLowerCase()),
    );
    return names
      .sort(new Intl.Collator('en', { numeric: true }).compare)
      .map((name) => join(path, name));
  } catch (error) {
    throw fileError('read', path, error);
  }
}

function bpmOf({ metadata: { tags } }: Soundfile): number | undefined {
  const text =
    /\bbpm\s*[:=]\s*(\d+(?:[.,]\d+)?)/i.exec(`${tags.keywords} ${tags.comment}`)?.[1] ?? tags.bpm;
  return Number(text?.replace(',', '.')) || undefined;
}

async function readSong(path: string, { hints }: SongOptions): Promise<Song> {
  const sound = await openSoundfile(path);
  if (sound.frameCount === 0) throw new QrtError(`${path} has no audio`);
  const { name, base } = parse(path);
  const hintPath = [...(hints ? [hints] : []), dirname(path)]
    .flatMap((folder) =>
      [`${name}.hint`, `${base}.hint`, `${name}.hint.txt`].map((each) => findFile(each, folder)),
    )
    .find(existsSync);
  const warnings = [...sound.warnings];
  const marks = hintPath
    ? parseHints(await readLayoutText(hintPath, warnings), hintPath, sound.rate)
    : marksOfCues(sound);
  checkMarks(marks, sound);
  return { sound: { ...sound, warnings }, marks, hintPath, bpm: bpmOf(sound) };
}

/** Songs with a tempo come first, the slowest leading. Every faulty song is reported at once. */
export async function readSongs(inputs: readonly string[], options: SongOptions): Promise<Song[]> {
  const paths = (await Promise.all(inputs.map(pathsIn))).flat();
  if (paths.length === 0) throw new QrtError(`there are no soundfiles in ${inputs.join(', ')}`);
  const songs: Song[] = [];
  const faults: string[] = [];
  for (const path of paths) {
    try {
      songs.push(await readSong(path, options));
    } catch (error) {
      if (!(error instanceof QrtError)) throw error;
      faults.push(error.message);
    }
  }
  if (faults.length > 0) throw new QrtError(faults.join('\n'));
  const tempoOf = ({ bpm }: Song): number => bpm ?? Number.MAX_VALUE;
  return options.keepOrder ? songs : songs.sort((a, b) => tempoOf(a) - tempoOf(b));
}
