/** Items as regions, and the sources that they play. */
import { HAIR_SECONDS, type Point } from '../../score/curve.ts';
import { type Envelope, envelopeGainAt, productOf, ramp } from '../../score/envelopes.ts';
import type { Fade } from '../../score/statements.ts';
import { excerptOf, fadesOf, GAIN_TOLERANCE, type Item, type Track } from '../timeline.ts';
import { fadeSqueeze, SUPERCLOCKS_PER_SECOND } from './format.ts';
import { element } from './markup.ts';

/** Ardour's editor makes none shorter, so a shorter one is written as the first part of this. */
const LEAST_FADE_FRAMES = 64;
/** Straight lines between so many points are within 0.000075 of any shape. */
const FADE_STEPS = 64;

export const superclocks = (seconds: number): number =>
  Math.round(seconds * SUPERCLOCKS_PER_SECOND);

/** Ardour times an envelope only to a frame, and a fade exactly. So a ramp at an end becomes a fade. */
function withRampsAsFades(item: Item): Item {
  const { lengthSeconds } = item;
  let { fadeIn, fadeOut } = item;
  const isNear = (a: number, b: number): boolean => Math.abs(a - b) < HAIR_SECONDS;
  const envelopes = item.envelopes.toReversed().filter(({ shape, points: [a, b, third] }) => {
    if (!a || !b || third) return true;
    const seconds = b.time - a.time;
    if (seconds <= 0 || seconds + (fadeIn?.seconds ?? 0) + (fadeOut?.seconds ?? 0) > lengthSeconds)
      return true;
    if (!fadeIn && a.value === 0 && b.value === 1 && isNear(a.time, 0)) fadeIn = { seconds, shape };
    else if (!fadeOut && a.value === 1 && b.value === 0 && isNear(b.time, lengthSeconds))
      fadeOut = { seconds, shape };
    else return true;
    return false;
  });
  return { ...item, fadeIn, fadeOut, envelopes };
}

/** How a region that is later put below this one will fade. */
const inverseOf = (
  fade: readonly Point[] | undefined,
  startValue: 0 | 1,
): readonly Point[] | undefined =>
  fade && ramp('linear', 0, fade.at(-1)?.time ?? 0, startValue).points;

export class RegionWriter {
  /** By channel and file. */
  private readonly sourceIds = new Map<string, number>();
  readonly sources: string[] = [];

  constructor(
    private readonly rate: number,
    private readonly nextId: () => number,
  ) {}

  private sourceId(name: string, channel: number): number {
    const key = `${channel} ${name}`;
    const known = this.sourceIds.get(key);
    if (known) return known;
    const id = this.nextId();
    this.sourceIds.set(key, id);
    this.sources.push(
      element('Source', { name, type: 'audio', flags: '', id, channel, origin: '', gain: 1 }),
    );
    return id;
  }

  private curve(tag: string, points?: readonly Point[]): string | undefined {
    if (!points) return undefined;
    const lines = points.map(
      ({ time, value }) => `a${superclocks(time)} ${Math.round(value * 1e7) / 1e7}`,
    );
    const attributes = {
      'automation-id': tag.replace('Inverse', '').toLowerCase(),
      id: this.nextId(),
      'interpolation-style': 'Linear',
      'time-domain': 'AudioTime',
      state: 'Off',
    };
    return element(tag, {}, [
      element('AutomationList', attributes, [`<events>${lines.join('\n')}</events>`]),
    ]);
  }

  /** The points of both fades. Ardour's must not meet, and each spans at least two frames. */
  private fadePoints(item: Item): [Point[] | undefined, Point[] | undefined] | undefined {
    const { rate } = this;
    const frameCount = Math.round(item.lengthSeconds * rate);
    const [neededIn, neededOut] = [item.fadeIn, item.fadeOut].map((fade) =>
      Math.ceil((fade?.seconds ?? 0) * rate - 1e-6),
    ) as [number, number];
    const outFrames =
      neededOut > 0 ? Math.min(Math.max(LEAST_FADE_FRAMES, neededOut), frameCount - neededIn) : 0;
    const inFrames =
      neededIn > 0
        ? Math.min(Math.max(LEAST_FADE_FRAMES, neededIn + 1), frameCount - outFrames)
        : 0;
    if ((neededIn > 0 && inFrames < 2) || (neededOut > 0 && outFrames < Math.max(2, neededOut - 1)))
      return undefined;
    const ramps = fadesOf(item);
    const pointsOf = (
      frames: number,
      firstFrame: number,
      fade: Fade | undefined,
      fromSeconds: number,
    ): Point[] | undefined => {
      if (!fade || frames === 0) return undefined;
      const [first, last] = [firstFrame / rate, (firstFrame + frames - 1) / rate];
      const stepCount = fade.shape === 'linear' ? 1 : FADE_STEPS;
      const inner = Array.from(
        { length: stepCount + 1 },
        (_, step) => fromSeconds + (fade.seconds * step) / stepCount,
      );
      return [
        first,
        ...inner.filter((time) => time > first + HAIR_SECONDS && time < last - HAIR_SECONDS),
        last,
      ].map((time) => ({
        time: (time - first) / fadeSqueeze(frames),
        value: envelopeGainAt(ramps, time),
      }));
    };
    return [
      pointsOf(inFrames, 0, item.fadeIn, 0),
      pointsOf(
        outFrames,
        frameCount - outFrames,
        item.fadeOut,
        item.lengthSeconds - (item.fadeOut?.seconds ?? 0),
      ),
    ];
  }

  /** Regions that overlap must be transparent, to add up. The rest are opaque, as is usual in Ardour. */
  regionsOf({ items, envelopes }: Track, extraGain: number): string[] {
    let endSeconds = 0;
    return items
      .toSorted((a, b) => a.atSeconds - b.atSeconds)
      .map((item, layer) => {
        const isOpaque = item.atSeconds > endSeconds - HAIR_SECONDS;
        endSeconds = Math.max(endSeconds, item.atSeconds + item.lengthSeconds);
        return this.regionOf(item, { layer, isOpaque, extraGain }, envelopes);
      });
  }

  /** `trackEnvelopes` go into the region's own, since Ardour smooths, and so delays, a fader's automation. */
  private regionOf(
    given: Item,
    { layer, isOpaque, extraGain }: { layer: number; isOpaque: boolean; extraGain: number },
    trackEnvelopes: readonly Envelope[],
  ): string {
    const item = withRampsAsFades(given);
    const { media, atSeconds, lengthSeconds } = item;
    const fades = this.fadePoints(item);
    const [fadeIn, fadeOut] = fades ?? [];
    const envelopes = [
      ...item.envelopes,
      ...(fades ? [] : fadesOf(item)),
      ...excerptOf(trackEnvelopes, atSeconds, atSeconds + lengthSeconds),
    ];
    const channels = item.channels ?? [1, Math.min(2, media.facts?.channelCount ?? 2)];
    const [left, right] = channels.map((channel) => this.sourceId(media.path, channel - 1));
    const points = productOf(envelopes, 0, lengthSeconds, GAIN_TOLERANCE);
    // An envelope stops at +6 dB, and a region's gain does not.
    const peak = points.reduce((most, { value }) => Math.max(most, value), 1);
    const isShaped = points.some(({ value }) => value !== peak);
    const attributes = {
      name: item.name,
      id: this.nextId(),
      type: 'audio',
      muted: Boolean(item.isMuted),
      opaque: isOpaque,
      start: `a${superclocks(item.offsetSeconds)}`,
      length: `a${superclocks(lengthSeconds)}@a${superclocks(atSeconds)}`,
      'layering-index': layer,
      'envelope-active': isShaped,
      'fade-in-active': Boolean(fadeIn),
      'fade-out-active': Boolean(fadeOut),
      'scale-amplitude': peak * extraGain * item.gains.left,
      channels: 2,
      'source-0': left,
      'source-1': right,
      'master-source-0': left,
      'master-source-1': right,
    };
    return element('Region', attributes, [
      isShaped
        ? this.curve(
            'Envelope',
            points.map(({ time, value }) => ({ time, value: value / peak })),
          )
        : element('Envelope', { default: 'yes' }),
      this.curve('FadeIn', fadeIn),
      this.curve('InverseFadeIn', inverseOf(fadeIn, 1)),
      this.curve('FadeOut', fadeOut),
      this.curve('InverseFadeOut', inverseOf(fadeOut, 0)),
    ]);
  }
}
