/** What the windows' controls do to the setup lines. */
import { DEFAULTS } from '../limits.ts';
import { formatNumber, formatString, isDecibels, toDecibels } from '../literals.ts';
import { type Line, parseScript, type Script } from '../script.ts';
import { layersOf, readSetup, type Setup, UNITY } from '../setup.ts';
import type { Faders, Statement } from '../statements.ts';
import {
  type ArgumentText,
  argumentText,
  replaceSpan,
  setArguments,
  spellCall,
  syntaxOf,
} from './arguments.ts';
import { insertLines, removeLines } from './lines.ts';
import { editedLine, type LineEdit } from './text-edit.ts';

const SETUP_ORDER = [
  'rate',
  'tracks',
  'timescale',
  'layers',
  'tempo',
  'speakers',
  'sound',
  'track',
  'reverb',
  'output',
] as const;
type SetupKind = (typeof SETUP_ORDER)[number];

function rankOf(kind: Statement['kind'], number: number): number {
  return SETUP_ORDER.indexOf(kind as SetupKind) * 1e6 + number;
}

/** Puts new setup lines among their kind, or under the comment that heads the script. */
export function insertSetup(
  script: Script,
  kind: SetupKind,
  number: number,
  texts: string[],
): LineEdit {
  let after: Line | undefined;
  let firstSetup: Line | undefined;
  for (const line of script.lines) {
    const { statement, section } = line.content;
    if (!statement || section !== 'setup') continue;
    firstSetup ??= line;
    const rank = rankOf(statement.kind, 'number' in statement ? statement.number : 0);
    if (rank <= rankOf(kind, number)) after = line;
  }
  return insertLines(script, after ?? (firstSetup && script.lines[firstSetup.number - 2]), texts);
}

/** A gain spelt as `typed` is: in decibels, or as a factor. */
export function spellGainLike(typed: string | undefined, gain: number): string {
  if (gain > 0 && isDecibels(typed ?? '')) return `${formatNumber(toDecibels(gain), 2)}dB`;
  return formatNumber(Number(gain.toPrecision(4)), 12);
}

export function spellGain(line: Line | undefined, name: string, gain: number): string {
  return spellGainLike(line && argumentText(line, name), gain);
}

/** A gain that is in decibels unless it has been typed as a factor. */
export function spellLevel(typed: string | undefined, gain: number): string {
  return spellGainLike(typed ?? '0dB', gain);
}

/** 0 takes the filter out. */
export function spellHertz(hertz: number): ArgumentText {
  return hertz === 0 ? null : formatNumber(hertz);
}

export function setSetting(
  script: Script,
  kind: 'rate' | 'tracks' | 'timescale',
  value: number,
): LineEdit[] {
  const line = readSetup(script)[kind]?.line;
  const item = line && syntaxOf(line);
  if (line && item?.kind === 'assignment') return [replaceSpan(line, item.value, String(value))];
  return [insertSetup(script, kind, 0, [`${kind}=${value}`])];
}

export function requireLayers(setup: Setup, track: number, purpose: string): void {
  if (layersOf(setup, track) !== false) return;
  throw new RangeError(`Track ${track} plays one note at a time; turn on its Layers ${purpose}.`);
}

export interface TrackChange extends Partial<Faders> {
  readonly mute?: boolean;
  readonly solo?: boolean;
  readonly layers?: boolean;
  /** An empty one takes the name away. */
  readonly name?: string;
  /** 0 takes any of these four away. */
  readonly lowpass?: number;
  readonly highpass?: number;
  readonly reverb?: number;
  /** Of the output. */
  readonly ceiling?: number;
}

export function switchText(on: boolean | undefined): ArgumentText | undefined {
  return on === undefined ? undefined : on || null;
}

/** Without `tracks=`, the line of the highest track past the usual ones may be all that makes it. */
function makesTrack(script: Script, setup: Setup, track: number): boolean {
  if (setup.tracks || track <= DEFAULTS.tracks) return false;
  return !script.lines.some(
    ({ content: { statement } }) =>
      statement?.kind === 'playnote' && statement.track !== 'auto' && statement.track >= track,
  );
}

/** Whether a line would say nothing, once `values` are set on it. */
function wouldBeIdle(line: Line, values: Record<string, ArgumentText | undefined>): boolean {
  if (line.content.comment !== undefined || line.content.problems.length > 0) return false;
  const text = editedLine(line, setArguments(line, values));
  const { statement } = parseScript(text).lines[0]?.content ?? {};
  return Object.entries(statement ?? {}).every(
    ([name, value]) =>
      name === 'kind' ||
      name === 'number' ||
      (name in UNITY ? value === 1 : value === undefined || (value === false && name !== 'layers')),
  );
}

/** Makes one change to several tracks, or to the output faders. A line left idle is taken out. */
export function changeTracks(
  script: Script,
  targets: readonly (number | 'output')[],
  change: TrackChange,
): LineEdit[] {
  const { left, right, mute, solo, layers, name, lowpass, highpass, reverb, ceiling } = change;
  const setup = readSetup(script);
  const ownLayers = layers === setup.layers?.value ? null : layers ? 'on' : 'off';
  const layersText = layers === undefined ? undefined : ownLayers;
  const idleLines: Line[] = [];
  const edits = targets.flatMap((target) => {
    const line = (target === 'output' ? setup.output : setup.trackControls.get(target))?.line;
    const level = (argument: string, gain: number | undefined): ArgumentText | undefined => {
      if (gain === undefined) return undefined;
      return gain === 0 ? null : spellLevel(line && argumentText(line, argument), gain);
    };
    const effects = {
      highpass: highpass === undefined ? undefined : spellHertz(highpass),
      lowpass: lowpass === undefined ? undefined : spellHertz(lowpass),
      reverb: level('reverb', reverb),
      ceiling: level('ceiling', ceiling),
      layers: layersText,
    };
    const values = {
      left: left === undefined ? undefined : spellGain(line, 'left', left),
      right: right === undefined ? undefined : spellGain(line, 'right', right),
      mute: switchText(mute),
      solo: switchText(solo),
      name: name === undefined ? undefined : name ? formatString(name) : null,
      ...effects,
    };
    if (line) {
      const changes = setArguments(line, values);
      const isNeeded = target !== 'output' && makesTrack(script, setup, target);
      if (changes.length === 0 || isNeeded || !wouldBeIdle(line, values)) return changes;
      idleLines.push(line);
      return [];
    }
    const isAtUnity = (left ?? 1) === 1 && (right ?? 1) === 1;
    if (isAtUnity && ![mute, solo, name, ...Object.values(effects)].some(Boolean)) return [];
    return target === 'output'
      ? [insertSetup(script, 'output', 0, [spellCall('output', [], values)])]
      : [insertSetup(script, 'track', target, [spellCall('track', [target], values)])];
  });
  return [...edits, ...removeLines(script, idleLines)];
}
