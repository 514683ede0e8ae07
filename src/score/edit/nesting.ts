/** Moves notes to a script of their own, and leaves one note that sounds as they did. */
import { duckCurves } from '../ducking.ts';
import { filtersOf, sendOf } from '../effects.ts';
import { formatNumber, formatString } from '../literals.ts';
import { resolveScore } from '../resolve/resolve-score.ts';
import type { Resolved } from '../resolve/reuse.ts';
import type { Note, Score } from '../score.ts';
import { parseScript } from '../script.ts';
import { layersOf, UNITY } from '../setup.ts';
import type { Playnote } from '../statements.ts';
import { addNotes } from './adding.ts';
import { type ArgumentText, setArguments, spellCall } from './arguments.ts';
import { removeLines } from './lines.ts';
import { nextRow } from './rows.ts';
import { insertSetup } from './setup.ts';
import { shortest } from './spelling.ts';
import { editedLine, type LineEdit } from './text-edit.ts';

export interface Nest {
  /** With the outer script's paths. */
  readonly text: string;
  readonly track: number;
  readonly atSeconds: number;
  /** Set if the notes are still in bars. */
  readonly bpm?: number;
}

function refuse(cause: string): never {
  throw new RangeError(`Nesting would change the mix: ${cause}.`);
}

function requireNoCuts({ notes: all }: Score, notes: readonly Note[]): void {
  const lines = new Set(notes.map(({ line }) => line.number));
  for (const { line, displacedByLine: other } of all) {
    if (other && lines.has(other) !== lines.has(line.number)) {
      refuse(`line ${other} cuts line ${line.number}; select both, or neither`);
    }
  }
}

const endFrameOf = (notes: readonly Note[]): number =>
  notes.reduce((end, note) => Math.max(end, note.startFrame + note.frameCount), 0);

/** Whether one note can take their place on their track, under its faders, curves and send. */
function canStay(score: Score, notes: readonly Note[], startFrame: number): boolean {
  const { setup, ducks, rate } = score;
  const { track } = notes[0] as Note;
  const chosen = new Set(notes);
  const others = score.notes.filter((note) => !chosen.has(note));
  const endFrame = endFrameOf(notes);
  const isInWay = (note: Note): boolean =>
    note.track === track &&
    note.startFrame < endFrame &&
    note.startFrame + note.frameCount > startFrame;
  const { left, right } = setup.trackControls.get(track) ?? UNITY;
  // Faders act on a note's sides before they are placed.
  const isPlaced =
    setup.speakers || notes.some(({ written }) => written.azimuth || written.chan === 'all');
  const ducked = duckCurves(
    ducks,
    [...others, { track, startFrame, frameCount: endFrame - startFrame }],
    rate,
  );
  return (
    (left === right || !isPlaced) &&
    notes.every((note) => note.track === track && note.written.reverb === undefined) &&
    filtersOf({ ...(notes[0] as Note), written: {} as Playnote }, setup).length === 0 &&
    !(layersOf(setup, track) === false && others.some(isInWay)) &&
    JSON.stringify([...ducked]) === JSON.stringify([...score.duckCurves])
  );
}

/** The tracks' own lines, for notes that leave their tracks. */
function trackLines(score: Score, notes: readonly Note[], startSeconds: number): string[] {
  const { setup, ducks, trackCurves } = score;
  const tracks = new Set(notes.map(({ track }) => track));
  const duck = ducks.find(({ track, under }) => tracks.has(track) || tracks.has(under));
  if (duck) refuse(`track ${duck.track} ducks under track ${duck.under}, and follows its notes`);
  const controls = [...setup.trackControls.values()];
  if (controls.some(({ solo }) => solo)) refuse('a track is soloed');
  const curves = trackCurves
    .filter(({ track }) => tracks.has(track))
    .map(({ track, points }) => {
      const pairs = points.map(
        ({ time, value }) => `${formatNumber(time - startSeconds, 9)},${formatNumber(value, 9)}`,
      );
      return spellCall('trackamp', [track, ...pairs], {});
    });
  const sends = notes.some((note) => sendOf(note, setup) !== 0);
  const own = [
    ...controls.filter(({ number }) => tracks.has(number)),
    sends ? setup.reverb : undefined,
  ];
  return [...own.flatMap((each) => each?.line.content.text ?? []), ...curves];
}

/** One that no line names, so that nothing colours it. */
function unusedTrack({ notes, setup, trackCurves, ducks }: Score): number {
  const used = new Set([
    ...[...notes, ...trackCurves, ...ducks].map(({ track }) => track),
    ...ducks.map(({ under }) => under),
    ...setup.trackControls.keys(),
  ]);
  let track = 1;
  while (used.has(track)) track++;
  return track;
}

/** What is in beats, or follows the tempo, as it comes to. */
function inSeconds({ written, fit }: Note): Record<string, ArgumentText | undefined> {
  const spell = (seconds = 0): string => formatNumber(seconds, 9);
  const values = (written.inBeats ?? []).map((name) => {
    if (name === 'dur' || name === 'overlap')
      return [name, name === 'dur' ? spell(written.dur) : null];
    return [name, `(${spell(written[name]?.seconds)}, ${written[name]?.shape ?? 'linear'})`];
  });
  return {
    ...Object.fromEntries(values),
    stretch:
      fit && written.stretch !== 1 ? formatNumber(written.stretch, 12) : fit ? null : undefined,
  };
}

/** From the start of a bar if one is given, and then in bars. Nothing if a note would miss its frames. */
function tryNest(
  { score, sounds }: Resolved,
  notes: readonly Note[],
  bar?: number,
): Nest | undefined {
  const { rate, setup } = score;
  const tempo = bar ? score.tempo : undefined;
  const firstFrame = notes.reduce((first, note) => Math.min(first, note.startFrame), Infinity);
  const atSeconds = tempo?.secondsOf({ bar: bar ?? 1, beat: 1 }) ?? firstFrame / rate;
  const startFrame = Math.round(atSeconds * rate);
  const section = tempo?.sectionAt(atSeconds);
  if (section !== tempo?.sectionAt((endFrameOf(notes) - 1) / rate)) return undefined;
  const stays = canStay(score, notes, startFrame);
  const { track } = notes[0] as Note;
  const lines = stays ? [] : trackLines(score, notes, startFrame / rate);
  const response =
    !stays && lines.includes(setup.reverb?.line.content.text ?? '') && setup.reverb?.snd;
  const used = new Set([...notes.map(({ written }) => written.snd), response]);
  const layers = stays ? layersOf(setup, track) : setup.layers?.value;

  const startOf = (note: Note): string => {
    if (!tempo || typeof note.written.at !== 'object')
      return formatNumber(shortest((note.startFrame - startFrame) / rate, [rate]), 9);
    const place = tempo.placeOf(tempo.beatsAt(note.atSeconds));
    return `${place.bar - (bar ?? 1) + 1}|${place.beat}`;
  };
  const text = [
    `rate=${rate}`,
    layers === undefined ? '' : `layers=${layers ? 'on' : 'off'}`,
    section && `tempo(${section.bpm}, beats=${section.beatsPerBar})`,
    setup.speakers?.line.content.text,
    ...[...setup.sounds.values()].flatMap(({ number, line, bpm }) =>
      used.has(number)
        ? editedLine(line, setArguments(line, { bpm: bpm && !tempo ? null : undefined }))
        : [],
    ),
    ...lines,
    ...notes.map((note) => {
      const values = { track: String(note.track), at: startOf(note), overlap: null };
      return editedLine(
        note.line,
        setArguments(note.line, { ...(tempo ? {} : inSeconds(note)), ...values }),
      );
    }),
  ]
    .flatMap((line) => (line ? `${line}\n` : []))
    .join('');

  const inner = resolveScore(parseScript(text), sounds).notes;
  const isAlike = (note: Note, index: number): boolean =>
    inner[index]?.startFrame === note.startFrame - startFrame &&
    inner[index].frameCount === note.frameCount;
  const home = stays ? track : unusedTrack(score);
  return notes.every(isAlike) ? { text, track: home, atSeconds, bpm: section?.bpm } : undefined;
}

/** Throws, with the cause, if the mix would change. `notes` are in the order of their lines. */
export function nestOf(version: Resolved, notes: readonly Note[]): Nest {
  const { tempo } = version.score;
  requireNoCuts(version.score, notes);
  const start = notes.reduce((first, { atSeconds }) => Math.min(first, atSeconds), Infinity);
  const isInBars = tempo && notes.some(({ written }) => typeof written.at === 'object');
  return (
    (isInBars && tryNest(version, notes, tempo.placeOf(tempo.beatsAt(start)).bar)) ||
    tryNest(version, notes) ||
    refuse('the last frame of a note belongs to its neighbour; select both, or turn on Layers')
  );
}

/** The outer script's half. */
export function nestNotes(
  { script, score }: Resolved,
  notes: readonly Note[],
  { track, atSeconds, bpm }: Nest,
  path: string,
): LineEdit[] {
  const snd = nextRow(script);
  const row = spellCall('sound', [snd, formatString(path)], { bpm: bpm ? String(bpm) : null });
  return [
    insertSetup(script, 'sound', snd, [row]),
    ...removeLines(
      script,
      notes.map(({ line }) => line),
    ),
    ...addNotes(script, score, [
      { snd, track, atSeconds, values: { chan: score.setup.speakers ? 'all' : null } },
    ]),
  ];
}
