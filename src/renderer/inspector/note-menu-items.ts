import { COMMANDS, type CommandId } from '../../ipc/commands.ts';
import { EDITS, type Edit } from '../../score/edit/carry-out.ts';
import type { FadeName } from '../../score/edit/fades.ts';
import { ownStretch } from '../../score/edit/note-values.ts';
import { LIMITS } from '../../score/limits.ts';
import { fromDecibels } from '../../score/literals.ts';
import type { Note } from '../../score/score.ts';
import { FADE_SHAPES } from '../../score/vocabulary.ts';
import { splitAtCursor } from '../actions/arrange.ts';
import { runCommand } from '../actions/commands.ts';
import { shortcutLabel } from '../actions/keys.ts';
import { playFrom } from '../actions/transport.ts';
import { changeEachNote } from './change-notes.ts';

export interface Action {
  readonly label: string;
  readonly keys?: string;
  readonly isDisabled?: boolean;
  readonly isChecked?: boolean;
  run(): unknown;
}

export type Item = Action | { readonly label: string; readonly items: readonly Item[] } | '-';

const FADE_SECONDS = [0.01, 0.1, 0.5, 1, 3];
const PANS = { Left: 1, 'Half Left': 0.75, Center: 0.5, 'Half Right': 0.25, Right: 0 };

function command(id: CommandId, label = COMMANDS[id].label): Action {
  return { label, keys: shortcutLabel(id), run: () => runCommand(id) };
}

function change(label: string, editsFor: (note: Note) => Edit[]): Action {
  return { label, run: () => changeEachNote(editsFor) };
}

function louder(label: string, decibels: number): Action {
  return change(label, (note) =>
    EDITS.setGain(
      note,
      Math.min(LIMITS.gain, Math.abs(note.written.gain) * fromDecibels(decibels)),
    ),
  );
}

function higher(label: string, semitones: number): Action {
  return change(label, (note) => EDITS.setPitch(note, note.written.transp + semitones));
}

function longer(label: string, factor: number): Action {
  const { minStretch, maxStretch } = LIMITS;
  return change(label, (note) =>
    EDITS.setStretch(note, Math.max(minStretch, Math.min(maxStretch, ownStretch(note) * factor))),
  );
}

function fadeItems(notes: readonly Note[], name: FadeName): Item[] {
  const shapes = new Set(notes.flatMap(({ written }) => written[name]?.shape ?? []));
  return [
    change('None', (note) => EDITS.changeFade(note, name, { seconds: 0 })),
    ...FADE_SECONDS.map((seconds) =>
      change(`${seconds} s`, (note) => EDITS.changeFade(note, name, { seconds })),
    ),
    '-',
    ...FADE_SHAPES.map((shape) => ({
      ...change(shape, (note) => EDITS.changeFade(note, name, { shape })),
      isDisabled: shapes.size === 0,
      isChecked: shapes.size === 1 && shapes.has(shape),
    })),
  ];
}

/** For these notes, at this time in the mix. */
export function noteMenuItems(notes: readonly Note[], seconds: number): Item[] {
  const areReversed = notes.every(({ written }) => written.rev);
  return [
    { label: 'Play from Here', run: () => playFrom(seconds) },
    { label: 'Split Here', run: () => splitAtCursor(seconds) },
    '-',
    command('cut'),
    command('copy'),
    command('duplicate'),
    command('nameNote'),
    command('deleteNotes', 'Delete'),
    '-',
    {
      label: 'Gain',
      items: [
        louder('Up 3 dB', 3),
        louder('Down 3 dB', -3),
        louder('Down 12 dB', -12),
        change('Reset', (note) => EDITS.setGain(note, 1)),
      ],
    },
    {
      label: 'Pitch',
      items: [
        higher('Up an Octave', 12),
        higher('Up a Semitone', 1),
        higher('Down a Semitone', -1),
        higher('Down an Octave', -12),
        change('Reset', (note) => EDITS.setPitch(note, 0)),
      ],
    },
    {
      label: 'Stretch',
      items: [
        longer('Twice as Long', 2),
        longer('Half as Long', 0.5),
        change('Reset', (note) => EDITS.setStretch(note, 1)),
      ],
    },
    {
      label: 'Pan',
      items: Object.entries(PANS).map(([label, pan]) => ({
        ...change(label, (note) => EDITS.setPan(note, pan)),
        isDisabled: notes.every(({ written }) => typeof written.pan !== 'number'),
        isChecked: notes.every(({ written }) => written.pan === pan),
      })),
    },
    { label: 'Fade In', items: fadeItems(notes, 'fadein') },
    { label: 'Fade Out', items: fadeItems(notes, 'fadeout') },
    {
      ...change('Reverse', (note) => EDITS.setReversed(note, !areReversed)),
      isChecked: areReversed,
    },
    { ...command('crossfade'), isDisabled: notes.length < 2 },
    { ...command('endToEnd'), isDisabled: notes.length < 2 },
    command('matchLoudness'),
    command('nestSelection'),
    {
      label: 'Beats',
      items: [command('quantize'), command('fitToBars'), command('tempoFromNote')],
    },
    '-',
    command('openSource'),
  ];
}
