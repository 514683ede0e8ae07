import type { ViewId } from '../../ipc/state.ts';
import * as arrange from '../actions/arrange.ts';
import * as beats from '../actions/beats.ts';
import type { CommandTable } from '../actions/commands.ts';
import { changeSettings } from '../actions/edit.ts';
import * as files from '../actions/files.ts';
import { importFile } from '../actions/import-file.ts';
import * as marks from '../actions/marks.ts';
import * as notes from '../actions/notes.ts';
import * as sounds from '../actions/sounds.ts';
import * as trackEdits from '../actions/track-edits.ts';
import { muteOrUnmuteAll, unsoloAll } from '../actions/tracks.ts';
import * as transport from '../actions/transport.ts';
import { fitToBars, setTempoFromNote } from '../arranging/BarsDialog.tsx';
import { crossfadeSet } from '../arranging/CrossfadeDialog.tsx';
import { duckTrack } from '../arranging/DuckDialog.tsx';
import { nestSelection } from '../arranging/nest-selection.ts';
import { matchLoudness, nameNote, putEndToEnd } from '../arranging/note-dialogs.tsx';
import { splitPlayedNote, splitSound } from '../arranging/SplitDialog.tsx';
import { insertTime, removeTime } from '../arranging/TimeDialog.tsx';
import { burnCd } from '../disc/BurnDialog.tsx';
import { importFromCd } from '../disc/ImportDialog.tsx';
import { isEditorInUse } from '../editor/attention.ts';
import { editText, openSearch } from '../editor/editor.ts';
import { isElectron } from '../link/connection.ts';
import { request } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';
import { addCdMarker } from '../track-map/CdMarkers.tsx';
import { exportProject } from '../writing/export-project.ts';
import { writeMix } from '../writing/WriteMix.tsx';
import { showAbout, showLanguageHelp, showShortcutHelp } from './Help.tsx';
import { showPreferences } from './Preferences.tsx';

const show = (view: ViewId): void => useWindow.setState({ view });
const isOnMap = (): boolean => useWindow.getState().view === 'map';
const isForNotes = (): boolean => isOnMap() && !isEditorInUse();

/** On the map, the sound of the selected note; elsewhere, the chosen row of the table. */
const row = (): number => (isOnMap() ? notes.selectedNote().written.snd : sounds.chosenRow());

/** Choosing the place that the script has hides it. */
const placeScript = (place: 'beside' | 'below') => () =>
  changeSettings({ mapScript: useApp.getState().settings.mapScript === place ? 'hidden' : place });

async function detach(): Promise<void> {
  const { view } = useWindow.getState();
  if (isElectron) await request('detach', { view });
  else if (!window.open(`?view=${view}`, `qrt-${view}`, 'popup,width=1200,height=720')) {
    throw new Error('The browser blocked the new window; allow pop-ups for this page.');
  }
  if (view !== 'main') show('main');
}

export const COMMAND_TABLE: CommandTable = {
  newScript: files.newScript,
  openScript: files.openScript,
  openPath: files.openScript,
  openExample: files.openExample,
  save: files.save,
  saveAs: files.saveAs,
  collectSounds: files.collectSounds,
  importFile: () => importFile(),
  exportProject,
  importMarks: marks.importMarks,
  exportMarks: marks.exportMarks,
  writeMix,
  burnCd,
  quit: files.quit,

  undo: () => request('undo', {}),
  redo: () => request('redo', {}),
  cut: () => (isForNotes() ? notes.cut() : editText('cut')),
  copy: () => (isForNotes() ? notes.copy() : editText('copy')),
  paste: () => (isForNotes() ? notes.paste() : editText('paste')),
  selectAll: () => (isForNotes() ? notes.selectAll() : editText('selectAll')),
  duplicate: arrange.duplicate,
  insertTime,
  removeTime,
  find: openSearch,

  addSounds: sounds.addSounds,
  importCd: async () => sounds.addRows(await importFromCd()),
  splitSound: () => splitSound(row()),
  insertSounds: () => sounds.insertRows(row()),
  replaceSound: () => sounds.replaceRow(row()),
  nullSound: () => sounds.changeRow(row(), { path: null }),
  removeSound: () => sounds.removeRow(row()),
  removeUnusedSounds: sounds.removeUnusedRows,
  openSource: () =>
    sounds.openSource(isOnMap() ? notes.selectedNotes()[0]?.written.snd : undefined),
  toggleSound: () => sounds.toggleRow(row()),
  auditionSound: () => sounds.auditionSound(row()),
  editSound: () => request('editSound', { number: row() }),
  findMissing: sounds.findMissing,

  reloadPlaynotes: () => transport.reloadPlaynotes(),
  addNote: () => sounds.addNoteFor(row()),
  auditionNote: () => notes.audition(),
  editNote: notes.editExternally,
  deleteNotes: notes.remove,
  splitAtCursor: () => arrange.splitAtCursor(),
  splitNote: () => splitPlayedNote(notes.selectedNote()),
  crossfade: notes.crossfade,
  crossfadeSet,
  nameNote,
  endToEnd: putEndToEnd,
  matchLoudness,
  nestSelection,
  quantize: beats.quantize,
  fitToBars: () => fitToBars(row(), isOnMap() ? notes.selectedNote() : undefined),
  tempoFromNote: () => setTempoFromNote(notes.selectedNote()),
  addCdTrack: () => addCdMarker(),

  insertTrack: () => trackEdits.insertTrack(),
  renameTrack: () => trackEdits.renameTrack(),
  toggleLayers: trackEdits.toggleLayers,
  duckTrack,
  raiseTrack: () => trackEdits.shiftTrack(-1),
  lowerTrack: () => trackEdits.shiftTrack(1),
  removeTrack: () => trackEdits.removeTrack(),

  addTempo: () => beats.addTempoChange(),
  addMark: () => marks.addMark(),
  previousMark: () => marks.goToMark(-1),
  nextMark: () => marks.goToMark(1),

  loadEverything: transport.loadEverything,
  killEverything: () => request('killEverything', {}),
  play: transport.play,
  pause: () => request('togglePause', {}),
  stop: () => request('stop', {}),
  rewind: transport.rewind,
  loop: () => request('setRange', { loop: !useApp.getState().transport.loop }),
  muteAll: muteOrUnmuteAll,
  unsoloAll,

  lightTheme: () =>
    changeSettings({ theme: useApp.getState().settings.theme === 'dark' ? 'light' : 'dark' }),
  preferences: showPreferences,

  showMain: () => show('main'),
  showTracks: () => show('tracks'),
  showEditor: () => show('editor'),
  showMap: () => show('map'),
  scriptBeside: placeScript('beside'),
  scriptBelow: placeScript('below'),
  detach,

  languageHelp: showLanguageHelp,
  shortcutHelp: showShortcutHelp,
  about: showAbout,
};
