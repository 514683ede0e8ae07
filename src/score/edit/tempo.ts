/** Edits to the `tempo` lines. */
import { LIMITS } from '../limits.ts';
import { formatNumber } from '../literals.ts';
import type { Note, Score } from '../score.ts';
import type { Line, Script } from '../script.ts';
import type { Item, Literal } from '../syntax/nodes.ts';
import { parseLine } from '../syntax/parse-line.ts';
import {
  DEFAULT_BEATS_PER_BAR,
  formatPlace,
  parsePlace,
  type TempoChange,
  TempoMap,
  tidyBeats,
} from '../tempo.ts';
import { callOn, replaceSpan, setArguments, spellCall } from './arguments.ts';
import { insertLines, removeLines } from './lines.ts';
import { insertSetup } from './setup.ts';
import type { LineEdit } from './text-edit.ts';

/** A change, so many beats into the mix. A new one has no line. */
interface Entry extends TempoChange {
  readonly beats: number;
  readonly line?: Line;
}

export interface Retimed {
  readonly tempo?: TempoMap;
  readonly edits: LineEdit[];
}

function entriesOf({ setup, tempo }: Score): Entry[] {
  if (setup.tempos.length !== (tempo?.sections.length ?? 0)) {
    throw new RangeError('A tempo line has an error; mend that first.');
  }
  return setup.tempos.map((change, index) => ({
    ...change,
    beats: tempo?.sections[index]?.beats ?? 0,
  }));
}

/** Makes the `tempo` lines say this. Of two entries at one place, the later holds. */
function rewrite(script: Script, score: Score, wanted: readonly Entry[]): Retimed {
  const entries: Entry[] = [];
  for (const entry of wanted.toSorted((a, b) => a.beats - b.beats)) {
    const twin = entries.at(-1)?.beats === entry.beats ? entries.pop() : undefined;
    entries.push({
      ...entry,
      line: entry.line ?? twin?.line,
      beatsPerBar: entry.beatsPerBar ?? twin?.beatsPerBar,
    });
  }
  const kept = new Set(entries.map(({ line }) => line));
  const edits = removeLines(
    script,
    score.setup.tempos.flatMap(({ line }) => (kept.has(line) ? [] : line)),
  );
  const tempo = entries[0] && new TempoMap(entries[0]);
  let above: Line | undefined;
  for (const { bpm, beatsPerBar, beats, line } of tempo ? entries : []) {
    const map = tempo as TempoMap;
    const place = map.placeOf(beats, 9);
    if (place.beat > 1 && beatsPerBar && beatsPerBar !== map.beatsInBar(place.bar)) {
      throw new RangeError(
        `The change to ${beatsPerBar} beats would fall within a bar, at ${formatPlace(place, 3)}.`,
      );
    }
    if (beats > 0) map.add(place, { bpm, beatsPerBar });
    const old = line?.content.statement?.kind === 'tempo' ? line.content.statement : undefined;
    const values = {
      beats: beatsPerBar ? String(beatsPerBar) : null,
      at: beats > 0 ? map.spell(beats) : null,
    };
    if (line && old) {
      const isThere = formatPlace(old.at) === formatPlace(place);
      if (old.bpm !== bpm)
        edits.push(replaceSpan(line, callOn(line).items[0] as Item, formatNumber(bpm)));
      edits.push(...setArguments(line, { ...values, at: isThere ? undefined : values.at }));
    } else {
      const texts = [spellCall('tempo', [formatNumber(bpm)], values)];
      edits.push(
        above ? insertLines(script, above, texts) : insertSetup(script, 'tempo', 0, texts),
      );
    }
    above = line ?? above;
  }
  return { tempo, edits };
}

function literalsIn(item: Item | undefined): Literal[] {
  if (item?.kind === 'call') return item.items.flatMap(literalsIn);
  return item ? [item.kind === 'assignment' ? item.value : item] : [];
}

/** Where bars have other lengths, each place is respelt, and stays as many beats into the mix. */
function rebar(script: Script, score: Score, entries: readonly Entry[]): LineEdit[] {
  const { tempo, edits } = rewrite(script, score, entries);
  const old = score.tempo;
  if (!old) return edits;
  if (!tempo) {
    const needy = script.lines.find(
      ({ content: { statement, text } }) =>
        statement?.kind !== 'tempo' &&
        ((statement?.kind === 'sound' && statement.bpm) ||
          literalsIn(parseLine(text).item).some(
            ({ kind, text }) => kind === 'number' && /\||\d.?(?<!d)b$/i.test(text),
          )),
    );
    if (needy) throw new RangeError(`Line ${needy.number} needs the tempo.`);
    return edits;
  }
  for (const { line, points } of score.trackCurves) {
    const { statement } = line.content;
    const times = points.map(({ time }, index) =>
      statement?.kind === 'trackamp' && typeof statement.points[index]?.time === 'object'
        ? tempo.secondsAt(old.beatsAt(time))
        : time,
    );
    if (times.some((time, index) => time < (times[index - 1] ?? time))) {
      throw new RangeError(`On line ${line.number}, a point in bars would pass one in seconds.`);
    }
  }
  const isAsBefore = ({ bar }: { bar: number }): boolean =>
    old.beatsInBar(bar) === tempo.beatsInBar(bar);
  if ([...old.sections, ...tempo.sections].every(isAsBefore)) return edits;
  const respelt = script.lines.flatMap((line) => {
    const { text, statement } = line.content;
    if (!text.includes('|') || statement?.kind === 'tempo') return [];
    return literalsIn(parseLine(text).item).flatMap((literal) => {
      const place = parsePlace(literal.text);
      if (!place || old.faultOf(place)) return [];
      const spelt = tempo.spell(old.beatsOf(place), 9);
      const isSame = tempo.beatsOf(place) === old.beatsOf(place) && !tempo.faultOf(place);
      return isSame ? [] : replaceSpan(line, literal, spelt.replace(/(\.\d{6})\d+/, '$1'));
    });
  });
  return [...edits, ...respelt];
}

/** Adds or alters the change that is so many beats into the mix; 0 is the first tempo. */
export function setTempo(
  script: Script,
  score: Score,
  beats: number,
  change: Partial<TempoChange>,
): LineEdit[] {
  const { tempo } = score;
  const { bpm = tempo?.sectionAt(tempo.secondsAt(beats)).bpm ?? 120, beatsPerBar } = change;
  if (!(bpm >= LIMITS.minBpm && bpm <= LIMITS.maxBpm)) {
    throw new RangeError(
      `A tempo is from ${LIMITS.minBpm} to ${LIMITS.maxBpm} beats a minute, not ${formatNumber(bpm, 2)}.`,
    );
  }
  return rebar(script, score, [
    ...entriesOf(score),
    { bpm, beatsPerBar, beats: tempo ? beats : 0 },
  ]);
}

export function moveTempo(
  script: Script,
  score: Score,
  beats: number,
  toBeats: number,
): LineEdit[] {
  const entries = entriesOf(score);
  if (entries.some((each) => each.beats === toBeats)) return [];
  return rebar(
    script,
    score,
    entries.map((each) => (each.beats === beats && beats > 0 ? { ...each, beats: toBeats } : each)),
  );
}

/** The first tempo takes all the changes with it. */
export function removeTempo(script: Script, score: Score, beats: number): LineEdit[] {
  return rebar(
    script,
    score,
    entriesOf(score).filter((each) => beats > 0 && each.beats !== beats),
  );
}

/** For time that is inserted or removed: the changes from `toBeats` on follow it to `resumesBeats`. */
export function spliceTempo(
  script: Script,
  score: Score,
  fromBeats: number,
  toBeats: number,
  resumesBeats: number,
): Retimed {
  const moved = entriesOf(score).map((entry) => {
    if (entry.beats < fromBeats || entry.beats === 0) return entry;
    const beats = tidyBeats(Math.max(entry.beats, toBeats) + resumesBeats - toBeats);
    return { ...entry, beats };
  });
  return rewrite(script, score, moved);
}

/** The tempo at which `seconds` are so many bars of the mix at `atSeconds`. Rounded, it would let a loop drift. */
export function bpmOfBars(
  { tempo }: Score,
  atSeconds: number,
  bars: number,
  seconds: number,
): number {
  const beatsPerBar = tempo?.sectionAt(atSeconds).beatsPerBar ?? DEFAULT_BEATS_PER_BAR;
  return Number(formatNumber((60 * bars * beatsPerBar) / seconds));
}

/** `null` lets the sound go free. A piece without a tempo takes the sound's. */
export function fitSound(
  script: Script,
  score: Score,
  snd: number,
  bpm: number | null,
): LineEdit[] {
  const { line } = score.setup.sounds.get(snd) ?? {};
  if (!line) throw new RangeError(`There is no sound ${snd}.`);
  const first = bpm === null ? [] : setTempo(script, score, 0, { bpm });
  return [
    ...(score.tempo ? [] : first),
    ...setArguments(line, { bpm: bpm === null ? null : formatNumber(bpm) }),
  ];
}

/** Sets the tempo that holds where the note starts. */
export function setTempoAt(
  script: Script,
  score: Score,
  { atSeconds }: Note,
  bpm: number,
): LineEdit[] {
  return setTempo(script, score, score.tempo?.sectionAt(atSeconds).beats ?? 0, { bpm });
}
