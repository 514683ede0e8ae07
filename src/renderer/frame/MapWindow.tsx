import { PanelBottom, PanelRight, SlidersHorizontal } from 'lucide-react';
import type { ReactNode } from 'react';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { Pane, Panes } from '../actions/parts/Panes.tsx';
import { EditorPanel } from '../editor/EditorPanel.tsx';
import { Inspector } from '../inspector/Inspector.tsx';
import { NoteMenu } from '../inspector/NoteMenu.tsx';
import { SourceView } from '../source-view/SourceView.tsx';
import { useApp } from '../store/app-store.ts';
import { useWindow } from '../store/window-store.ts';
import { TrackMap } from '../track-map/TrackMap.tsx';

/** Inspector and script share one column, so that the map keeps its full height. */
export function MapWindow(): ReactNode {
  const script = useApp((state) => state.settings.mapScript);
  const showInspector = useApp((state) => state.settings.showInspector);
  const sourceNumber = useWindow((state) => state.sourceNumber);
  return (
    <Panes group="mapColumns" orientation="horizontal">
      <Pane group="mapColumns" name="map column" leastPx={555}>
        <Panes group="mapRows" orientation="vertical">
          {sourceNumber !== undefined && (
            <Pane group="mapRows" name="source" size="40%" leastPx={150}>
              <SourceView number={sourceNumber} />
            </Pane>
          )}
          <Pane group="mapRows" name="map" leastPx={220}>
            <TrackMap />
            <NoteMenu />
          </Pane>
          {script === 'below' && (
            <Pane group="mapRows" name="script" size="24%" leastPx={90}>
              <EditorPanel />
            </Pane>
          )}
        </Panes>
      </Pane>
      {(showInspector || script === 'beside') && (
        <Pane group="mapColumns" name="side column" size={370} leastPx={300}>
          <Panes group="mapSide" orientation="vertical">
            {showInspector && (
              <Pane group="mapSide" name="inspector" size={292} leastPx={90}>
                <Inspector />
              </Pane>
            )}
            {script === 'beside' && (
              <Pane group="mapSide" name="side script" leastPx={90}>
                <EditorPanel />
              </Pane>
            )}
          </Panes>
        </Pane>
      )}
    </Panes>
  );
}

export function PaneSwitches(): ReactNode {
  return (
    <div className="row pane-switches">
      <CommandButton command="scriptBeside" icon={PanelRight} className="quiet" />
      <CommandButton command="scriptBelow" icon={PanelBottom} className="quiet" />
      <CommandButton command="showInspector" icon={SlidersHorizontal} className="quiet" />
    </div>
  );
}
