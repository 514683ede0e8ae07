/** One route or VCA of the mixer, by itself. */
import { type Point, valueAt, valueBefore } from '../../score/curve.ts';
import { type Envelope, panGains } from '../../score/envelopes.ts';
import type { Clock } from './clock.ts';
import { lineOf, moved, playingLists, pointsOf } from './curves.ts';
import { BALANCE_PANNER } from './format.ts';
import type { Element } from './xml.ts';

/** Ardour smooths gain automation with a low-pass filter at 25 Hz, which delays a ramp by this. */
const SMOOTHING_SECONDS = 1 / (2 * Math.PI * 25);
/** 7.3 renders it later still, by this much at 44.1, 48 and 96 kHz alike. */
const GAIN_LAG_FRAMES = 256;
const MOST_PORTS = 64;
const PLUG_IN = /^(lv2|ladspa|luaproc|audiounit|.*vst\d?)$/;
const OBEYED =
  /^(amp|trim|polarity|meter|main-outs|disk(reader|writer)|intreturn|monitor|triggerbox|capture|delay|sursend)$/;

export interface Level {
  readonly gain: number;
  readonly envelopes: readonly Envelope[];
  readonly isMuted: boolean;
  readonly isSolo: boolean;
}

export const together = (levels: readonly Level[]): Level => ({
  gain: levels.reduce((product, { gain }) => product * gain, 1),
  envelopes: levels.flatMap(({ envelopes }) => envelopes),
  isMuted: levels.some(({ isMuted }) => isMuted),
  isSolo: levels.some(({ isSolo }) => isSolo),
});

export const controlOf = (owner: Element | undefined, name: string): Element | undefined =>
  owner?.all('Controllable').find((control) => control.name === name);

export const processorOf = (route: Element, type: string): Element | undefined =>
  route.all('Processor').find((each) => each.get('type') === type);

export const portsOf = (route: Element, direction: 'Input' | 'Output'): Element[] =>
  route
    .all('IO')
    .filter((io) => io.get('direction') === direction)
    .flatMap((io) => io.all('Port'))
    .filter((port) => port.get('type') === 'audio')
    .slice(0, MOST_PORTS);

function automationOf(owner: Element | undefined, id: string, clock: Clock): Point[] | undefined {
  const list = playingLists(owner).find((each) => each.get('automation-id') === id);
  return list && pointsOf(list, clock);
}

/** Its fader, trim, mute and solo. A VCA holds its gain itself. */
export function levelOf(strip: Element, clock: Clock): Level {
  const amps = [
    ['gain', processorOf(strip, 'amp') ?? strip],
    ['trim', processorOf(strip, 'trim')],
  ] as const;
  const isMuted =
    strip.first('MuteMaster')?.is('muted') ||
    controlOf(strip, 'mute')?.is('value') ||
    !strip.is('active', true);
  const isSolo = Boolean(controlOf(strip, 'solo')?.is('self-solo'));
  const lagSeconds = SMOOTHING_SECONDS + GAIN_LAG_FRAMES / clock.rate;
  return together(
    amps.map(([id, amp]) => {
      const points = automationOf(amp, id, clock);
      const gain = points ? 1 : (controlOf(amp, `${id}control`)?.number('value', 1) ?? 1);
      return {
        gain,
        envelopes: points ? [lineOf(moved(points, lagSeconds))] : [],
        isMuted,
        isSolo,
      };
    }),
  );
}

export interface Panner {
  /** The times of its automation's points. */
  readonly corners: readonly number[];
  /** The gain from a channel to each output, with its polarity. */
  gainsAt(channel: number, seconds: number, isArriving: boolean): readonly number[];
}

/** 3 dB down at the centre. */
function lawGains(position: number): number[] {
  const right = Math.max(0, Math.min(1, position));
  return [1 - right, right].map((share) => share * (1.831783 - 0.831783 * share));
}

export function pannerOf(
  route: Element,
  channelCount: number,
  clock: Clock,
  version: number,
): Panner {
  const pannable = route.first('Pannable');
  const [azimuth, width] = (
    [
      ['pan-azimuth', 0.5],
      ['pan-width', 1],
    ] as const
  ).map(
    ([id, byDefault]) =>
      automationOf(pannable, id, clock) ?? [
        { time: 0, value: controlOf(pannable, id)?.number('value', byDefault) ?? byDefault },
      ],
  ) as [Point[], Point[]];
  const shell = processorOf(route, 'main-outs')?.first('PannerShell');
  const chosen = shell?.get('user-panner') || shell?.first('Panner')?.get('uri');
  const isBalance = chosen ? chosen === BALANCE_PANNER : version >= 6000;
  const outputCount = portsOf(route, 'Output').length;
  const pans = outputCount === 2 && channelCount <= 2 && !shell?.is('bypassed');
  // The first channel's is the last digit.
  const inverted = (controlOf(route, 'phase') ?? route).get('phase-invert') ?? '';
  const placed = (channel: number, position: number, spread: number): number[] => {
    if (!pans)
      return Array.from({ length: outputCount }, (_, output) =>
        Number(output === channel % outputCount),
      );
    if (channelCount === 1) return lawGains(position);
    if (!isBalance) {
      const most = 2 * Math.min(position, 1 - position);
      return lawGains(position + (channel - 0.5) * Math.max(-most, Math.min(most, spread)));
    }
    const { left, right } = panGains(1 - Math.max(0, Math.min(1, position)));
    return channel === 0 ? [left, 0] : [0, right];
  };
  return {
    corners: [azimuth, width].flatMap((points) =>
      points.length > 1 ? points.map(({ time }) => time) : [],
    ),
    gainsAt(channel, seconds, isArriving) {
      const at = isArriving ? valueBefore : valueAt;
      const sign = inverted.at(-1 - channel) === '1' ? -1 : 1;
      return placed(channel, at(azimuth, seconds), at(width, seconds)).map((gain) => sign * gain);
    },
  };
}

/** What a route has that cannot come. */
export function lossesOf(route: Element): string[] {
  const ofProcessors = route.all('Processor').flatMap((processor) => {
    const type = processor.get('type') ?? '';
    if (processor.all('Triggers', 'Trigger').some((slot) => Number(slot.get('region')) > 0))
      return 'its cue clips';
    if (OBEYED.test(type) || processor.get('role') === 'Listen') return [];
    const kind = PLUG_IN.test(type) ? 'plug-in' : type.endsWith('send') ? 'send' : 'insert';
    return `the ${kind} ${processor.name}`;
  });
  return [
    ...ofProcessors,
    ...playingLists(route).map((list) => `the automation of ${list.get('automation-id')}`),
    ...(portsOf(route, 'Input').length > 2 ? ['the panning of more than two channels'] : []),
  ];
}
