import { type ReactNode, useState } from 'react';
import type { Params } from '../../ipc/contract.ts';
import { ScriptBuilder } from '../../score/builder.ts';
import { EDITS } from '../../score/edit/carry-out.ts';
import { countOf, formatNumber } from '../../score/literals.ts';
import { SOUND_EXTENSIONS } from '../../score/sound-extensions.ts';
import { FADE_SHAPES, type FadeShape } from '../../score/vocabulary.ts';
import { editScript } from '../actions/edit.ts';
import { addRows } from '../actions/sounds.ts';
import { Button } from '../controls/Button.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { chooseFiles } from '../controls/dialogs/FileDialog.tsx';
import { SecondsField } from '../controls/fields.tsx';
import { newGesture } from '../controls/gesture.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { request } from '../link/session.ts';
import { currentAnalysis, currentScript } from '../store/analysis.ts';
import { selectLines } from '../store/selection.ts';

type Fade = Omit<Params<'arrangeSet'>, 'paths'>;

const SHAPE_NAMES: Record<FadeShape, string> = {
  linear: 'linear',
  trig: 'trig: equal power',
  invtrig: 'invtrig: slow start',
  exp: 'exp: quick start',
  invexp: 'invexp: slowest start',
};

let lastFade: Fade = { fadeTime: 15, fadeShape: 'linear' };

function CrossfadeDialog({ count, close }: { count: number; close: Close<Fade> }): ReactNode {
  const [fade, setFade] = useState(lastFade);
  const buttons = (
    <Button className="primary" data-first onClick={() => close(fade)}>
      Arrange {countOf(count, 'Song')}
    </Button>
  );
  return (
    <Modal title="Crossfade Set" className="form-dialog" onDismiss={close} buttons={buttons}>
      <p className="muted">A song’s own marks and hint file come before these.</p>
      <SecondsField
        label="Fade time"
        value={fade.fadeTime}
        onChange={(fadeTime) => setFade({ ...fade, fadeTime })}
      />
      <Labelled text="Fade shape">
        <select
          value={fade.fadeShape}
          onChange={({ target }) => setFade({ ...fade, fadeShape: target.value as FadeShape })}
        >
          {FADE_SHAPES.map((shape) => (
            <option key={shape} value={shape}>
              {SHAPE_NAMES[shape]}
            </option>
          ))}
        </select>
      </Labelled>
    </Modal>
  );
}

/** The set goes after the end of the mix. */
export async function crossfadeSet(): Promise<void> {
  const paths = await chooseFiles('openMany', 'Songs of the Set', [...SOUND_EXTENSIONS]);
  const fade =
    paths.length > 0 &&
    (await showDialog<Fade>((close) => <CrossfadeDialog count={paths.length} close={close} />));
  if (!fade) return;
  lastFade = fade;
  const songs = await request('arrangeSet', { paths, ...fade });
  const { frameCount, rate, finalOffsetSeconds } = currentAnalysis().score;
  const shifted = (at: number): number =>
    Number(formatNumber(at + frameCount / rate - finalOffsetSeconds));
  const gesture = newGesture();
  const firstNumber = addRows(
    songs.map(({ path }) => path),
    gesture,
  );
  const lines = new ScriptBuilder();
  songs.forEach(({ note, cdTrack }, place) => {
    lines
      .cdtrack({ ...cdTrack, at: shifted(cdTrack.at) })
      .playnote({ snd: firstNumber + place, ...note, at: shifted(note.at) });
  });
  const texts = lines.toString().trim().split('\n');
  selectLines(editScript(EDITS.addLines(currentScript(), texts), gesture));
}
