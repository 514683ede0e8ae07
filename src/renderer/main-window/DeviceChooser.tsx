import { type ReactNode, useState } from 'react';
import { changeSettings } from '../actions/edit.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { request } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';

/** No device's name starts so. */
const HOST_API = '\n';

export function DeviceChooser(): ReactNode {
  const { device, hostApi } = useApp((state) => state.settings);
  const [found, setFound] = useState({ names: [] as string[], hostApis: [] as string[] });
  const [problem, setProblem] = useState('');
  // Only on demand, since looking for devices takes up the sound system.
  const look = (): void => {
    request('listDevices', {}).then(
      (answer) => {
        setFound(answer);
        setProblem(answer.names.length > 0 ? '' : 'No sound device was found');
      },
      (error) => setProblem(error.message.split('\n')[0]),
    );
  };
  const choose = (value: string): void => {
    const isHostApi = value.startsWith(HOST_API);
    changeSettings(isHostApi ? { hostApi: value.slice(1), device: '' } : { device: value });
    if (isHostApi) look();
  };
  return (
    <Labelled text="Output device">
      <select
        data-widget="QComboBox"
        value={device}
        onPointerEnter={() => found.names.length > 0 || look()}
        onFocus={look}
        onChange={({ target }) => choose(target.value)}
      >
        {[...new Set(['', device, ...found.names])].map((name) => (
          <option key={name} value={name}>
            {name || `System default${hostApi && ` (${hostApi})`}`}
          </option>
        ))}
        {problem && <option disabled>{problem}</option>}
        {(found.hostApis.length > 1 || hostApi) && (
          <optgroup label="Host API">
            {['', ...found.hostApis].map((name) => (
              <option key={name} value={HOST_API + name} disabled={name === hostApi}>
                {name || 'The usual one'}
              </option>
            ))}
          </optgroup>
        )}
      </select>
    </Labelled>
  );
}
