/** File > Import, which makes a new script of another program's file. */
import { SOUND_EXTENSIONS } from '../../score/sound-extensions.ts';
import { alert, ask } from '../controls/dialogs/ask.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { request } from '../link/session.ts';
import { mayLeaveScript } from './files.ts';

const PROJECT_NAME = /\.(rpp|ardour)$/i;
const EXTENSIONS = ['mid', 'midi', 'rmi', 'kar', 'smf', 'rpp', 'ardour'];

export const isImportName = (name: string): boolean =>
  EXTENSIONS.some((extension) => name.toLowerCase().endsWith(`.${extension}`));

/** `undefined` if the user backs out. */
async function askForSounds(name: string): Promise<string[] | undefined> {
  const answer = await ask(
    `Import ${name}`,
    'Which sounds should play its notes? Given several, each note takes the one nearest in pitch. You can also fill the rows of the soundfile table later.',
    ['Choose Later', 'Choose Sounds…'],
  );
  if (answer !== 'Choose Sounds…') return answer && [];
  const paths = await chooseFiles('openMany', `Sounds for ${name}`, [...SOUND_EXTENSIONS]);
  return paths.length > 0 ? paths : askForSounds(name);
}

/** Asks for whatever it is not given. */
export async function importFile(givenPath?: string, givenSounds: string[] = []): Promise<void> {
  const path =
    givenPath ?? (await chooseFiles('open', 'Import MIDI, REAPER or Ardour', EXTENSIONS))[0];
  if (!path) return;
  const name = path.replace(/^.*[\\/]/, '');
  const forMidi = async (): Promise<string[] | undefined> =>
    givenSounds.length > 0 ? givenSounds : askForSounds(name);
  const sounds = PROJECT_NAME.test(name) ? [] : await forMidi();
  if (!sounds || !(await mayLeaveScript())) return;
  const report = await request('importScript', { path, sounds });
  if (report.length > 0) await alert(`Imported ${name}`, report.join('\n\n'));
}
