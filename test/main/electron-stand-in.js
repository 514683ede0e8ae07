// The part of Electron that the shell may use. It throws for any other member, for an option that
// it does not know, and for a call that Electron forbids before the app is ready.
import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';

function strict(name, members) {
  return new Proxy(members, {
    get(target, key) {
      if (key in target || typeof key === 'symbol' || key === 'then') return target[key];
      throw new TypeError(`the stand-in has no ${name}.${key}`);
    },
  });
}

function allowOnly(what, given, names) {
  const unknown = Object.keys(given).filter((name) => !names.split(' ').includes(name));
  if (unknown.length > 0) throw new TypeError(`${what} has no option ${unknown}`);
}

function checkMenu(items) {
  for (const item of items) {
    const names = 'label enabled submenu type checked accelerator registerAccelerator role click';
    allowOnly('a menu item', item, names);
    if (!item.label && !item.role && item.type !== 'separator') throw new TypeError('no label');
    const keys = /^(CommandOrControl\+)?(Shift\+)?(Alt\+)?([A-Z0-9.,[\]]|F\d|Enter)$/;
    if (item.accelerator && !keys.test(item.accelerator)) throw new TypeError(item.accelerator);
    checkMenu(item.submenu ?? []);
  }
}

const itemsOf = (menu) => menu.flatMap((item) => (item.submenu ? itemsOf(item.submenu) : item));

/** `folders` are those that `app.getPath` knows. */
export function electronStandIn(folders = {}) {
  const seen = { windows: [], handlers: new Map(), dialogs: [], roles: [], answer: undefined };
  let becomeReady;
  const ready = new Promise((resolve) => {
    becomeReady = resolve;
  });
  const whenReady =
    (action) =>
    (...args) => {
      if (!seen.isReady) throw new Error('this cannot be used before the app is ready');
      return action(...args);
    };

  class BrowserWindow extends EventEmitter {
    static getAllWindows = () => seen.windows;
    static getFocusedWindow = () => null;
    /** The page's side. */
    renderer = new EventEmitter();
    webContents = Object.assign(new EventEmitter(), {
      send: (channel, value) => this.renderer.emit(channel, {}, structuredClone(value)),
      isDestroyed: () => false,
      isCrashed: () => false,
      setWindowOpenHandler: (handler) => Object.assign(this, { onWindowOpen: handler }),
    });

    constructor(options) {
      super();
      const names = 'width height minWidth minHeight backgroundColor webPreferences';
      whenReady(allowOnly)('BrowserWindow', options, names);
      const preferences = 'preload contextIsolation sandbox nodeIntegration spellcheck';
      allowOnly('webPreferences', options.webPreferences, preferences);
      this.options = options;
      seen.windows.push(this);
    }

    async loadFile(path, options) {
      allowOnly('loadFile', options, 'query');
      if (!existsSync(path)) throw new Error('ERR_FILE_NOT_FOUND');
      this.query = options.query;
    }
  }

  const showDialog = (window, options) => {
    if (!(window instanceof BrowserWindow)) throw new TypeError('a dialog needs its window');
    allowOnly('a dialog', options, 'title defaultPath filters properties');
    seen.dialogs.push(options);
    return Promise.resolve(seen.answer);
  };
  const app = Object.assign(new EventEmitter(), {
    isPackaged: false,
    whenReady: () => ready,
    getPath(name) {
      if (!folders[name]) throw new Error(`Failed to get '${name}' path`);
      return folders[name];
    },
    exit: (code = 0) => Object.assign(seen, { exitCode: code }),
  });
  const main = {
    app,
    BrowserWindow,
    dialog: strict('dialog', { showOpenDialog: showDialog, showSaveDialog: showDialog }),
    ipcMain: strict('ipcMain', { handle: (channel, handle) => seen.handlers.set(channel, handle) }),
    Menu: strict('Menu', {
      buildFromTemplate: (template) => checkMenu(template) ?? template,
      getApplicationMenu: () => ({
        popup: ({ window }) => Object.assign(seen, { menuIn: window }),
      }),
      setApplicationMenu: whenReady((menu) => Object.assign(seen, { menu })),
    }),
    session: strict('session', {
      defaultSession: strict('defaultSession', {
        setPermissionRequestHandler: whenReady((onPermission) =>
          Object.assign(seen, { onPermission }),
        ),
      }),
    }),
  };

  /** What a sandboxed preload gets from `require('electron')`. Values cross as clones. */
  const preloadModule = (window, page) =>
    strict('electron', {
      contextBridge: { exposeInMainWorld: (name, api) => Object.assign(page, { [name]: api }) },
      webUtils: strict('webUtils', { getPathForFile: (file) => `/dropped/${file.name}` }),
      ipcRenderer: strict('ipcRenderer', {
        on: (channel, listener) => window.renderer.on(channel, listener),
        invoke: async (channel, ...args) =>
          structuredClone(await seen.handlers.get(channel)({}, ...structuredClone(args))),
      }),
    });

  const start = () => {
    seen.isReady = true;
    becomeReady();
  };
  /**
   * A key that the page, or a system dialog, has let through. macOS gives it to the menu whatever
   * `registerAccelerator` says. An item with a role acts natively, and its `click` is not called.
   */
  const pressUnhandled = (accelerator, platform) => {
    const item = itemsOf(seen.menu).find((each) => each.accelerator === accelerator);
    if (!item?.enabled || (platform !== 'darwin' && item.registerAccelerator === false)) return;
    if (item.role) seen.roles.push(item.role);
    else item.click();
  };
  return { main, preloadModule, pressUnhandled, seen, start };
}
