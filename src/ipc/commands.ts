/** The one table behind the native menu, the page's menu bar and the keyboard shortcuts. */
import type { SwitchSetting } from './settings.ts';
import type { AppState } from './state.ts';

export interface Command {
  readonly label: string;
  /** `Mod` is Command on macOS and Control elsewhere. */
  readonly shortcut?: string;
  /** For a shortcut that browsers keep for themselves. It works in both shells, but not on macOS. */
  readonly browserShortcut?: string;
  /** The setting that it turns on and off. */
  readonly toggles?: SwitchSetting;
  readonly isChecked?: (state: AppState) => boolean;
  readonly isEnabled?: (state: AppState) => boolean;
}

const isAlive = ({ driver }: AppState): boolean => driver !== 'killed';
const isSounding = ({ transport }: AppState): boolean => transport.mode !== 'stopped';

const TABLE = {
  newScript: { label: 'New', shortcut: 'Mod+N', browserShortcut: 'Alt+N' },
  openScript: { label: 'Open…', shortcut: 'Mod+O' },
  openPath: { label: 'Open' },
  openExample: { label: 'Open Example…' },
  save: { label: 'Save', shortcut: 'Mod+S' },
  saveAs: { label: 'Save As…', shortcut: 'Mod+Shift+S' },
  importFile: { label: 'Import…' },
  exportProject: { label: 'Export Project…', isEnabled: isAlive },
  importMarks: { label: 'Import Marks…' },
  exportMarks: { label: 'Export Marks…' },
  collectSounds: { label: 'Collect Sounds…', isEnabled: isAlive },
  writeMix: { label: 'Write Mix…', shortcut: 'Mod+Shift+E', isEnabled: isAlive },
  burnCd: { label: 'Burn CD…', shortcut: 'Mod+Shift+B', isEnabled: isAlive },
  quit: { label: 'Quit', shortcut: 'Mod+Q', browserShortcut: 'Alt+Q' },

  undo: { label: 'Undo', shortcut: 'Mod+Z', isEnabled: ({ file }) => file.canUndo },
  redo: { label: 'Redo', shortcut: 'Mod+Shift+Z', isEnabled: ({ file }) => file.canRedo },
  cut: { label: 'Cut', shortcut: 'Mod+X' },
  copy: { label: 'Copy', shortcut: 'Mod+C' },
  paste: { label: 'Paste', shortcut: 'Mod+V' },
  selectAll: { label: 'Select All', shortcut: 'Mod+A' },
  duplicate: { label: 'Duplicate', shortcut: 'Mod+D' },
  insertTime: { label: 'Insert Time…' },
  removeTime: { label: 'Remove Time…' },
  find: { label: 'Find and Replace…', shortcut: 'Mod+Shift+F' },

  addSounds: { label: 'Load Input Soundfiles…', shortcut: 'Mod+I' },
  importCd: { label: 'Import from CD or Image…' },
  splitSound: { label: 'Split at Silences…', isEnabled: isAlive },
  insertSounds: { label: 'Insert…' },
  replaceSound: { label: 'Replace…' },
  nullSound: { label: 'Set to null' },
  removeSound: { label: 'Remove' },
  removeUnusedSounds: { label: 'Remove Unused' },
  openSource: { label: 'Open in Source View', shortcut: 'Mod+Shift+O' },
  toggleSound: { label: 'Toggle On/Off' },
  auditionSound: { label: 'Audition' },
  editSound: { label: 'Edit with External Editor', shortcut: 'Mod+E' },
  findMissing: {
    label: 'Find Missing Soundfiles…',
    isEnabled: ({ sounds }) => sounds.some(([, sound]) => 'error' in sound && sound.isMissing),
  },

  reloadPlaynotes: { label: 'Reload Playnotes', shortcut: 'Mod+R', isEnabled: isAlive },
  addNote: { label: 'Add Playnote for Sound' },
  auditionNote: { label: 'Play Selected Note', isEnabled: isAlive },
  editNote: { label: 'Edit Note with External Editor', shortcut: 'Mod+K', isEnabled: isAlive },
  deleteNotes: { label: 'Delete Selected Notes' },
  splitAtCursor: { label: 'Split at Cursor', shortcut: 'Mod+B' },
  splitNote: { label: 'Split Note at Silences…', isEnabled: isAlive },
  crossfade: { label: 'Crossfade' },
  crossfadeSet: { label: 'Crossfade Set…' },
  nameNote: { label: 'Name Note…', shortcut: 'F2' },
  endToEnd: { label: 'Put End to End…' },
  matchLoudness: { label: 'Match Loudness…', isEnabled: isAlive },
  nestSelection: { label: 'Nest Selection…', isEnabled: isAlive },
  quantize: { label: 'Quantize' },
  fitToBars: { label: 'Fit to Bars…' },
  tempoFromNote: { label: 'Set Tempo from Note…' },
  addCdTrack: { label: 'Add CD Track' },
  showOverlaps: { label: 'Show Note Overlaps', toggles: 'showOverlaps' },

  insertTrack: { label: 'Insert Track' },
  renameTrack: { label: 'Name Track…' },
  toggleLayers: { label: 'Layers On or Off' },
  duckTrack: { label: 'Duck…' },
  raiseTrack: { label: 'Move Track Up' },
  lowerTrack: { label: 'Move Track Down' },
  removeTrack: { label: 'Remove Track' },

  addMark: { label: 'Add Mark', shortcut: 'Mod+Shift+M' },
  previousMark: { label: 'Go to Previous Mark', shortcut: 'Mod+[' },
  nextMark: { label: 'Go to Next Mark', shortcut: 'Mod+]' },

  loadEverything: { label: 'Load Everything', shortcut: 'Mod+L' },
  killEverything: { label: 'Kill Everything', shortcut: 'Mod+Shift+L', isEnabled: isAlive },
  play: { label: 'Play', shortcut: 'Mod+Enter', isEnabled: isAlive },
  pause: { label: 'Pause', shortcut: 'Mod+Shift+Enter', isEnabled: isSounding },
  stop: { label: 'Stop', shortcut: 'Mod+.', isEnabled: isSounding },
  rewind: { label: 'Rewind', shortcut: 'Mod+,' },
  loop: { label: 'Loop', isChecked: ({ transport }) => transport.loop },
  click: { label: 'Click', toggles: 'click' },
  binaural: { label: 'Headphones', toggles: 'binaural' },
  addTempo: { label: 'Add Change of Tempo' },
  showBars: { label: 'Show Bars and Beats', toggles: 'showBars' },
  muteAll: { label: 'Mute or Unmute All Tracks', shortcut: 'Mod+T', browserShortcut: 'Alt+T' },
  unsoloAll: { label: 'Unsolo All Tracks', shortcut: 'Mod+U' },

  autoUpdate: { label: 'Auto-Update', toggles: 'autoUpdate' },
  emacsKeys: { label: 'Emacs Keys', toggles: 'emacsKeys' },
  showSetupLines: { label: 'Show Setup Lines', toggles: 'showSetupLines' },
  lightTheme: { label: 'Light Theme', isChecked: ({ settings }) => settings.theme === 'light' },
  preferences: { label: 'Fonts and Sound Editor…' },

  showMain: { label: 'Main', shortcut: 'Mod+1', browserShortcut: 'Alt+1' },
  showTracks: { label: 'Track Control', shortcut: 'Mod+2', browserShortcut: 'Alt+2' },
  showEditor: { label: 'Playnote Editor', shortcut: 'Mod+3', browserShortcut: 'Alt+3' },
  showMap: { label: 'Track Map', shortcut: 'Mod+4', browserShortcut: 'Alt+4' },
  scriptBeside: {
    label: 'Script Beside the Map',
    isChecked: ({ settings }) => settings.mapScript === 'beside',
  },
  scriptBelow: {
    label: 'Script Below the Map',
    isChecked: ({ settings }) => settings.mapScript === 'below',
  },
  showInspector: { label: 'Inspector', toggles: 'showInspector' },
  detach: { label: 'Detach This Tab' },

  languageHelp: { label: 'Language Reference', shortcut: 'F1' },
  shortcutHelp: { label: 'Shortcuts and Gestures' },
  tooltips: { label: 'Tooltips', toggles: 'tooltips' },
  about: { label: 'About QRt' },
} as const satisfies Record<string, Command>;

export type CommandId = keyof typeof TABLE;
export const COMMANDS: Readonly<Record<CommandId, Command>> = TABLE;
export type SwitchCommandId = {
  [Id in CommandId]: (typeof TABLE)[Id] extends { toggles: SwitchSetting } ? Id : never;
}[CommandId];

const EDIT_COMMANDS = ['undo', 'redo', 'cut', 'copy', 'paste', 'selectAll'] as const;
/** These act on whatever has the focus. Each is also the name of a role in Electron's menus. */
export type EditCommandId = (typeof EDIT_COMMANDS)[number];

export function isEditCommand(command: CommandId): command is EditCommandId {
  return EDIT_COMMANDS.some((each) => each === command);
}

export interface CommandItem {
  readonly command: CommandId;
  readonly argument?: string;
  readonly label: string;
  readonly isEnabled: boolean;
  /** Absent unless it is a switch. */
  readonly isChecked?: boolean;
}

export interface Menu {
  readonly label: string;
  readonly items: readonly MenuItem[];
}

export type MenuItem = CommandItem | Menu | '-';

export function commandItem(command: CommandId, state: AppState): CommandItem {
  const { label, toggles, isChecked, isEnabled } = COMMANDS[command];
  return {
    command,
    label,
    isEnabled: isEnabled?.(state) ?? true,
    isChecked: toggles ? state.settings[toggles] : isChecked?.(state),
  };
}

export function menusFor(state: AppState): Menu[] {
  const menu = (label: string, ...groups: (CommandId | Menu)[][]): Menu => ({
    label,
    items: groups.flatMap((group, index): MenuItem[] => [
      ...(index > 0 ? (['-'] as const) : []),
      ...group.map((item) => (typeof item === 'string' ? commandItem(item, state) : item)),
    ]),
  });
  const recent: Menu = {
    label: 'Open Recent',
    items: state.settings.recentFiles.map((path) => ({
      command: 'openPath',
      argument: path,
      label: path,
      isEnabled: true,
    })),
  };
  return [
    menu(
      'File',
      ['newScript', 'openScript', recent, 'openExample'],
      ['save', 'saveAs', 'collectSounds'],
      ['importFile', 'exportProject', 'importMarks', 'exportMarks'],
      ['writeMix', 'burnCd'],
      ['quit'],
    ),
    menu(
      'Edit',
      ['undo', 'redo'],
      ['cut', 'copy', 'paste', 'duplicate', 'selectAll'],
      ['insertTime', 'removeTime'],
      ['find'],
    ),
    menu(
      'Soundfiles',
      ['addSounds', 'importCd', 'findMissing'],
      ['insertSounds', 'replaceSound', 'nullSound', 'toggleSound'],
      ['removeSound', 'removeUnusedSounds'],
      ['openSource', 'auditionSound', 'editSound', 'splitSound', 'fitToBars'],
    ),
    menu(
      'Playnotes',
      ['reloadPlaynotes'],
      ['addNote', 'nameNote', 'auditionNote', 'editNote', 'deleteNotes'],
      ['splitAtCursor', 'splitNote', 'crossfade', 'crossfadeSet', 'addCdTrack'],
      ['endToEnd', 'matchLoudness', 'nestSelection'],
      ['quantize', 'fitToBars', 'tempoFromNote'],
      ['showOverlaps'],
    ),
    menu(
      'Tracks',
      ['insertTrack', 'renameTrack', 'toggleLayers', 'duckTrack'],
      ['raiseTrack', 'lowerTrack'],
      ['removeTrack'],
    ),
    menu(
      'Controls',
      ['loadEverything', 'killEverything'],
      ['play', 'pause', 'stop', 'rewind', 'loop', 'binaural'],
      ['addMark', 'previousMark', 'nextMark'],
      ['addTempo', 'click', 'showBars'],
      ['muteAll', 'unsoloAll'],
    ),
    menu('Options', ['autoUpdate', 'emacsKeys', 'showSetupLines', 'lightTheme'], ['preferences']),
    menu(
      'Window',
      ['showMain', 'showTracks', 'showEditor', 'showMap'],
      ['scriptBeside', 'scriptBelow', 'showInspector'],
      ['detach'],
    ),
    menu('Help', ['languageHelp', 'shortcutHelp'], ['tooltips'], ['about']),
  ];
}
