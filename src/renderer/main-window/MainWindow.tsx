import type { ReactNode } from 'react';
import { Pane, Panes } from '../actions/parts/Panes.tsx';
import { InformationPane } from './InformationPane.tsx';
import { MixSettings } from './MixSettings.tsx';
import { SoundTable } from './SoundTable.tsx';
import './main-window.css';

export function MainWindow({ editor }: { readonly editor: ReactNode }): ReactNode {
  return (
    <Panes group="mainColumns" orientation="horizontal">
      <Pane group="mainColumns" name="soundfiles" size="36%" leastPx={440}>
        <SoundTable />
        <MixSettings />
      </Pane>
      <Pane group="mainColumns" name="script column" leastPx={360}>
        <Panes group="mainRows" orientation="vertical">
          <Pane group="mainRows" name="script" leastPx={120}>
            {editor}
          </Pane>
          <Pane group="mainRows" name="information" size={168} leastPx={80}>
            <InformationPane />
          </Pane>
        </Panes>
      </Pane>
    </Panes>
  );
}
