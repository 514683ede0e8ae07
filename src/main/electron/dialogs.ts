import { join } from 'node:path';
import { type BrowserWindow, dialog, type OpenDialogOptions } from 'electron';
import type { FileDialog } from '../../ipc/contract.ts';

const PROPERTIES = {
  open: ['openFile'],
  openMany: ['openFile', 'multiSelections'],
  folder: ['openDirectory', 'createDirectory'],
} satisfies Record<string, OpenDialogOptions['properties']>;

/** Gives no paths if the user cancels. */
export async function chooseFiles(
  parent: BrowserWindow,
  { purpose, title, folder, name = '', extensions }: FileDialog,
): Promise<string[]> {
  const everything = { name: 'All files', extensions: ['*'] };
  const filters = extensions.length > 0 ? [{ name: extensions.join(', '), extensions }] : [];
  const options = {
    title,
    defaultPath: purpose === 'folder' ? folder : join(folder, name),
    filters: [...filters, everything],
  };
  if (purpose !== 'save') {
    const properties = PROPERTIES[purpose];
    return (await dialog.showOpenDialog(parent, { ...options, properties })).filePaths;
  }
  const { canceled, filePath } = await dialog.showSaveDialog(parent, {
    ...options,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  return canceled ? [] : [filePath];
}
