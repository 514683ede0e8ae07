import { SOUND_EXTENSIONS } from '../../score/sound-extensions.ts';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { scriptStem } from './files.ts';

export const FILE_FORMATS = {
  WAV: ['wav'],
  AIFF: ['aiff', 'aif'],
  'AIFF-C': ['aifc'],
  AU: ['au', 'snd'],
  Raw: ['raw'],
  CDR: ['cdr'],
  FLAC: ['flac'],
  MP3: ['mp3'],
  'Ogg Vorbis': ['ogg', 'oga'],
  Opus: ['opus'],
} as const;
export type FileFormat = keyof typeof FILE_FORMATS;

export function formatOfPath(path: string): FileFormat | undefined {
  const typed = path.split('.').at(-1)?.toLowerCase();
  return (Object.keys(FILE_FORMATS) as FileFormat[]).find((format) =>
    FILE_FORMATS[format].some((extension) => extension === typed),
  );
}

/** A name gets the format's extension, unless it is typed with that of another. */
export async function chooseMixFile(format: FileFormat): Promise<string | undefined> {
  const [usual] = FILE_FORMATS[format];
  const extensions = [
    ...new Set([usual, ...Object.values(FILE_FORMATS).flat(), ...SOUND_EXTENSIONS]),
  ];
  const name = `${scriptStem()}.${usual}`;
  const [path] = await chooseFiles('save', `Write ${format} File`, extensions, name);
  if (path && !formatOfPath(path))
    throw new Error(`QRt reads .${path.split('.').at(-1)} files, but cannot write them.`);
  return path;
}
