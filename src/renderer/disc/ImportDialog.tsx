import { Play, Square } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { countOf, formatClock, parseNumber } from '../../score/literals.ts';
import { changeSettings } from '../actions/edit.ts';
import { IMAGE_EXTENSIONS, isImageName } from '../actions/image-names.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { alert } from '../controls/dialogs/ask.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { Check } from '../controls/fields.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { useAnswer } from '../controls/use-answer.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { request } from '../link/session.ts';
import { useApp } from '../store/app-store.ts';
import { DriveChooser, useDrives } from './DriveChooser.tsx';
import './disc.css';

const chooseImage = async (): Promise<string | undefined> =>
  (await chooseFiles('open', 'Open Disc Image', [...IMAGE_EXTENSIONS, 'flac']))[0];

function parseOffset(text: string): number | undefined {
  const frames = parseNumber(text) ?? NaN;
  return Number.isInteger(frames) && Math.abs(frames) <= 20_000 ? frames : undefined;
}

function Preview({
  device,
  number,
}: {
  readonly device: string;
  readonly number: number;
}): ReactNode {
  const isPlaying = useApp(
    ({ transport: { subject } }) => subject.kind === 'cdTrack' && subject.number === number,
  );
  const toggle = (): Promise<void> =>
    isPlaying ? request('stop', {}) : request('previewCdTrack', { device, number });
  return (
    <Button
      icon={isPlaying ? Square : Play}
      label={`Preview track ${number}`}
      aria-pressed={isPlaying}
      className="quiet"
      onClick={() => attempt(toggle)}
    />
  );
}

function ImportDialog({
  image,
  close,
}: {
  readonly image?: string;
  readonly close: Close<string[]>;
}): ReactNode {
  const drives = useDrives(image);
  const device = drives.chosen?.device ?? '';
  const [lookedUp, setLookedUp] = useState('');
  const [skipped, setSkipped] = useState<readonly string[]>([]);
  const [overread, setOverread] = useState(false);
  const offset = useApp((state) => state.settings.cdReadOffset);
  const lookup = lookedUp !== '' && lookedUp === device;
  const { value: disc, error } = useAnswer(`${device} ${lookup} ${drives.lookCount}`, async () =>
    device ? request('describeDisc', { device, lookup }) : undefined,
  );
  const isDrive = device !== '' && !isImageName(device) && !/\.flac$/i.test(device);
  const keyOf = (number: number): string => `${device} ${number}`;
  const audio = disc?.tracks.filter(({ isAudio }) => isAudio) ?? [];
  const numbers = audio
    .map(({ number }) => number)
    .filter((number) => !skipped.includes(keyOf(number)));
  const setChosen = (chosen: readonly number[], isOn: boolean): void =>
    setSkipped(
      isOn
        ? skipped.filter((key) => !chosen.map(keyOf).includes(key))
        : [...skipped, ...chosen.map(keyOf)],
    );

  const rip = async (): Promise<void> => {
    const result = await request('importCdTracks', { device, numbers, lookup, overread });
    if (result) close(result.paths);
    if (result?.doubts.length)
      await alert('Some places could not be read for certain', result.doubts.join('\n'));
  };
  const buttons = (
    <Button className="primary" disabled={numbers.length === 0} onClick={() => attempt(rip)}>
      Import {countOf(numbers.length, 'Track')}
    </Button>
  );
  return (
    <Modal
      title="Import from CD or Image"
      className="cd-dialog import-dialog"
      onDismiss={close}
      buttons={buttons}
    >
      <div className="row">
        <DriveChooser
          label="From"
          drives={drives}
          other="A disc image…"
          chooseOther={chooseImage}
        />
        <Button
          disabled={!device}
          tip="Ask MusicBrainz, over the internet"
          aria-pressed={lookup}
          onClick={() => setLookedUp(lookup ? '' : device)}
        >
          Look Up Titles
        </Button>
      </div>
      <div className="cd-tracks">
        <table aria-label="Tracks on the disc">
          <thead>
            <tr>
              <th>
                <input
                  type="checkbox"
                  aria-label="All tracks"
                  checked={numbers.length > 0 && numbers.length === audio.length}
                  onChange={({ target }) =>
                    setChosen(
                      audio.map(({ number }) => number),
                      target.checked,
                    )
                  }
                />
              </th>
              <th>#</th>
              <th>Length</th>
              <th>{disc?.title || 'Title'}</th>
              <th />
            </tr>
          </thead>
          <tbody>
            {disc?.tracks.map(({ number, seconds, name, isAudio }) => (
              <tr key={number} className={isAudio ? '' : 'muted'}>
                <td>
                  <input
                    type="checkbox"
                    aria-label={`Track ${number}`}
                    disabled={!isAudio}
                    checked={numbers.includes(number)}
                    onChange={({ target }) => setChosen([number], target.checked)}
                  />
                </td>
                <td>{number}</td>
                <td>{formatClock(seconds, 2)}</td>
                <td>{isAudio ? name : 'Data'}</td>
                <td>{isAudio && <Preview device={device} number={number} />}</td>
              </tr>
            ))}
          </tbody>
        </table>
        {!disc && (
          <p className={error ? 'error-text' : 'muted'}>
            {error ?? (device ? 'Reading…' : 'Choose a drive or a disc image above.')}
          </p>
        )}
      </div>
      {disc?.warnings.map((warning) => (
        <p key={warning} className="muted">
          {warning}
        </p>
      ))}
      {isDrive && (
        <Labelled text="The drive’s read offset, in frames">
          <ValueField
            label="Read offset"
            text={String(offset)}
            parse={parseOffset}
            expects="a whole number"
            onCommit={(cdReadOffset) => changeSettings({ cdReadOffset })}
          />
        </Labelled>
      )}
      {isDrive && offset !== 0 && (
        <Check
          label="Read past the disc’s edge (some drives freeze)"
          value={overread}
          onChange={setOverread}
        />
      )}
    </Modal>
  );
}

/** Gives the script's spellings of the tracks that were ripped. */
export async function importFromCd(image?: string): Promise<string[]> {
  const paths = await showDialog<string[]>((close) => <ImportDialog image={image} close={close} />);
  if (useApp.getState().transport.subject.kind === 'cdTrack') await request('stop', {});
  return paths ?? [];
}
