import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import './styles/theme.css';
import './styles/controls.css';
import { createRoot } from 'react-dom/client';
import { App } from './App.tsx';
import { runAtFocus } from './actions/focus.ts';
import { installShortcuts } from './actions/shortcuts.ts';
import { followAppearance } from './frame/appearance.ts';
import { guardWindow } from './frame/guard-window.ts';
import { startSession } from './link/session.ts';
import { followText } from './store/analysis.ts';

followText();
void startSession(runAtFocus).then(() => {
  followAppearance();
  installShortcuts();
  guardWindow();
  createRoot(document.getElementById('root') as HTMLElement).render(<App />);
});
