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

export async function chooseMixFile(format: FileFormat): Promise<string | undefined> {
  const extensions = FILE_FORMATS[format];
  const name = `${scriptStem()}.${extensions[0]}`;
  return (await chooseFiles('save', `Write ${format} File`, [...extensions], name))[0];
}
