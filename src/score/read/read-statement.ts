import type { Problem } from '../diagnostics.ts';
import { DEFAULTS, LIMITS } from '../limits.ts';
import { withinTurn } from '../literals.ts';
import { soundKeyOf } from '../sound-key.ts';
import type { CdText, Faders, LayersStatement, NumberStatement, Statement } from '../statements.ts';
import { suggest } from '../suggest.ts';
import { type Call, type Item, nameOf, nameSpanOf } from '../syntax/nodes.ts';
import { CD_TEXT_FIELDS, STATEMENTS, type StatementName, statementTerm } from '../vocabulary.ts';
import { ArgumentReader, readValue } from './argument-reader.ts';
import { decimalCommaAdvice, readTrackPoints } from './read-curve.ts';
import { readReverb, readTrackEffects } from './read-effects.ts';
import { readPlaynote } from './read-playnote.ts';
import * as types from './value-types.ts';

type ValueName = (NumberStatement | LayersStatement)['kind'];
type CallName = Exclude<StatementName, ValueName>;
type CallReader = (call: Call, problems: Problem[], line: string) => Statement | undefined;

const VALUE_TYPES: Record<ValueName, types.ValueType<number | boolean>> = {
  layers: types.switchWord,
  rate: types.rate,
  tracks: types.trackNumber,
  timescale: types.duration,
  offset: types.time,
  addoffset: types.time,
};

const CALL_READERS: Record<CallName, CallReader> = {
  playnote: readPlaynote,
  reverb: readReverb,

  tempo(call, problems) {
    const advice = call.items[1]?.kind === 'number' && decimalCommaAdvice(call.items);
    const args = new ArgumentReader(call, advice ? 2 : 1, problems);
    if (advice) return args.complain(call, `tempo is written tempo(BPM, beats=N)${advice}`);
    const bpm = args.placed(0, 'the tempo', types.bpm);
    const beatsPerBar = args.value('beats', types.beatsPerBar);
    const at = args.item('at') ? args.value('at', types.place) : { bar: 1, beat: 1 };
    return bpm && at ? { kind: 'tempo', bpm, beatsPerBar, at } : undefined;
  },

  sound(call, problems) {
    const args = new ArgumentReader(call, 2, problems);
    const number = args.placed(0, 'the sound number', types.soundNumber);
    const path = args.placed(1, 'the path', types.path);
    const gain = args.value('gain', types.gain) ?? 1;
    const on = args.item('on');
    if (on && args.item('off')) args.complain(on, 'a sound is either on or off; keep one');
    const off = on ? !args.flag('on') : args.flag('off');
    const raw = args.value('raw', types.text);
    const stream = args.value('stream', types.stream);
    const bpm = args.value('bpm', types.bpm);
    const key = path ? soundKeyOf(path, stream) : undefined;
    return number ? { kind: 'sound', number, path, gain, off, raw, stream, bpm, key } : undefined;
  },

  track(call, problems) {
    const args = new ArgumentReader(call, 1, problems);
    const number = args.placed(0, 'the track number', types.trackNumber);
    const controls = { ...readFaders(args), mute: args.flag('mute'), solo: args.flag('solo') };
    const name = args.value('name', types.text) || undefined;
    const layers = args.value('layers', types.switchWord);
    const effects = readTrackEffects(args);
    return number ? { kind: 'track', number, ...controls, name, layers, ...effects } : undefined;
  },

  output(call, problems) {
    const args = new ArgumentReader(call, 0, problems);
    return {
      kind: 'output',
      ...readFaders(args),
      ceiling: args.value('ceiling', types.positiveGain),
    };
  },

  speakers(call, problems) {
    const args = new ArgumentReader(call, call.items.length, problems);
    if (call.items.length > LIMITS.channels) {
      return args.complain(nameSpanOf(call), `the limit is ${LIMITS.channels} speakers`);
    }
    const azimuths: number[] = [];
    for (let index = 0; index < Math.max(1, call.items.length); index++) {
      const angle = args.placed(index, "a speaker's angle", types.degrees) ?? NaN;
      const azimuth = withinTurn(angle);
      const twin = azimuths.findIndex((other) => Math.abs(other - azimuth) < 1e-6);
      if (twin >= 0) {
        const fault = `speakers ${twin + 1} and ${index + 1} are in the same place`;
        args.complain(call.items[index] ?? call, fault + decimalCommaAdvice(call.items));
      }
      azimuths.push(azimuth);
    }
    return problems.length === 0 ? { kind: 'speakers', azimuths } : undefined;
  },

  trackamp(call, problems) {
    const args = new ArgumentReader(call, call.items.length, problems);
    const track = args.placed(0, 'the track number', types.trackNumber);
    const stick = call.items.find((item) => item.kind === 'stickpoint');
    if (stick) return args.complain(stick, 'trackamp times are seconds; it takes no stickpoint');
    const points = track ? readTrackPoints(call, problems) : undefined;
    return track && points ? { kind: 'trackamp', track, points } : undefined;
  },

  duck(call, problems) {
    const args = new ArgumentReader(call, 1, problems);
    const track = args.placed(0, 'the track number', types.trackNumber);
    const under = args.value('under', types.trackNumber);
    const by = args.value('by', types.duckGain) ?? DEFAULTS.duck.by;
    const attack = args.value('attack', types.elapsed) ?? DEFAULTS.duck.attack;
    const release = args.value('release', types.elapsed) ?? DEFAULTS.duck.release;
    if (!args.item('under') && problems.length === 0)
      args.complain(call, 'duck needs under=M, the track that it makes way for');
    if (track && under === track)
      return args.complain(args.item('under') ?? call, 'a track cannot duck under itself');
    return track && under ? { kind: 'duck', track, under, by, attack, release } : undefined;
  },

  mark(call, problems) {
    const advice = call.items.length === 3 && decimalCommaAdvice(call.items);
    const args = new ArgumentReader(call, advice ? 3 : 2, problems);
    if (advice) return args.complain(call, `mark is written mark(T, "name")${advice}`);
    const at = args.placed(0, 'the time', types.mixTime);
    const name = args.placed(1, 'the name', types.markName);
    return at === undefined || name === undefined ? undefined : { kind: 'mark', at, name };
  },

  disc(call, problems) {
    const args = new ArgumentReader(call, 0, problems);
    const catalog = args.value('catalog', types.catalog) || undefined;
    return { kind: 'disc', text: readCdText(args), catalog };
  },

  cdtrack(call, problems) {
    const args = new ArgumentReader(call, 0, problems);
    const indexItems = args.list('index')?.items ?? [];
    return {
      kind: 'cdtrack',
      at: (!args.isQuoted('at') && args.value('at', types.mixTime)) || 0,
      mark: args.isQuoted('at') ? args.value('at', types.markName) : undefined,
      pregap: args.value('pregap', types.elapsed) ?? 0,
      text: readCdText(args),
      isrc: args.value('isrc', types.text) || undefined,
      index: indexItems.flatMap(
        (item) => readValue(item, 'an index', types.mixTime, problems) ?? [],
      ),
      preemphasis: args.flag('preemphasis'),
      copy: args.flag('copy'),
    };
  },
};

function readFaders(args: ArgumentReader): Faders {
  return { left: args.value('left', types.gain) ?? 1, right: args.value('right', types.gain) ?? 1 };
}

function readCdText(args: ArgumentReader): CdText {
  const fields = CD_TEXT_FIELDS.map((field) => [field, args.value(field, types.text)]);
  return Object.fromEntries(fields.filter(([, value]) => value));
}

/** Gives what can be made of the line, even where it adds to `problems`. */
export function readStatement(
  item: Item,
  problems: Problem[],
  line: string,
): Statement | undefined {
  const name = nameOf(item) ?? '';
  const term = statementTerm(name);
  if (term?.arguments && item.kind === 'call')
    return CALL_READERS[name as CallName](item, problems, line);
  if (term && !term.arguments && item.kind === 'assignment') {
    const value = readValue(item.value, name, VALUE_TYPES[name as ValueName], problems);
    return value === undefined ? undefined : ({ kind: name, value } as Statement);
  }
  let message = 'expected a statement, such as playnote(snd=1); a comment starts with //';
  if (term) message = `${name} is written ${term.usage}`;
  else if (name) message = `unknown statement "${name}"${suggest(name, Object.keys(STATEMENTS))}`;
  problems.push({ ...nameSpanOf(item), message });
  return undefined;
}
