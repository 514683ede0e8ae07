import { AppWindow } from 'lucide-react';
import { Tabs, Tooltip } from 'radix-ui';
import { type ReactNode, useEffect } from 'react';
import { VIEWS, type ViewId } from '../../ipc/state.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { useFileDrop } from '../actions/parts/use-file-drop.ts';
import { addRows } from '../actions/sounds.ts';
import { DialogStack } from '../controls/dialogs/dialog-stack.tsx';
import { EditorPanel, EditorWindow } from '../editor/EditorPanel.tsx';
import { isElectron } from '../link/connection.ts';
import { MainWindow } from '../main-window/MainWindow.tsx';
import { useWindow } from '../store/window-store.ts';
import { TrackControl } from '../track-control/TrackControl.tsx';
import { FileBanner } from './FileBanner.tsx';
import { JobDialog } from './JobDialog.tsx';
import { LiveRegion } from './LiveRegion.tsx';
import { MapWindow, PaneSwitches } from './MapWindow.tsx';
import { MenuBar } from './MenuBar.tsx';
import { Notice } from './Notice.tsx';
import { focusMainPane, focusOpenedTab } from './pane-focus.ts';
import { RecoveryDialog } from './RecoveryDialog.tsx';
import { StatusBar } from './StatusBar.tsx';
import { TransportBar } from './TransportBar.tsx';
import './frame.css';

const CONTENTS: Record<ViewId, () => ReactNode> = {
  main: () => <MainWindow editor={<EditorPanel />} />,
  tracks: TrackControl,
  editor: EditorWindow,
  map: MapWindow,
};

/** Mounted afresh for each tab. */
function View({ view }: { readonly view: ViewId }): ReactNode {
  const Content = CONTENTS[view];
  useEffect(focusOpenedTab, []);
  return <Content />;
}

export function App(): ReactNode {
  const view = useWindow((state) => state.view);
  const hasQuit = useWindow((state) => state.hasQuit);
  const drop = useFileDrop(() => addRows);
  if (hasQuit) return <p className="farewell">QRt has quit. You can close this page.</p>;
  return (
    <Tooltip.Provider delayDuration={600} disableHoverableContent>
      <Tabs.Root
        className="app"
        value={view}
        onValueChange={(value) => useWindow.setState({ view: value as ViewId })}
        {...drop}
      >
        {!isElectron && <MenuBar />}
        <FileBanner />
        <TransportBar />
        <div className="tab-row">
          <Tabs.List aria-label="Windows">
            {Object.entries(VIEWS).map(([id, name]) => (
              <Tabs.Trigger key={id} value={id} onClick={focusMainPane}>
                {name}
              </Tabs.Trigger>
            ))}
          </Tabs.List>
          <Notice />
          {view === 'map' && <PaneSwitches />}
          <CommandButton command="detach" icon={AppWindow} className="quiet" />
        </div>
        <Tabs.Content key={view} value={view} className="view">
          <View view={view} />
        </Tabs.Content>
        <StatusBar />
      </Tabs.Root>
      <LiveRegion />
      <RecoveryDialog />
      <JobDialog />
      <DialogStack />
    </Tooltip.Provider>
  );
}
