import { RefreshCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CdDriveView } from '../../ipc/tools.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { useAnswer } from '../controls/use-answer.ts';
import { request } from '../link/session.ts';

export interface Drives {
  readonly all: readonly CdDriveView[];
  /** The first one, until the user chooses. */
  readonly chosen?: CdDriveView;
  readonly obstacle?: string;
  readonly isKnown: boolean;
  /** Counts the times that the drives have been looked at. */
  readonly lookCount: number;
  choose(device: string): void;
  lookAgain(): void;
}

/** Shared by Burn and Import, so that a disc can be read back from where it was burned. */
let lastChoice: string | undefined;

export function useDrives(firstChoice = lastChoice): Drives {
  const [device, setDevice] = useState(firstChoice);
  const [lookCount, setLookCount] = useState(0);
  const { value, error, isCurrent } = useAnswer(`${device} ${lookCount}`, () =>
    request('listCdDrives', { also: device }),
  );
  const all = value?.drives ?? [];
  return {
    all,
    chosen: all.find((drive) => drive.device === device) ?? (device ? undefined : all[0]),
    obstacle: error ?? value?.obstacle,
    isKnown: isCurrent,
    lookCount,
    choose(chosen) {
      // A plain image can be read, but is no place to burn to.
      if (/^(virtual:|\/dev\/|drive\d+$|[A-Z]:$)/.test(chosen)) lastChoice = chosen;
      setDevice(chosen);
    },
    lookAgain: () => setLookCount((count) => count + 1),
  };
}

interface DriveChooserProps {
  readonly label: string;
  readonly drives: Drives;
  /** The last item of the list, which asks for a file and gives its device. */
  readonly other: string;
  readonly chooseOther: () => Promise<string | undefined>;
}

export function DriveChooser({ label, drives, other, chooseOther }: DriveChooserProps): ReactNode {
  const choose = async (value: string): Promise<void> => {
    const device = value === other ? await chooseOther() : value;
    if (device) drives.choose(device);
  };
  return (
    <div className="row grow">
      <Labelled text={label}>
        <select
          value={drives.chosen?.device ?? ''}
          onChange={({ target: { value } }) => attempt(() => choose(value))}
        >
          {!drives.chosen && (
            <option value="">{drives.isKnown ? 'No drive was found' : 'Looking…'}</option>
          )}
          {drives.all.map(({ device, name }) => (
            <option key={device} value={device}>
              {name}
            </option>
          ))}
          <option>{other}</option>
        </select>
      </Labelled>
      <Button
        icon={RefreshCw}
        label="Look at the drives again"
        className="quiet"
        onClick={drives.lookAgain}
      />
    </div>
  );
}
