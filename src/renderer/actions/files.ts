import { SCRIPT_EXTENSIONS } from '../../score/sound-extensions.ts';
import { encodeWithStrayBytes } from '../../score/stray-bytes.ts';
import { ask } from '../controls/dialogs/ask.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { request, sync } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';

export function isScriptName(name: string): boolean {
  return /\.q?rt$/i.test(name);
}

/** The script's name without its extension. */
export function scriptStem(): string {
  return useApp.getState().file.name.replace(/\.[^.]*$/, '');
}

/** Has the browser save a text, which needs no connection. */
export function download(text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([encodeWithStrayBytes(text)]));
  link.download = `${scriptStem()}.qrt`;
  link.click();
}

async function offerDownload(): Promise<false> {
  const cause =
    'The connection to QRt is lost, so it cannot save. The browser can download the text.';
  if (await ask('Download the script?', cause, ['Download'])) download(sync.text.toString());
  return false;
}

/** These give false if the user backs out. */
export async function saveAs(): Promise<boolean> {
  if (!useApp.getState().isConnected) return offerDownload();
  const name = `${scriptStem()}.qrt`;
  const [path] = await chooseFiles('save', 'Save Script', [...SCRIPT_EXTENSIONS], name);
  return path !== undefined && (await request('saveScript', { path, overwrite: true })) === 'saved';
}

export async function save(): Promise<boolean> {
  if (!useApp.getState().isConnected) return offerDownload();
  const outcome = await request('saveScript', {});
  if (outcome === 'saved') return true;
  if (outcome === 'needsPath') return saveAs();
  const answer = await ask(
    'The script has changed on disk',
    `${useApp.getState().file.name} has changes on disk that the text here lacks. Saving over it loses them.`,
    ['Overwrite', 'Save As…'],
  );
  if (answer === 'Save As…') return saveAs();
  return answer === 'Overwrite' && (await request('saveScript', { overwrite: true })) === 'saved';
}

export async function mayLeaveScript(): Promise<boolean> {
  await sync.flush();
  const { isDirty, name } = useApp.getState().file;
  if (!isDirty) return true;
  const answer = await ask('Save your changes?', `${name} has changes that are not saved.`, [
    'Don’t Save',
    'Save',
  ]);
  return answer === 'Save' ? save() : answer === 'Don’t Save';
}

export async function newScript(): Promise<void> {
  if (await mayLeaveScript()) await request('newScript', {});
}

export async function openScript(givenPath?: string): Promise<void> {
  const path = givenPath ?? (await chooseFiles('open', 'Open Script', [...SCRIPT_EXTENSIONS]))[0];
  if (path && (await mayLeaveScript())) await request('openScript', { path });
}

export async function openExample(): Promise<void> {
  const examples = await request('examples', {});
  const names = examples.map(({ name }) => name);
  const answer = await ask('Open an example', 'Each is a script with sounds of its own.', names);
  const example = examples.find(({ name }) => name === answer);
  if (example) await openScript(example.path);
}

export async function collectSounds(): Promise<void> {
  const [folder] = await chooseFiles('folder', 'Collect Sounds Into', [], scriptStem());
  if (folder) await request('collectSounds', { folder });
}

export async function quit(): Promise<void> {
  const risk = useApp.getState().job?.risk;
  if (risk && !(await ask('Quit now?', risk, ['Quit'], 'Go On'))) return;
  if (!(await mayLeaveScript())) return;
  await request('quit', {});
  useWindow.setState({ hasQuit: true });
}
