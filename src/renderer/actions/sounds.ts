import { spellCall } from '../../score/edit/arguments.ts';
import { EDITS } from '../../score/edit/carry-out.ts';
import { linesUsing, nextRow, type SoundChange, unusedRows } from '../../score/edit/rows.ts';
import { countOf } from '../../score/literals.ts';
import { readSetup } from '../../score/setup.ts';
import { SCRIPT_EXTENSIONS, SOUND_EXTENSIONS } from '../../score/sound-extensions.ts';
import { alert, ask } from '../controls/dialogs/ask.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { newGesture } from '../controls/gesture.ts';
import { isElectron } from '../link/connection.ts';
import { locateFile, request } from '../link/session.ts';
import { currentAnalysis, currentScript } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';
import { editScript } from './edit.ts';
import { features } from './features.ts';
import { isScriptName, openScript } from './files.ts';
import { isImageName } from './image-names.ts';
import { importFile, isImportName } from './import-file.ts';
import { channelsFor } from './placing.ts';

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
  return admit(await chooseFiles(purpose, title, [...SOUND_EXTENSIONS, ...SCRIPT_EXTENSIONS]));
}

/**
 * Gives the spellings of dropped soundfiles. A lone script may be opened, a disc image is ripped,
 * and a project or MIDI file is imported, with the sounds that come with it.
 */
export async function receiveDrop(
  files: readonly File[],
  earlierErrors: readonly string[] = [],
): Promise<string[]> {
  const [lone] = files.length === 1 ? files : [];
  if (lone && isElectron && isScriptName(lone.name)) {
    const question = 'A script can be opened, or be a sound of this one.';
    const answer = await ask(`Open ${lone.name}?`, question, ['Add as a Sound', 'Open']);
    if (answer === 'Open') await openScript(await locateFile(lone));
    if (answer !== 'Add as a Sound') return [];
  }
  const [song, secondSong] = files.filter((file) => isImportName(file.name));
  if (secondSong)
    throw new Error('Drop one MIDI file or project at a time; each becomes a script.');
  if (song) {
    const sounds = await Promise.all(
      files.filter((file) => file !== song).map((file) => locateFile(file)),
    );
    await importFile(await locateFile(song, newGesture()), sounds);
    return [];
  }
  const image = files.findIndex((file) => isImageName(file.name));
  if (image >= 0) {
    const batch = newGesture();
    return features.importFromCd(
      (await Promise.all(files.map((file) => locateFile(file, batch))))[image],
    );
  }
  const paths: string[] = [];
  const errors = [...earlierErrors];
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
  const firstNumber = nextRow(currentScript());
  if (paths.length === 0) return firstNumber;
  editScript(EDITS.appendSounds(currentScript(), paths), gesture);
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
  if (row) editScript(EDITS.changeSound(row.line, change), gesture);
}

export function toggleRow(number: number): void {
  changeRow(number, { off: !readSetup(currentScript()).sounds.get(number)?.off });
}

export async function insertRows(number: number): Promise<void> {
  const paths = await chooseSounds('openMany', `Insert before Sound ${number}`);
  if (paths.length > 0) editScript(EDITS.insertSounds(currentScript(), number, paths));
}

export async function replaceRow(number: number): Promise<void> {
  const [path] = await chooseSounds('open', `Replace Sound ${number}`);
  if (path) changeRow(number, { path, stream: null });
}

export function addNoteFor(number: number): void {
  const values = { snd: String(number), track: 'auto', at: 'last', ...channelsFor(number) };
  editScript(EDITS.addLines(currentScript(), [spellCall('playnote', [], values)]));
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
      return newPath && newPath !== path ? EDITS.changeSound(line, { path: newPath }) : [];
    }),
  );
}

function takeOutRows(numbers: readonly number[]): void {
  editScript(EDITS.removeRows(currentScript(), numbers));
  const { soundNumber = 0, sourceNumber = 0 } = useWindow.getState();
  if (numbers.includes(soundNumber)) useWindow.setState({ soundNumber: undefined });
  if (numbers.includes(sourceNumber)) useWindow.setState({ sourceNumber: undefined });
}

/** Asks first if notes use it. */
export async function removeRow(number: number): Promise<void> {
  const lines = linesUsing(currentScript(), [number]);
  const count = lines.filter(({ content }) => content.statement?.kind !== 'reverb').length;
  const fate = [
    count > 0 && `It is used by ${countOf(count, 'note')}, which will be deleted with it.`,
    count < lines.length && 'It is the reverb’s response, so a room will take its place.',
  ]
    .filter(Boolean)
    .join(' ');
  if (lines.length === 0 || (await ask(`Remove sound ${number}?`, fate, ['Remove'])))
    takeOutRows([number]);
}

export function removeUnusedRows(): void {
  const { script, score } = currentAnalysis();
  const numbers = unusedRows(script, score);
  if (numbers.length === 0) throw new Error('The table has no unused rows.');
  takeOutRows(numbers);
}

/** With no number, opens the chosen row, or else the first. */
export function openSource(number?: number): void {
  const { sounds } = readSetup(currentScript());
  const wanted = [number, useWindow.getState().soundNumber, Math.min(...sounds.keys())];
  const sourceNumber = wanted.find((each) => sounds.has(each ?? 0));
  if (!sourceNumber) throw new Error('First add a soundfile to the table.');
  useWindow.setState({ view: 'map', sourceNumber, soundNumber: sourceNumber });
}
