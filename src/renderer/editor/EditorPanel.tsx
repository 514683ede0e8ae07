import { Search } from 'lucide-react';
import type { ReactNode } from 'react';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { Problems } from '../actions/parts/Problems.tsx';
import { SettingSwitch } from '../actions/parts/SettingSwitch.tsx';
import { Panel } from '../controls/Panel.tsx';
import { mountEditor } from './editor.ts';
import './editor.css';

export function EditorPanel({ children }: { children?: ReactNode }): ReactNode {
  const tools = (
    <>
      <SettingSwitch setting="showSetupLines" tip="Show the lines that the table and faders write">
        Setup lines
      </SettingSwitch>
      <SettingSwitch setting="autoUpdate" tip="Load each edit as it is made">
        Auto-update
      </SettingSwitch>
      <CommandButton command="find" icon={Search} className="quiet" />
    </>
  );
  return (
    <Panel title="Playnotes" className="editor-panel" tools={tools}>
      <div ref={mountEditor} className="editor" data-widget="QLineEdit _playnoteEditor" />
      {children}
    </Panel>
  );
}

export function EditorWindow(): ReactNode {
  return (
    <EditorPanel>
      <Problems />
    </EditorPanel>
  );
}
