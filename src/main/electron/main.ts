/** The Electron shell: windows, the native menu and file dialogs, and no more. */
import { join } from 'node:path';
import { app, BrowserWindow, ipcMain, Menu, session } from 'electron';
import { EVENT_CHANNEL, REQUEST_CHANNEL } from '../../ipc/bridge.ts';
import type { CommandId } from '../../ipc/commands.ts';
import type { FileDialog } from '../../ipc/contract.ts';
import type { ViewId } from '../../ipc/state.ts';
import { QrtError } from '../../system/errors.ts';
import { launch } from '../../system/launch.ts';
import { PACKAGE_ROOT } from '../../system/package-root.ts';
import { piecesFolder } from '../../system/user-folders.ts';
import { Workstation } from '../workstation.ts';
import { chooseFiles } from './dialogs.ts';
import { menuTemplate } from './menu.ts';
import { READY_SIGNAL } from './ready-signal.ts';

const workstation = new Workstation({
  piecesFolder: piecesFolder(systemFolder),
  chooseFiles: showSystemDialog,
  detach: ({ view }) => openWindow(view),
  openAnother: async (path) => {
    // An AppImage's own program lacks its launcher's flags, and its files go when this one quits.
    const program = (app.isPackaged && process.env.APPIMAGE) || process.execPath;
    await launch(program, [...(app.isPackaged ? [] : [PACKAGE_ROOT]), path]);
    return undefined;
  },
  exit: () => app.exit(),
});

let scriptPath = process.argv.slice(app.isPackaged ? 1 : 2).find((arg) => !arg.startsWith('-'));
let menuShown = '';
let systemDialogCount = 0;

/** Electron knows where Windows has moved these, as to OneDrive. It throws if there is none. */
function systemFolder(kind: 'Music' | 'Documents'): string | undefined {
  try {
    const path = app.getPath(kind === 'Music' ? 'music' : 'documents');
    // A Linux desktop switches a folder off by naming the home folder.
    return path === app.getPath('home') ? undefined : path;
  } catch {
    return undefined;
  }
}

async function showSystemDialog(request: FileDialog): Promise<string[]> {
  systemDialogCount++;
  updateMenu();
  try {
    return await chooseFiles(frontWindow(), request);
  } finally {
    systemDialogCount--;
    updateMenu();
  }
}

function frontWindow(): BrowserWindow {
  return BrowserWindow.getFocusedWindow() ?? (BrowserWindow.getAllWindows()[0] as BrowserWindow);
}

function sendCommand(command: CommandId, argument?: string): void {
  frontWindow().webContents.send(EVENT_CHANNEL, { type: 'command', command, argument });
}

function updateMenu(): void {
  const template = menuTemplate(
    workstation.hub.state,
    systemDialogCount > 0,
    ({ command, argument }) => sendCommand(command, argument),
  );
  // Setting a menu closes one that is open, so it is set only when it has changed.
  if (JSON.stringify(template) === menuShown) return;
  menuShown = JSON.stringify(template);
  Menu.setApplicationMenu(Menu.buildFromTemplate(template));
}

/** The page asks about a burn, and about unsaved changes. If it cannot, those stay in their backup. */
function quit(event: { preventDefault(): void }): void {
  event.preventDefault();
  const window: BrowserWindow | undefined = frontWindow();
  const hasQuestion = workstation.document.isDirty || workstation.hub.state.job?.risk;
  if (hasQuestion && window && !window.webContents.isCrashed()) sendCommand('quit');
  else void workstation.close().finally(() => app.exit());
}

async function openWindow(view?: ViewId): Promise<void> {
  const window = new BrowserWindow({
    width: 1280,
    height: 800,
    minWidth: 900,
    minHeight: 520,
    backgroundColor: workstation.hub.state.settings.theme === 'dark' ? '#14161a' : '#eceef1',
    webPreferences: {
      preload: join(PACKAGE_ROOT, 'dist/preload/preload.cjs'),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const { webContents } = window;
  // Electron has no call that gives the keys to its menu bar, so F10 pops the same menus up.
  webContents.on('before-input-event', (event, { type, key, shift }) => {
    if (type !== 'keyDown' || key !== 'F10' || shift) return;
    event.preventDefault();
    Menu.getApplicationMenu()?.popup({ window, x: 0, y: 0 });
  });
  webContents.on('will-navigate', (event) => event.preventDefault());
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  const unsubscribe = workstation.hub.subscribe((event) => {
    if (!webContents.isDestroyed()) webContents.send(EVENT_CHANNEL, event);
  });
  window.on('closed', unsubscribe);
  window.on('close', (event) => {
    if (BrowserWindow.getAllWindows().length === 1) quit(event);
  });
  await window.loadFile(join(PACKAGE_ROOT, 'dist/renderer/index.html'), {
    query: view ? { view } : {},
  });
}

async function start(): Promise<void> {
  session.defaultSession.setPermissionRequestHandler((_contents, permission, answer) =>
    answer(permission.startsWith('clipboard')),
  );
  await workstation.start(scriptPath).catch(workstation.hub.report);
  ipcMain.handle(REQUEST_CHANNEL, (_event, name, params) => workstation.handle(name, params));
  workstation.hub.subscribe((event) => {
    if (event.type === 'state') updateMenu();
  });
  updateMenu();
  await openWindow();
  console.log(READY_SIGNAL);
}

// macOS names a document in this event, which can come before the app is ready.
app.on('open-file', (event, path) => {
  event.preventDefault();
  if (systemDialogCount > 0) {
    workstation.hub.report(new QrtError(`close the dialog first, and then open ${path}`));
  } else if (BrowserWindow.getAllWindows().length > 0) sendCommand('openPath', path);
  else scriptPath = path;
});
app.on('before-quit', quit);

// Not awaited: Electron becomes ready only after this module has finished loading.
app
  .whenReady()
  .then(start)
  .catch((error) => {
    console.error(error);
    app.exit(1);
  });
