import { hoverTooltip } from '@codemirror/view';
import { formatNumber } from '../../score/literals.ts';
import { type Note, noteOnLine } from '../../score/score.ts';
import { statementTerm } from '../../score/vocabulary.ts';
import { soundName } from '../controls/sound-name.ts';
import { currentAnalysis } from '../store/analysis.ts';

function describeNote(note: Note): string[] {
  const { atSeconds, lengthSeconds, skipSeconds, endSeconds, track, soundKey } = note;
  const show = (seconds: number): string => formatNumber(seconds, 4);
  const { tempo } = note.clock;
  const place = (seconds: number): string | undefined => tempo?.spell(tempo.beatsAt(seconds), 3);
  const fit = note.fit ? `, stretched by ${show(note.written.stretch)} to the tempo` : '';
  return [
    `at=${show(atSeconds)}, ${show(lengthSeconds)} s long, ending at ${show(atSeconds + lengthSeconds)} on track ${track}`,
    `${soundName(soundKey)} from ${show(skipSeconds)} to ${show(endSeconds)} s${note.written.loop === undefined ? '' : ', looped'}`,
    ...(tempo ? [`${place(atSeconds)} to ${place(atSeconds + lengthSeconds)}${fit}`] : []),
  ];
}

/** When the line's note really sounds, and what the word under the pointer means. */
export const noteHover = hoverTooltip(
  ({ state }, pos) => {
    const line = state.doc.lineAt(pos);
    const note = noteOnLine(currentAnalysis().score.notes, line.number);
    const range = state.wordAt(pos);
    const word = range ? state.sliceDoc(range.from, range.to).toLowerCase() : '';
    const statementName = /\w+/.exec(line.text)?.[0].toLowerCase() ?? '';
    const statement = statementTerm(statementName);
    const terms = new Map(Object.entries(statement?.arguments ?? {}));
    const term = terms.get(word) ?? (word === statementName ? statement : undefined);
    const lines = [
      ...(note ? describeNote(note) : []),
      ...(term ? [`${term.usage}: ${term.meaning}`] : []),
    ];
    if (lines.length === 0) return null;
    return {
      pos: range?.from ?? pos,
      end: range?.to,
      above: true,
      create: () => {
        const dom = document.createElement('div');
        dom.className = 'note-hover';
        dom.textContent = lines.join('\n');
        return { dom };
      },
    };
  },
  { hideOnChange: true },
);
