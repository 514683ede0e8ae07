import type { ReactNode } from 'react';
import { InformationPane } from './InformationPane.tsx';
import { MixSettings } from './MixSettings.tsx';
import { SoundTable } from './SoundTable.tsx';
import './main-window.css';

export function MainWindow({ editor }: { readonly editor: ReactNode }): ReactNode {
  return (
    <div className="main-window">
      <SoundTable />
      {editor}
      <MixSettings />
      <InformationPane />
    </div>
  );
}
