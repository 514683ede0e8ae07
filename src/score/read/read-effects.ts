import type { Curve } from '../curve.ts';
import type { Problem } from '../diagnostics.ts';
import { DEFAULTS, LIMITS } from '../limits.ts';
import type { Effects, EqBand, ReverbStatement } from '../statements.ts';
import type { Call, Item } from '../syntax/nodes.ts';
import { FILTER_KINDS, type FilterKind } from '../vocabulary.ts';
import { ArgumentReader, readValue } from './argument-reader.ts';
import { decimalCommaAdvice, readCurve } from './read-curve.ts';
import * as types from './value-types.ts';

const WORDS = [...FILTER_KINDS, 'q', 'eq', 'reverb'];

function readBands(args: ArgumentReader): EqBand[] | undefined {
  const list = args.list('eq');
  if (!list) return undefined;
  const { items } = list;
  if (items.length === 0 || items.length % 3 !== 0) {
    const fault = `eq takes a frequency, a gain and a Q for each band, but has ${items.length} values`;
    return args.complain(list, fault + decimalCommaAdvice(items));
  }
  if (items.length > 3 * LIMITS.eqBands) {
    return args.complain(list, `the limit is ${LIMITS.eqBands} eq bands`);
  }
  const read = (index: number, what: string, type: types.ValueType<number>): number =>
    readValue(items[index] as Item, `${what} in eq`, type, args.problems) ?? 1;
  return Array.from({ length: items.length / 3 }, (_, band) => ({
    hz: read(3 * band, 'a frequency', types.hertz),
    gain: read(3 * band + 1, 'a gain', types.positiveGain),
    q: read(3 * band + 2, 'a Q', types.q),
  }));
}

/** Nothing for a line without effects, which is most lines. */
function readEffects<Hertz>(
  args: ArgumentReader,
  frequency: (kind: FilterKind) => Hertz | undefined,
): Effects<Hertz> | undefined {
  if (!WORDS.some((word) => args.item(word))) return undefined;
  return {
    lowpass: frequency('lowpass'),
    highpass: frequency('highpass'),
    bandpass: frequency('bandpass'),
    q: args.value('q', types.q),
    eq: readBands(args),
    reverb: args.value('reverb', types.gain),
  };
}

export function readNoteEffects(args: ArgumentReader): Effects<number | Curve> | undefined {
  return readEffects(args, (kind) => {
    const item = args.item(kind);
    return item?.kind === 'call'
      ? readCurve(item, 0, types.hertz, args.problems)
      : args.value(kind, types.hertz);
  });
}

export function readTrackEffects(args: ArgumentReader): Effects | undefined {
  return readEffects(args, (kind) => {
    const item = args.item(kind);
    return item?.kind === 'call'
      ? args.complain(item, `a track takes ${kind}=HZ; only a note's filter can follow a curve`)
      : args.value(kind, types.hertz);
  });
}

export function readReverb(call: Call, problems: Problem[]): ReverbStatement | undefined {
  const args = new ArgumentReader(call, 0, problems);
  const snd = args.value('snd', types.soundNumber);
  const decay = args.value('decay', types.duration) ?? DEFAULTS.room.decay;
  const predelay = args.value('predelay', types.elapsed) ?? DEFAULTS.room.predelay;
  const damping = args.value('damping', types.share) ?? DEFAULTS.room.damping;
  const ofRoom = args.item('decay') ?? args.item('predelay') ?? args.item('damping');
  if (ofRoom && args.item('snd')) {
    return args.complain(ofRoom, 'a reverb is either a room or a sound; keep snd or the others');
  }
  if (Math.max(decay, predelay) > LIMITS.responseSeconds) {
    const item = args.item(decay > predelay ? 'decay' : 'predelay') ?? call;
    return args.complain(item, `this passes the limit of ${LIMITS.responseSeconds} s for a reverb`);
  }
  const truestereo = args.flag('truestereo');
  if (truestereo && !args.item('snd')) {
    return args.complain(
      args.item('truestereo') ?? call,
      'truestereo needs snd=N, a response of four channels',
    );
  }
  return { kind: 'reverb', snd, truestereo, decay, predelay, damping };
}
