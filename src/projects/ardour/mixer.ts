/** The way from a track to the two sides of the mix, through its busses and under its VCAs. */
import { type Point, traced } from '../../score/curve.ts';
import type { Clock } from './clock.ts';
import { CURVE_TOLERANCE } from './curves.ts';
import {
  controlOf,
  type Level,
  levelOf,
  type Panner,
  pannerOf,
  portsOf,
  processorOf,
  together,
} from './strip.ts';
import type { Element } from './xml.ts';

const MOST_STRIPS_IN_A_ROW = 16;
export const SIDES = ['left', 'right'] as const;

/** What one channel of a track gives to one side. `points` multiply the gain. */
export interface Feed {
  readonly channel: number;
  readonly side: (typeof SIDES)[number];
  readonly gain: number;
  readonly points?: readonly Point[];
}

export interface Path extends Level {
  readonly feeds: readonly Feed[];
  readonly leftOut: readonly string[];
}

interface Wire {
  readonly output: number;
  readonly route: Element;
  readonly input: number;
}

interface Stage {
  readonly route: Element;
  readonly panner: Panner;
  readonly onward: readonly Omit<Wire, 'route'>[];
}

export const hasFlag = (route: Element, flag: string): boolean =>
  Boolean((route.first('PresentationInfo') ?? route).get('flags')?.includes(flag));

export class Mixer {
  /** The master's constant gain, which no path includes. */
  readonly outputGain: number;
  private readonly master?: Element;
  private readonly inputs = new Map<string, Omit<Wire, 'output'>>();
  private readonly vcas: ReadonlyMap<string | undefined, Element>;

  constructor(
    session: Element,
    routes: readonly Element[],
    private readonly clock: Clock,
    private readonly version: number,
  ) {
    this.master = routes.find((route) => hasFlag(route, 'MasterOut'));
    this.vcas = new Map(session.all('VCAManager', 'VCA').map((vca) => [vca.get('number'), vca]));
    const volume = controlOf(this.master, 'mastervolume')?.number('value', 1) ?? 1;
    this.outputGain = this.master ? volume * levelOf(this.master, clock).gain : 1;
    // A track that plays its regions does not listen to its inputs.
    for (const route of routes.filter((each) => !hasFlag(each, 'Track'))) {
      for (const [input, { name }] of portsOf(route, 'Input').entries())
        this.inputs.set(name, { route, input });
    }
  }

  /** A VCA counts by how far it has moved since it was assigned. */
  private levelsOf(strip: Element, seen = new Set<Element>()): Level[] {
    const own = levelOf(strip, this.clock);
    const assigned =
      controlOf(processorOf(strip, 'amp') ?? strip, 'gaincontrol')?.all('masters', 'master') ?? [];
    const above = strip.all('Slavable', 'Master').flatMap((master) => {
      const vca = this.vcas.get(master.get('number'));
      if (!vca || seen.has(vca)) return [];
      if (seen.size === MOST_STRIPS_IN_A_ROW)
        throw strip.fault(`a strip is under more than ${MOST_STRIPS_IN_A_ROW} VCAs`);
      const level = together(this.levelsOf(vca, seen.add(vca)));
      const id = controlOf(vca, 'gaincontrol')?.get('id');
      const start = assigned.find((each) => each.get('id') === id)?.number('val-master', 1) || 1;
      return { ...level, gain: level.gain / start };
    });
    return [strip === this.master ? { ...own, gain: 1 } : own, ...above];
  }

  private wiresOf(route: Element): Wire[] {
    return portsOf(route, 'Output').flatMap((port, output) =>
      port.all('Connection').flatMap((connection) => {
        const end = this.inputs.get(connection.get('other')?.replace(/^ardour:/, '') ?? '');
        return end ? { ...end, output } : [];
      }),
    );
  }

  /** Where a route feeds several others, the master is followed, or else the first. */
  pathOf(track: Element): Path {
    const leftOut: string[] = [];
    const stages: Stage[] = [];
    const channelCount = Math.max(
      1,
      track.first('Diskstream')?.number('channels', 0) || portsOf(track, 'Input').length,
    );
    for (let route: Element | undefined = track; route; ) {
      if (stages.length === MOST_STRIPS_IN_A_ROW)
        throw track.fault(`this track passes through more than ${MOST_STRIPS_IN_A_ROW} strips`);
      const wires: Wire[] = route === this.master ? [] : this.wiresOf(route);
      const next: Element | undefined = (
        wires.find((wire) => wire.route === this.master) ?? wires[0]
      )?.route;
      for (const wire of wires)
        if (wire.route !== next) leftOut.push(`the second output to ${wire.route.name}`);
      // A plug-in may have widened a mono track. Without it, its one channel is panned.
      const inputCount = route === track ? channelCount : portsOf(route, 'Input').length;
      const panner = pannerOf(route, inputCount, this.clock, this.version);
      const onward = next
        ? wires.filter((wire) => wire.route === next)
        : SIDES.map((_, side) => ({ output: side, input: side }));
      stages.push({ route, panner, onward });
      route = next;
    }
    const isAstray = Boolean(this.master) && stages.at(-1)?.route !== this.master;
    if (isAstray) leftOut.push('its output, which does not reach the master, so it is muted');

    const gainAt = (
      channel: number,
      side: number,
      seconds: number,
      isArriving: boolean,
    ): number => {
      let gains = new Map([[channel, 1]]);
      for (const { panner, onward } of stages) {
        const sums = new Map<number, number>();
        for (const [from, gain] of gains) {
          const outputs = panner.gainsAt(from, seconds, isArriving);
          for (const { output, input } of onward)
            sums.set(input, (sums.get(input) ?? 0) + gain * (outputs[output] ?? 0));
        }
        gains = sums;
      }
      return gains.get(side) ?? 0;
    };
    const corners = [0, ...stages.flatMap(({ panner }) => panner.corners)].sort((a, b) => a - b);
    const feeds = Array.from({ length: Math.min(64, channelCount) }, (_, channel) =>
      SIDES.flatMap((side, index): Feed[] => {
        const points = traced(
          (seconds, isArriving) => gainAt(channel, index, seconds, isArriving),
          corners,
          CURVE_TOLERANCE,
        );
        const gain = points.find(({ value }) => value !== 0)?.value;
        if (gain === undefined) return [];
        if (points.every(({ value }) => value === gain)) return [{ channel, side, gain }];
        const sign = Math.sign(gain);
        return [
          {
            channel,
            side,
            gain: sign,
            points: points.map(({ time, value }) => ({ time, value: sign * value })),
          },
        ];
      }),
    ).flat();
    const level = together(stages.flatMap(({ route }) => this.levelsOf(route)));
    const isMuted = level.isMuted || isAstray || feeds.length === 0;
    return {
      ...level,
      isMuted,
      leftOut,
      feeds: feeds.length > 0 ? feeds : SIDES.map((side) => ({ channel: 0, side, gain: 1 })),
    };
  }
}
