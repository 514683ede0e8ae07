import { type ReactNode, useState } from 'react';
import { describeLeftOut } from '../../score/left-out.ts';
import { describeLines } from '../../score/line-ranges.ts';
import { sentence } from '../../score/literals.ts';
import type { Score } from '../../score/score.ts';
import { liveSetup } from '../../score/setup.ts';
import { describeSilenced, silencedIn } from '../../score/silenced.ts';
import { scriptStem } from '../actions/files.ts';
import { chooseMixFile, FILE_FORMATS, type FileFormat, formatOfPath } from '../actions/mix-file.ts';
import { LevelChoice } from '../actions/parts/LevelChoice.tsx';
import { writeOfferingCeiling } from '../actions/parts/offer-ceiling.ts';
import { Button } from '../controls/Button.tsx';
import { ask } from '../controls/dialogs/ask.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { Labelled } from '../controls/Labelled.tsx';
import { request } from '../link/session.ts';
import { useAnalysis } from '../store/analysis.ts';
import { useApp } from '../store/app-store.ts';
import { formatMixTime } from '../store/time-units.ts';
import { type Choices, menuFor, type Offers } from './file-choices.ts';
import { keepTags, presentTags, Tags } from './Tags.tsx';

const DEPTHS = { '16': '16-bit', '24': '24-bit', '32': '32-bit', '32f': '32-bit float' };

let lastChoices: Choices = { files: 'mix', format: 'WAV', bits: '24', dither: true };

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

/** What the reverb and the ceiling mean for these choices. */
function effectRemarks({ reverb, setup }: Score, { files, loudness, normalize }: Choices): string {
  const hasCeiling = setup.output?.ceiling !== undefined;
  const isStems = files === 'stems';
  return [
    isStems && reverb && 'The stems are dry, and the reverb is one more file.',
    isStems && hasCeiling && 'The ceiling does not act on stems: they add up to the mix before it.',
    hasCeiling && loudness !== undefined && 'The loudness is that of the mix after its ceiling.',
    hasCeiling &&
      !isStems &&
      normalize !== undefined &&
      'The peak is set ahead of the ceiling, which may lower it.',
  ]
    .filter(Boolean)
    .join(' ');
}

/** What a format of two channels at most would do to the mix, if it has more. */
function foldFor(format: FileFormat): string | undefined {
  const count = useAnalysis.getState().sounding?.score.setup.speakers?.azimuths.length ?? 2;
  return count > 2 ? `${format} folds the ${count} speakers down to stereo.` : undefined;
}

function WriteMixDialog({ close, offers }: { close: Close<Choices>; offers: Offers }): ReactNode {
  const [choices, setChoices] = useState(lastChoices);
  const [tags, setTags] = useState(presentTags);
  const [isPart, setPart] = useState(false);
  const { from, to } = useApp((state) => state.transport);
  const hasRing = useAnalysis((state) => Boolean(state.sounding?.score.setup.speakers));
  const change = (changes: Partial<Choices>): void => setChoices({ ...choices, ...changes });
  const score = useAnalysis((state) => (state.sounding ?? state.draft).score);
  const { fitted, ...offer } = menuFor(choices, offers);
  const { bits } = fitted;
  const hasCdTracks = score.cdTracks.length > 0;
  const files = choices.files === 'tracks' && !hasCdTracks ? 'mix' : choices.files;

  const remarks = effectRemarks(score, { ...choices, files });

  const submit = (): void => {
    lastChoices = choices;
    keepTags(tags);
    close({ ...choices, files, ...(isPart ? { from, to: to ?? undefined } : {}) });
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
          value={files}
          onChange={({ target }) => change({ files: target.value as Choices['files'] })}
        >
          <option value="mix">One, of the mix</option>
          <option value="stems">Stems: one for each track</option>
          <option value="tracks" disabled={!hasCdTracks}>
            Album: one for each CD track
          </option>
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
      <Labelled text="Sample rate">
        <select
          value={fitted.rate ?? ''}
          disabled={offer.otherRates.length === 0}
          onChange={({ target }) => change({ rate: Number(target.value) || undefined })}
        >
          <option value="">
            {offer.defaultRate} Hz{offer.defaultRate === score.rate && ', as the mix'}
          </option>
          {offer.otherRates.map((rate) => (
            <option key={rate} value={rate}>
              {rate} Hz
            </option>
          ))}
        </select>
      </Labelled>
      {bits ? (
        <Labelled text="Sample size">
          <select
            value={bits}
            disabled={offer.depths.length === 1}
            onChange={({ target }) => change({ bits: target.value as Choices['bits'] })}
          >
            {offer.depths.map((depth) => (
              <option key={depth} value={depth}>
                {DEPTHS[depth]}
              </option>
            ))}
          </select>
        </Labelled>
      ) : (
        <Labelled text="Bit rate">
          <select
            value={fitted.bitrate ?? ''}
            onChange={({ target }) => change({ bitrate: Number(target.value) || undefined })}
          >
            <option value="">Variable, high quality</option>
            {offer.bitrates.map((bitrate) => (
              <option key={bitrate} value={bitrate}>
                {bitrate} kbit/s
              </option>
            ))}
          </select>
        </Labelled>
      )}
      {hasRing && (
        <Labelled text="Fold to stereo">
          <input
            type="checkbox"
            checked={offer.isStereoAtMost || Boolean(choices.stereo || choices.binaural)}
            disabled={offer.isStereoAtMost || choices.binaural}
            onChange={({ target }) => change({ stereo: target.checked })}
          />
        </Labelled>
      )}
      <Labelled text="Binaural">
        <input
          type="checkbox"
          checked={Boolean(choices.binaural)}
          onChange={({ target }) => change({ binaural: target.checked })}
        />
      </Labelled>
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
            {formatMixTime(from)} to {to === null ? 'the end' : formatMixTime(to)}
          </option>
        </select>
      </Labelled>
      {files !== 'stems' && <Tags tags={tags} onChange={setTags} />}
      {offer.isStereoAtMost && !choices.binaural && foldFor(choices.format) && (
        <p className="warning-text">{foldFor(choices.format)}</p>
      )}
      {remarks && <p className="muted">{remarks}</p>}
      <Omissions />
    </Modal>
  );
}

export async function writeMix(): Promise<void> {
  const { sounding, draft } = useAnalysis.getState();
  const offers = await request('listFormats', { rate: (sounding ?? draft).score.rate });
  const choices = await showDialog<Choices>((close) => (
    <WriteMixDialog close={close} offers={offers} />
  ));
  if (!choices) return;
  if (choices.files !== 'mix') {
    const { format, files, ...options } = menuFor(choices, offers).fitted;
    const title = files === 'stems' ? 'Write Stems Into' : 'Write Tracks Into';
    const [folder] = await chooseFiles('folder', title, [], `${scriptStem()}-${files}`);
    if (!folder) return;
    const params = { ...options, folder, format: FILE_FORMATS[format][0] };
    if (files === 'stems') await request('writeStems', params);
    else await writeOfferingCeiling('loaded mix', () => request('writeTracks', params));
    return;
  }
  const path = await chooseMixFile(choices.format);
  if (!path) return;
  const typed = menuFor({ ...choices, format: formatOfPath(path) ?? choices.format }, offers);
  const { format, files: _, ...options } = typed.fitted;
  const hasBeenTold = choices.stereo || menuFor(choices, offers).isStereoAtMost;
  const fold = typed.isStereoAtMost && !choices.binaural && !hasBeenTold && foldFor(format);
  if (fold && !(await ask('Fold to stereo?', fold, ['Write']))) return;
  await writeOfferingCeiling('loaded mix', () => request('writeMix', { ...options, path }));
}
