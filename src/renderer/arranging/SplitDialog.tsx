import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { SoundView } from '../../ipc/state.ts';
import { EDITS } from '../../score/edit/carry-out.ts';
import { requireSplittable } from '../../score/edit/joins.ts';
import { countOf, formatClock, formatNumber, parseNumber } from '../../score/literals.ts';
import { type Note, noteOnLine } from '../../score/score.ts';
import type { SourcePiece } from '../../score/slices.ts';
import { editScript } from '../actions/edit.ts';
import { channelsFor } from '../actions/placing.ts';
import { Button } from '../controls/Button.tsx';
import { type Close, Modal, showDialog } from '../controls/dialogs/dialog-stack.tsx';
import { Check, SecondsField } from '../controls/fields.tsx';
import { newGesture } from '../controls/gesture.ts';
import { Labelled } from '../controls/Labelled.tsx';
import { useAnswer } from '../controls/use-answer.ts';
import { ValueField } from '../controls/ValueField.tsx';
import { request } from '../link/session.ts';
import { currentAnalysis } from '../store/analysis.ts';
import { useWaveformArrivals, Waveform } from '../store/waveforms.ts';

/** A stretch of one of the table's sounds. */
interface Subject extends SourcePiece {
  readonly path: string;
  readonly sound: SoundView;
}

interface Choice {
  readonly pieces: readonly SourcePiece[];
  readonly hasCdTracks: boolean;
}

const [WIDTH_PX, HEIGHT_PX] = [640, 130];

function Cuts({
  subject,
  pieces,
}: {
  subject: Subject;
  pieces: readonly SourcePiece[];
}): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  useWaveformArrivals();
  useEffect(() => {
    const context = canvas.current?.getContext('2d');
    if (!context) return;
    const { path, sound, start, end } = subject;
    const colour = (name: string): string =>
      getComputedStyle(context.canvas).getPropertyValue(`--${name}`);
    const framesPerPx = ((end - start) * sound.rate) / WIDTH_PX;
    const waveform = new Waveform(path, sound, framesPerPx);
    const xOf = (seconds: number): number => ((seconds - start) / (end - start)) * WIDTH_PX;
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, WIDTH_PX, HEIGHT_PX);
    context.font = `11px ${getComputedStyle(context.canvas).fontFamily}`;
    pieces.forEach((piece, place) => {
      context.fillStyle = colour('selected');
      context.fillRect(xOf(piece.start), 0, xOf(piece.end) - xOf(piece.start), HEIGHT_PX);
      context.fillStyle = colour('text');
      context.fillRect(Math.round(xOf(piece.start)), 0, 1, HEIGHT_PX);
      context.fillText(String(place + 1), xOf(piece.start) + 5, 13);
    });
    const [kept, dropped] = [colour('accent'), colour('muted')];
    for (let x = 0; x < WIDTH_PX; x++) {
      const frame = start * sound.rate + x * framesPerPx;
      waveform.measure(frame, frame + framesPerPx);
      context.fillStyle = pieces.some((piece) => xOf(piece.start) <= x && x < xOf(piece.end))
        ? kept
        : dropped;
      const [top, bottom] = [waveform.high, waveform.low].map(
        (level) => HEIGHT_PX / 2 - level * (HEIGHT_PX / 2 - 16),
      ) as [number, number];
      context.fillRect(x, top, 1, Math.max(1, bottom - top));
    }
  });
  const size = { width: WIDTH_PX * devicePixelRatio, height: HEIGHT_PX * devicePixelRatio };
  return (
    <canvas
      ref={canvas}
      className="cuts"
      role="img"
      aria-label="The waveform, with its cuts"
      {...size}
      style={{ width: WIDTH_PX }}
    />
  );
}

function parseThreshold(text: string): { threshold?: number } | undefined {
  const threshold = parseNumber(text.replace(/db\s*$/i, ''));
  return text.trim() === ''
    ? {}
    : threshold === undefined
      ? undefined
      : { threshold: -Math.abs(threshold) };
}

function SplitDialog({ subject, close }: { subject: Subject; close: Close<Choice> }): ReactNode {
  const [options, setOptions] = useState<{ threshold?: number; delay: number; minLength: number }>({
    delay: 1,
    minLength: 4,
  });
  const [hasCdTracks, setHasCdTracks] = useState(true);
  const { path: sound, start, end } = subject;
  const { value, error, isCurrent } = useAnswer(JSON.stringify(options), () =>
    request('findPieces', { sound, start, end, ...options }),
  );
  const pieces = value?.pieces ?? [];
  const buttons = (
    <Button
      className="primary"
      data-first
      disabled={!isCurrent || pieces.length === 0}
      onClick={() => close({ pieces, hasCdTracks })}
    >
      Make {countOf(pieces.length, 'Note')}
    </Button>
  );
  return (
    <Modal title="Split at Silences" className="split-dialog" onDismiss={close} buttons={buttons}>
      <Cuts subject={subject} pieces={pieces} />
      <p className={error ? 'error-text' : 'muted numeric'} role="status">
        {error ??
          `Pieces start at ${
            pieces
              .slice(0, 12)
              .map((piece) => formatClock(piece.start, 1))
              .join(', ') || '…'
          }`}
      </p>
      <div className="row">
        <Labelled text="Silence is below">
          <ValueField
            label="Threshold"
            text={options.threshold === undefined ? '' : formatNumber(options.threshold)}
            placeholder={value && String(value.threshold)}
            tip="Leave it empty to follow the recording’s own noise"
            parse={parseThreshold}
            expects="decibels, as -45"
            onCommit={({ threshold }) => setOptions({ ...options, threshold })}
          />
          <span className="muted">dB</span>
        </Labelled>
        <SecondsField
          label="for at least"
          least={0.02}
          value={options.delay}
          onChange={(delay) => setOptions({ ...options, delay })}
        />
        <span className="grow" />
        <SecondsField
          label="Shortest piece"
          value={options.minLength}
          onChange={(minLength) => setOptions({ ...options, minLength })}
        />
      </div>
      <Check label="Start a CD track at each piece" value={hasCdTracks} onChange={setHasCdTracks} />
    </Modal>
  );
}

const askForPieces = (subject: Subject): Promise<Choice | undefined> =>
  showDialog<Choice>((close) => <SplitDialog subject={subject} close={close} />);

function split(note: Note, { pieces, hasCdTracks }: Choice, gesture?: string): void {
  const { script, score } = currentAnalysis();
  editScript(EDITS.splitAtSilences(script, score, note, pieces, hasCdTracks), gesture);
}

export async function splitPlayedNote(note: Note): Promise<void> {
  requireSplittable(note);
  const { soundKey: path, sound, skipSeconds: start, endSeconds: end, line } = note;
  const choice = await askForPieces({ path, sound: sound as SoundView, start, end });
  const same = currentAnalysis().score.notes.find(
    (each) => each.line.number === line.number && each.line.content.text === line.content.text,
  );
  if (choice && !same) throw new Error('The note has been edited meanwhile.');
  if (choice && same) split(same, choice);
}

/** Its pieces go after the last note, and do not wait for the reverb's tail. */
export async function splitSound(number: number): Promise<void> {
  const path = currentAnalysis().score.setup.sounds.get(number)?.key ?? '';
  const sound = currentAnalysis().sounds.get(path);
  if (!sound || 'error' in sound) throw new Error(`Sound ${number} has no file that can be read.`);
  const choice = await askForPieces({ path, sound, start: 0, end: sound.frameCount / sound.rate });
  if (!choice) return;
  const { script, score } = currentAnalysis();
  const gesture = newGesture();
  const endFrame = score.notes.reduce(
    (last, { startFrame, frameCount }) =>
      frameCount > 0 ? Math.max(last, startFrame + frameCount) : last,
    0,
  );
  const values = { skip: formatNumber(choice.pieces[0]?.start ?? 0), ...channelsFor(number) };
  const note = { snd: number, track: 1, atSeconds: endFrame / score.rate, values };
  const [line = 0] = editScript(EDITS.addNotes(script, score, [note]), gesture);
  const whole = noteOnLine(currentAnalysis().score.notes, line);
  if (whole) split(whole, choice, gesture);
}
