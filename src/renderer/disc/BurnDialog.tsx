import { type MouseEvent, type ReactNode, useState } from 'react';
import type { BurnChoices, ToolResults } from '../../ipc/tools.ts';
import { countOf } from '../../score/literals.ts';
import { SOUND_EXTENSIONS } from '../../score/sound-extensions.ts';
import { scriptStem } from '../actions/files.ts';
import { LevelChoice } from '../actions/parts/LevelChoice.tsx';
import { offerCeiling, writeOfferingCeiling } from '../actions/parts/offer-ceiling.ts';
import { attempt } from '../controls/attempt.ts';
import { Button } from '../controls/Button.tsx';
import { alert } from '../controls/dialogs/ask.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { Check } from '../controls/fields.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { useAnswer } from '../controls/use-answer.ts';
import { request } from '../link/session.ts';
import { useAnalysis } from '../store/analysis.ts';
import { DiscFiles } from './DiscFiles.tsx';
import { DiscText } from './DiscText.tsx';
import { DriveChooser, useDrives } from './DriveChooser.tsx';
import './disc.css';

type Switches = Omit<BurnChoices, 'device'>;

const SPEEDS = [4, 8, 10, 16, 24, 32, 40, 48, 52];
const SWITCHES = {
  verify: 'Verify',
  text: 'CD-TEXT',
  trackAtOnce: 'Track-at-once',
  testWrite: 'Test write',
  eject: 'Eject',
  allowClipping: 'Allow clipping',
} as const;

let lastSwitches: Switches = {
  speed: 0,
  trackAtOnce: false,
  testWrite: false,
  verify: true,
  text: true,
  erase: false,
  eject: false,
  allowClipping: false,
};

async function chooseRehearsal(): Promise<string | undefined> {
  const [path] = await chooseFiles(
    'save',
    'Rehearse on a Virtual Drive',
    ['cue'],
    `${scriptStem()}-rehearsal.cue`,
  );
  return path && `virtual:${path}`;
}

/** Discs are sold by the minute, so there are no hours. */
function minutesOf(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}

function Capacity({
  plan: { seconds, capacitySeconds },
}: {
  readonly plan: ToolResults['planDisc'];
}): ReactNode {
  return (
    <div className="row">
      <meter
        className="grow"
        aria-label="Capacity used"
        max={capacitySeconds}
        value={seconds}
        data-over={seconds > capacitySeconds || undefined}
      />
      <span className="numeric">
        {minutesOf(seconds)} <span className="muted">of {minutesOf(capacitySeconds)}</span>
      </span>
    </div>
  );
}

const ifValid =
  (action: () => Promise<void>) =>
  ({ currentTarget }: MouseEvent<HTMLButtonElement>) =>
    currentTarget.form?.reportValidity() && attempt(action);

/** A mix that clips is not burned, unless that is allowed or a ceiling is then set. */
async function burnOfferingCeiling(choices: BurnChoices): Promise<ToolResults['burnDisc']> {
  try {
    return await request('burnDisc', choices);
  } catch (error) {
    if (!(await offerCeiling('Nothing was burned', 'Set a Ceiling and Burn', 'Cancel')))
      throw error;
    return request('burnDisc', choices);
  }
}

function BurnDialog({ close }: { readonly close: Close<never> }): ReactNode {
  const [switches, setSwitches] = useState(lastSwitches);
  const drives = useDrives();
  const { chosen } = drives;
  const scriptText = useAnalysis((state) => state.draft.script.text);
  const [files, setFiles] = useState<string[]>();
  const choices = {
    ...switches,
    // Only a mix can be brought to a level.
    ...(files && { files, loudness: undefined, normalize: undefined }),
    erase: switches.erase && Boolean(chosen?.needsErasing),
    device: chosen?.device ?? '',
  };
  const question = JSON.stringify([choices, chosen, drives.isKnown]) + scriptText;
  const { value: plan, error } = useAnswer(question, () => request('planDisc', choices));
  const change = (changes: Partial<Switches>): void => setSwitches({ ...switches, ...changes });
  const canBurn = chosen && plan?.problems.every(({ severity }) => severity !== 'error');

  const chooseSource = async (kind: string): Promise<void> => {
    if (kind === 'mix') return setFiles(undefined);
    const paths = await chooseFiles('openMany', 'Tracks of the Disc', [...SOUND_EXTENSIONS]);
    if (paths.length > 0) setFiles(paths);
  };
  const burn = async (): Promise<void> => {
    // Erasing is asked for afresh each time.
    lastSwitches = { ...switches, erase: false };
    setSwitches(lastSwitches);
    const outcome = await burnOfferingCeiling(choices).finally(drives.lookAgain);
    if (!outcome) return;
    if (!choices.testWrite) close();
    const title = outcome.isInDoubt ? 'The disc could not be checked' : 'The disc is ready';
    await alert(choices.testWrite ? 'The test went through' : title, outcome.summary);
  };
  const saveImage = async (format?: 'ddp'): Promise<void> => {
    const [path] = await (format
      ? chooseFiles('folder', 'Save DDP Master Into', [], `${scriptStem()}-ddp`)
      : chooseFiles('save', 'Save Disc Image', ['cue', 'toc'], `${scriptStem()}.cue`));
    if (!path) return;
    await writeOfferingCeiling('text', () =>
      request('saveDiscImage', { ...choices, path, format }),
    );
    close();
  };
  const buttons = (
    <>
      <Button disabled={!plan?.canMakeImage} onClick={ifValid(() => saveImage('ddp'))}>
        Save DDP…
      </Button>
      <Button disabled={!plan?.canMakeImage} onClick={ifValid(() => saveImage())}>
        Save Image…
      </Button>
      <Button className="primary" disabled={!canBurn} onClick={ifValid(burn)}>
        {choices.testWrite ? 'Test' : 'Burn'}
      </Button>
    </>
  );
  return (
    <Modal
      title="Burn CD"
      className="cd-dialog"
      dismissal="Close"
      onDismiss={close}
      buttons={buttons}
    >
      <div className="row">
        <Labelled text="Made from">
          <select
            value={files ? 'chosen' : 'mix'}
            onChange={({ target }) => attempt(() => chooseSource(target.value))}
          >
            <option value="mix">This mix</option>
            {files && <option value="chosen">{countOf(files.length, 'soundfile')}</option>}
            <option value="files">Soundfiles, one a track…</option>
          </select>
        </Labelled>
        {files && (
          <Check
            label="Gapless"
            value={switches.gapless ?? false}
            onChange={(gapless) => change({ gapless })}
          />
        )}
      </div>
      {files ? <DiscFiles files={files} plan={plan} /> : <DiscText plan={plan} />}
      {plan && <Capacity plan={plan} />}
      <div className="row">
        <DriveChooser
          label="Drive"
          drives={drives}
          other="A virtual drive, to rehearse…"
          chooseOther={chooseRehearsal}
        />
        <span className="muted">{chosen?.status}</span>
        <Labelled text="Speed">
          <select
            value={switches.speed}
            onChange={({ target }) => change({ speed: Number(target.value) })}
          >
            <option value={0}>Fastest</option>
            {SPEEDS.filter((speed) => speed <= (chosen?.maxWriteSpeed || 52)).map((speed) => (
              <option key={speed} value={speed}>
                {speed}×
              </option>
            ))}
          </select>
        </Labelled>
      </div>
      <div className="row">
        {!files && <LevelChoice value={switches} onChange={change} />}
        <Check
          label="Best resampling"
          value={switches.quality === 'best'}
          onChange={(isOn) => change({ quality: isOn ? 'best' : 'standard' })}
        />
      </div>
      <div className="row switches">
        {Object.entries(SWITCHES).map(([name, label]) => (
          <Check
            key={name}
            label={label}
            value={switches[name as keyof typeof SWITCHES]}
            onChange={(isOn) => change({ [name]: isOn })}
          />
        ))}
        {chosen?.needsErasing && (
          <Check
            label="Erase the disc first"
            value={switches.erase}
            onChange={(erase) => change({ erase })}
          />
        )}
      </div>
      <ul className="disc-problems" aria-label="Problems">
        {[error, drives.obstacle].filter(Boolean).map((message) => (
          <li key={message} className="warning-text">
            {message}
          </li>
        ))}
        {plan?.problems.slice(0, 30).map(({ severity, message }) => (
          <li key={message} className={`${severity}-text`}>
            {message}
          </li>
        ))}
        {plan?.problems.length === 0 && <li className="muted">No problems were found.</li>}
      </ul>
    </Modal>
  );
}

export async function burnCd(): Promise<void> {
  await showDialog<never>((close) => <BurnDialog close={close} />);
}
