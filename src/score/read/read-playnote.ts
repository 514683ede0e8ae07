import type { Curve } from '../curve.ts';
import type { Problem } from '../diagnostics.ts';
import { LIMITS } from '../limits.ts';
import type { Fade, LengthName, Playnote } from '../statements.ts';
import { type Call, firstValueText, nameSpanOf } from '../syntax/nodes.ts';
import { isBeatsText } from '../tempo.ts';
import { ArgumentReader, readValue } from './argument-reader.ts';
import { decimalCommaAdvice, readNoteCurve } from './read-curve.ts';
import { readNoteEffects } from './read-effects.ts';
import * as types from './value-types.ts';

/** The arguments whose number, whatever it is, is all that they mean. */
const PLAIN = {
  snd: types.soundNumber,
  track: types.trackChoice,
  at: types.start,
  skip: types.sourceTime,
  end: types.sourceTime,
  dur: types.noteLength,
  gain: types.gain,
  transp: types.semitones,
  stretch: types.stretch,
  pan: types.pan,
};
export const NUMBER_ARGUMENTS: readonly [string, types.ValueType<unknown>][] =
  Object.entries(PLAIN);

export function readPlaynote(call: Call, problems: Problem[], line: string): Playnote | undefined {
  const args = new ArgumentReader(call, 0, problems);
  const isMisspelt = problems.length > 0;
  const curve = (name: string, valueType: types.ValueType<number>): Curve | undefined => {
    const list = args.list(name);
    return list && readNoteCurve(list, line, valueType, problems);
  };
  const hasPanCurve = args.item('pan')?.kind === 'call';
  const snd = args.value('snd', PLAIN.snd);
  const note: Playnote = {
    kind: 'playnote',
    snd: snd ?? 0,
    track: args.value('track', PLAIN.track) ?? 1,
    at: (!args.isQuoted('at') && args.value('at', PLAIN.at)) || 0,
    mark: args.isQuoted('at') ? args.value('at', types.markName) : undefined,
    overlap: args.value('overlap', types.overlap),
    skip: args.value('skip', PLAIN.skip),
    end: args.value('end', PLAIN.end),
    dur: args.value('dur', PLAIN.dur),
    loop: args.value('loop', types.elapsed),
    gain: args.value('gain', PLAIN.gain) ?? 1,
    transp: args.value('transp', PLAIN.transp) ?? 0,
    gliss: curve('gliss', types.semitones),
    stretch: args.value('stretch', PLAIN.stretch) ?? 1,
    amp: curve('amp', types.gain),
    ampl: curve('ampl', types.gain),
    ampr: curve('ampr', types.gain),
    pan: (hasPanCurve ? curve('pan', types.pan) : args.value('pan', PLAIN.pan)) ?? 0.5,
    azimuth:
      args.item('azimuth')?.kind === 'call'
        ? curve('azimuth', types.degrees)
        : constant(args.value('azimuth', types.degrees)),
    rev: args.flag('rev'),
    fadein: readFade(args, 'fadein'),
    fadeout: readFade(args, 'fadeout'),
    chan: readChannels(args),
  };

  Object.assign(note, readNoteEffects(args), /[\d.]\s?b/i.test(line) && readBeats(args));

  const loop = args.item('loop');
  if (loop && !args.item('dur')) args.complain(loop, 'a loop needs dur=T, to say when it ends');
  const overlap = args.item('overlap');
  if (overlap && args.item('at')) {
    args.complain(overlap, 'at and overlap both set the start; keep one');
  }
  if (note.gliss?.points.some(({ value }) => Math.abs(value + note.transp) > LIMITS.semitones)) {
    const message = `transp and gliss together pass the limit of ±${LIMITS.semitones} semitones`;
    args.complain(args.item('gliss') ?? call, message);
  }
  if (!args.item('snd') && !isMisspelt) {
    args.complain(nameSpanOf(call), 'playnote needs snd=N, the number of a sound');
  }
  return snd === undefined ? undefined : note;
}

const LENGTHS: readonly LengthName[] = ['dur', 'overlap', 'fadein', 'fadeout'];

function readBeats(args: ArgumentReader): Pick<Playnote, 'inBeats'> | undefined {
  const inBeats = LENGTHS.filter((name) => isBeatsText(firstValueText(args.item(name))));
  return inBeats.length > 0 ? { inBeats } : undefined;
}

function constant(value: number | undefined): Curve | undefined {
  return value === undefined ? undefined : { points: [{ time: 0, value }] };
}

function readFade(args: ArgumentReader, name: string): Fade | undefined {
  const item = args.item(name);
  if (item?.kind !== 'call') {
    const seconds = args.value(name, types.fadeLength);
    return seconds ? { seconds, shape: 'linear' } : undefined;
  }
  const [length, shapeItem, extra] = item.items;
  if (!length || extra || shapeItem?.kind === 'number') {
    const usage = `${name} is written ${name}=S or ${name}(S, shape)`;
    return args.complain(item, usage + decimalCommaAdvice(item.items));
  }
  const seconds = readValue(length, name, types.fadeLength, args.problems);
  const shape = shapeItem && readValue(shapeItem, 'the shape', types.fadeShape, args.problems);
  return seconds ? { seconds, shape: shape ?? 'linear' } : undefined;
}

function readChannels(args: ArgumentReader): Playnote['chan'] {
  const item = args.item('chan');
  if (item?.kind === 'call' && (item.items.length < 1 || item.items.length > 2)) {
    return args.complain(item, 'chan is written chan=N, chan(L,R) or chan=all');
  }
  const [left, right = left] =
    item?.kind === 'call'
      ? item.items.map((channel) => readValue(channel, 'chan', types.channel, args.problems))
      : [args.value('chan', types.channelOrAll)];
  if (left === 'all' || right === 'all') return 'all';
  return left && right ? [left, right] : undefined;
}
