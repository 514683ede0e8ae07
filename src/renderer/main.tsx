import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import './styles/theme.css';
import './styles/controls.css';
import './styles/panes.css';
import { createRoot } from 'react-dom/client';
import { bindCommands } from './actions/commands.ts';
import { bindFeatures } from './actions/features.ts';
import { runAtFocus } from './actions/focus.ts';
import { importFromCd } from './disc/ImportDialog.tsx';
import {
  editorCursorLine,
  editorSelection,
  goToDiagnostic,
  revealDiagnostic,
} from './editor/editor.ts';
import { App } from './frame/App.tsx';
import { startAnnouncing } from './frame/announcer.ts';
import { followAppearance } from './frame/appearance.ts';
import { COMMAND_TABLE } from './frame/command-table.ts';
import { guardWindow } from './frame/guard-window.ts';
import { installShortcuts } from './frame/shortcuts.ts';
import { startSession } from './link/session.ts';
import { followText } from './store/analysis.ts';

bindCommands(COMMAND_TABLE);
bindFeatures({ editorSelection, editorCursorLine, revealDiagnostic, goToDiagnostic, importFromCd });
followText();
void startSession(runAtFocus).then(() => {
  followAppearance();
  installShortcuts();
  guardWindow();
  startAnnouncing();
  createRoot(document.getElementById('root') as HTMLElement).render(<App />);
});
