import {
  type Completion,
  type CompletionContext,
  type CompletionResult,
  snippetCompletion,
} from '@codemirror/autocomplete';
import { formatClock, formatString } from '../../score/literals.ts';
import { PATTERNS } from '../../score/syntax/patterns.ts';
import {
  FADE_SHAPES,
  PAN_WORDS,
  STATEMENTS,
  statementTerm,
  type Term,
} from '../../score/vocabulary.ts';
import { soundName } from '../controls/sound-name.ts';
import { useAnalysis } from '../store/analysis.ts';

const STRINGS = new RegExp(PATTERNS.string, 'g');

const WORDS: Readonly<Record<string, readonly string[]>> = {
  at: ['last'],
  track: ['auto'],
  chan: ['all'],
  layers: ['on', 'off'],
  pan: [...PAN_WORDS.keys()],
};

/** Leaves the cursor where the first value goes. */
function termCompletion([label, { usage, meaning }]: [string, Term]): Completion {
  const form = usage.slice(label.length);
  let template = label;
  if (label === 'playnote') template += '(snd=#{})';
  else if (form.startsWith('(')) template += '(#{})';
  else if (form === '=""') template += '="#{}"';
  else if (form.startsWith('=')) template += form === '=1' ? form : '=';
  return snippetCompletion(template, { label, detail: meaning });
}

function valuesFor(name: string, line: string): Completion[] {
  const { score, sounds } = useAnalysis.getState().draft;
  if (name === 'snd') {
    return [...score.setup.sounds.values()].map(({ number, path }) => ({
      label: String(number),
      detail: soundName(path ?? 'null'),
    }));
  }
  const words = (WORDS[name] ?? []).map((label) => ({ label }));
  if (name === 'at') {
    const marks = score.marks.map((mark) => ({
      label: formatString(mark.name),
      detail: formatClock(mark.seconds),
    }));
    return [...words, ...marks];
  }
  if (name !== 'skip' && name !== 'end') return words;
  const row = score.setup.sounds.get(Number(/\bsnd\s*=\s*(\d+)/i.exec(line)?.[1]));
  const sound = sounds.get(row?.key ?? '');
  if (!sound || 'error' in sound) return [];
  return sound.cues.flatMap(({ label, frame }) =>
    label && !/[\r\n]/.test(label)
      ? { label: formatString(label), detail: formatClock(frame / sound.rate) }
      : [],
  );
}

export function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
  const line = state.doc.lineAt(pos);
  const before = line.text.slice(0, pos - line.from).replace(STRINGS, '0');
  if (before.includes('//')) return null;

  const [, argument, typedValue = ''] = /(\w+)\s*=\s*("[^"]*|[a-z]*)$/i.exec(before) ?? [];
  if (argument) {
    const name = argument.toLowerCase();
    if (/^\s*tempo\b/i.test(before)) return null;
    const options =
      Object.hasOwn(WORDS, name) || /^(snd|skip|end)$/.test(name) ? valuesFor(name, line.text) : [];
    const isWanted = explicit || typedValue !== '' || !Object.hasOwn(WORDS, name);
    return isWanted ? { from: pos - typedValue.length, options } : null;
  }

  const [, lead = '', word = ''] = /^(.*?)([a-z]*)$/i.exec(before) ?? [];
  if ((!word && !explicit) || lead.includes('"')) return null;
  const from = pos - word.length;
  if (lead.trim() === '') return { from, options: Object.entries(STATEMENTS).map(termCompletion) };
  if (/fade(in|out)\s*\([^()]*,\s*$/i.test(lead)) {
    return { from, options: FADE_SHAPES.map((label) => ({ label })) };
  }
  const [, statement = ''] = /^\s*(\w+)\s*\((?:(?:[^()]|\([^()]*\))*,)?\s*$/.exec(lead) ?? [];
  const others = line.text.slice(0, from - line.from) + line.text.slice(pos - line.from);
  const options = Object.entries(statementTerm(statement.toLowerCase())?.arguments ?? {})
    .filter(([name]) => !new RegExp(`[(,]\\s*${name}\\b`, 'i').test(others))
    .map(termCompletion);
  return { from, options };
}
