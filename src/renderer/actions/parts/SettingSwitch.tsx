import type { ReactNode } from 'react';
import type { SwitchSetting } from '../../../ipc/settings.ts';
import { Tip } from '../../controls/Tip.tsx';
import { useApp } from '../../store/app-store.ts';
import { changeSettings } from '../edit.ts';

interface SettingSwitchProps {
  readonly setting: SwitchSetting;
  readonly tip: string;
  /** Its name in `.qrtrc`. */
  readonly widget?: string;
  readonly children: string;
}

export function SettingSwitch({
  setting,
  tip,
  widget = '',
  children,
}: SettingSwitchProps): ReactNode {
  const isOn = useApp((state) => state.settings[setting]);
  return (
    <Tip text={tip}>
      <label className="switch" data-widget={`QCheckBox ${widget}`}>
        <input
          type="checkbox"
          checked={isOn}
          onChange={({ target }) => changeSettings({ [setting]: target.checked })}
        />
        {children}
      </label>
    </Tip>
  );
}
