import type { ReactNode } from 'react';
import { EditorPanel } from '../editor/EditorPanel.tsx';
import { InformationPane } from './InformationPane.tsx';
import { MixSettings } from './MixSettings.tsx';
import { SoundTable } from './SoundTable.tsx';
import './main-window.css';

export function MainWindow(): ReactNode {
  return (
    <div className="main-window">
      <SoundTable />
      <EditorPanel />
      <MixSettings />
      <InformationPane />
    </div>
  );
}
