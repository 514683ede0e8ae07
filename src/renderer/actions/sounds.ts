import { appendLines } from '../../score/edit/lines.ts';
import {
  appendSounds,
  changeSound,
  insertSounds,
  type SoundChange,
} from '../../score/edit/setup.ts';
import { countOf } from '../../score/literals.ts';
import { readSetup } from '../../score/setup.ts';
import { SOUND_EXTENSIONS } from '../../score/sound-extensions.ts';
import { alert } from '../controls/dialogs/ask.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { newGesture } from '../controls/gesture.ts';
import { isElectron } from '../link/connection.ts';
import { locateFile, request } from '../link/session.ts';
import { currentScript } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';
import { editScript } from './edit.ts';
import { features } from './features.ts';
import { isScriptName, openScript } from './files.ts';
import { isImageName } from './image-names.ts';

/** The script's spellings of those that are soundfiles. The user is told of the rest. */
async function admit(paths: string[], earlierErrors: string[] = []): Promise<string[]> {
  const admitted = await request('admitSounds', { paths });
  const errors = [...earlierErrors, ...admitted.errors];
  if (errors.length > 0) {
    void alert(`${countOf(errors.length, 'file')} could not be added`, errors.join('\n'));
  }
  return admitted.paths;
}

async function chooseSounds(purpose: 'open' | 'openMany', title: string): Promise<string[]> {
  return admit(await chooseFiles(purpose, title, [...SOUND_EXTENSIONS]));
}

/** Gives the spellings of dropped soundfiles. A script is opened, and a disc image is ripped. */
export async function receiveDrop(files: readonly File[]): Promise<string[]> {
  const script = files.find((file) => isScriptName(file.name));
  if (script && !isElectron) {
    throw new Error('A browser does not say where a dropped script lies; use File > Open.');
  }
  if (script) return openScript(await locateFile(script)).then(() => []);
  const image = files.findIndex((file) => isImageName(file.name));
  if (image >= 0) {
    const batch = newGesture();
    return features.importFromCd(
      (await Promise.all(files.map((file) => locateFile(file, batch))))[image],
    );
  }
  const paths: string[] = [];
  const errors: string[] = [];
  for (const file of files) {
    await locateFile(file).then(
      (path) => paths.push(path),
      (error) => errors.push(error.message),
    );
  }
  return admit(paths, errors);
}

/** Gives the number of the first new row. */
export function addRows(paths: readonly string[], gesture?: string): number {
  const { edits, firstNumber } = appendSounds(currentScript(), paths);
  if (paths.length === 0) return firstNumber;
  editScript(edits, gesture);
  useWindow.setState({ soundNumber: firstNumber });
  return firstNumber;
}

export async function addSounds(): Promise<void> {
  addRows(await chooseSounds('openMany', 'Load Input Soundfiles'));
}

export function chosenRow(): number {
  const { soundNumber } = useWindow.getState();
  if (soundNumber && readSetup(currentScript()).sounds.has(soundNumber)) return soundNumber;
  throw new Error('First choose a row of the soundfile table.');
}

export function changeRow(number: number, change: SoundChange, gesture?: string): void {
  const row = readSetup(currentScript()).sounds.get(number);
  if (row) editScript(changeSound(row.line, change), gesture);
}

export function toggleRow(number: number): void {
  changeRow(number, { off: !readSetup(currentScript()).sounds.get(number)?.off });
}

export async function insertRows(number: number): Promise<void> {
  const paths = await chooseSounds('openMany', `Insert before Sound ${number}`);
  if (paths.length > 0) editScript(insertSounds(currentScript(), number, paths));
}

export async function replaceRow(number: number): Promise<void> {
  const [path] = await chooseSounds('open', `Replace Sound ${number}`);
  if (path) changeRow(number, { path });
}

export function addNoteFor(number: number): void {
  editScript([appendLines(currentScript(), [`playnote(snd=${number}, track=auto, at=last)`])]);
}

/** Starts an audition, or stops the one of this sound. */
export async function auditionSound(number: number): Promise<void> {
  const { subject } = useApp.getState().transport;
  if (subject.kind === 'sound' && subject.number === number) await request('stop', {});
  else await request('play', { subject: { kind: 'sound', number } });
}

export async function findMissing(): Promise<void> {
  const [folder] = await chooseFiles('folder', 'Find Missing Soundfiles', [...SOUND_EXTENSIONS]);
  if (!folder) return;
  const found = new Map(await request('findMissingSounds', { folder }));
  if (found.size === 0) throw new Error(`None of the missing files is in ${folder} or below it.`);
  const rows = [...readSetup(currentScript()).sounds.values()];
  editScript(
    rows.flatMap(({ line, path }) => {
      const newPath = found.get(path ?? '');
      return newPath ? changeSound(line, { path: newPath }) : [];
    }),
  );
}

const unbuilt = (): never => {
  throw new Error('Rows can only be removed in the text so far.');
};
export const removeRow: (number: number) => void = unbuilt;
export const removeUnusedRows: () => void = unbuilt;

export function openSource(number: number): void {
  useWindow.setState({ view: 'map', sourceNumber: number });
}
