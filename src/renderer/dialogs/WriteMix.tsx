import { type ReactNode, useState } from 'react';
import type { Params } from '../../ipc/contract.ts';
import { describeLeftOut } from '../../score/left-out.ts';
import { describeLines } from '../../score/line-ranges.ts';
import { formatClock, sentence } from '../../score/literals.ts';
import { liveSetup } from '../../score/setup.ts';
import { describeSilenced, silencedIn } from '../../score/silenced.ts';
import { scriptStem } from '../actions/files.ts';
import { Button } from '../controls/Button.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { LevelChoice } from '../controls/LevelChoice.tsx';
import { request } from '../link/session.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { type Close, Modal, showDialog } from './dialog-stack.tsx';
import { chooseFiles } from './FileDialog.tsx';

export const FILE_FORMATS = {
  WAV: ['wav'],
  AIFF: ['aiff', 'aif'],
  'AIFF-C': ['aifc'],
  AU: ['au', 'snd'],
  Raw: ['raw'],
  CDR: ['cdr'],
} as const;
export type FileFormat = keyof typeof FILE_FORMATS;

const DEPTHS = { '16': '16-bit', '24': '24-bit', '32': '32-bit', '32f': '32-bit float' };

interface Choices extends Omit<Params<'writeMix'>, 'path'> {
  readonly format: FileFormat;
  readonly isStems?: boolean;
}

let lastChoices: Choices = { format: 'WAV', bits: '24', dither: true };

export async function chooseMixFile(format: FileFormat): Promise<string | undefined> {
  const extensions = FILE_FORMATS[format];
  const name = `${scriptStem()}.${extensions[0]}`;
  return (await chooseFiles('save', `Write ${format} File`, [...extensions], name))[0];
}

/** Every way in which the file would differ from the piece. */
function Omissions(): ReactNode {
  const { draft, sounding } = useAnalysis();
  const isBehind = useApp((state) => state.driver === 'behind');
  if (!sounding) return null;
  const { score, sounds, source } = sounding;
  const switches = liveSetup(draft.score.setup, score.setup);
  const leftOut = describeLeftOut(score, sounds);
  const warnings = [
    ...describeSilenced(silencedIn(score.notes, switches)),
    ...(source.lines ? [`only what is loaded is written: ${describeLines(source.lines)}`] : []),
    ...(isBehind ? ['edits that are not loaded are not written'] : []),
  ];
  return (
    <>
      {leftOut && (
        <p className="error-text">Nothing can be written while a soundfile cannot be read.</p>
      )}
      {warnings.map((text) => (
        <p key={text} className="warning-text">
          {sentence(text)}.
        </p>
      ))}
    </>
  );
}

function WriteMixDialog({ close }: { close: Close<Choices> }): ReactNode {
  const [choices, setChoices] = useState(lastChoices);
  const [isPart, setPart] = useState(false);
  const { from, to } = useApp((state) => state.transport);
  const hasRing = useAnalysis((state) => Boolean(state.sounding?.score.setup.speakers));
  const change = (changes: Partial<Choices>): void => setChoices({ ...choices, ...changes });
  const bits = choices.format === 'CDR' ? '16' : choices.bits;

  const submit = (): void => {
    lastChoices = choices;
    close({ ...choices, bits, ...(isPart ? { from, to: to ?? undefined } : {}) });
  };
  return (
    <Modal
      title="Write Mix"
      className="form-dialog"
      onDismiss={close}
      onSubmit={submit}
      buttons={
        <Button type="submit" className="primary" data-first>
          Write…
        </Button>
      }
    >
      <Labelled text="Files">
        <select
          value={choices.isStems ? 'stems' : 'mix'}
          onChange={({ target }) => change({ isStems: target.value === 'stems' })}
        >
          <option value="mix">One, of the mix</option>
          <option value="stems">Stems: one for each track</option>
        </select>
      </Labelled>
      <Labelled text="Format">
        <select
          value={choices.format}
          onChange={({ target }) => change({ format: target.value as FileFormat })}
        >
          {Object.keys(FILE_FORMATS).map((format) => (
            <option key={format}>{format}</option>
          ))}
        </select>
      </Labelled>
      <Labelled text="Sample size">
        <select
          value={bits}
          disabled={choices.format === 'CDR'}
          onChange={({ target }) => change({ bits: target.value as Choices['bits'] })}
        >
          {Object.entries(DEPTHS).map(([value, name]) => (
            <option key={value} value={value}>
              {name}
            </option>
          ))}
        </select>
      </Labelled>
      {hasRing && (
        <Labelled text="Fold to stereo">
          <input
            type="checkbox"
            checked={choices.format === 'CDR' || Boolean(choices.stereo)}
            disabled={choices.format === 'CDR'}
            onChange={({ target }) => change({ stereo: target.checked })}
          />
        </Labelled>
      )}
      <Labelled text="Dither">
        <input
          type="checkbox"
          checked={bits === '16' && choices.dither}
          disabled={bits !== '16'}
          onChange={({ target }) => change({ dither: target.checked })}
        />
      </Labelled>
      <Labelled text="Best resampling">
        <input
          type="checkbox"
          checked={choices.quality === 'best'}
          onChange={({ target }) => change({ quality: target.checked ? 'best' : 'standard' })}
        />
      </Labelled>
      <LevelChoice value={choices} onChange={change} />
      <Labelled text="Range">
        <select
          value={isPart ? 'part' : 'whole'}
          disabled={from === 0 && to === null}
          onChange={({ target }) => setPart(target.value === 'part')}
        >
          <option value="whole">From start to end</option>
          <option value="part">
            {formatClock(from)} to {to === null ? 'the end' : formatClock(to)}
          </option>
        </select>
      </Labelled>
      <Omissions />
    </Modal>
  );
}

export async function writeMix(): Promise<void> {
  const choices = await showDialog<Choices>((close) => <WriteMixDialog close={close} />);
  if (!choices) return;
  const { format, isStems, ...options } = choices;
  if (isStems) {
    const [folder] = await chooseFiles('folder', 'Write Stems Into', [], `${scriptStem()}-stems`);
    if (folder)
      await request('writeStems', { ...options, folder, format: FILE_FORMATS[format][0] });
    return;
  }
  const path = await chooseMixFile(format);
  if (path) await request('writeMix', { ...options, path });
}
