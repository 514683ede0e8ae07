/** A playlist's regions as items. */
import { excerptOf, type Item, type Media, type ProjectSource } from '../timeline.ts';
import type { Clock } from './clock.ts';
import { lineOf, moved, pointsOf } from './curves.ts';
import { soundFolder } from './format.ts';
import { type Layer, type Mask, masksOf } from './layers.ts';
import type { Feed } from './mixer.ts';
import { fadeReader } from './read-fades.ts';
import type { Element } from './xml.ts';

/** A feed, with the file and its channel, from 1, that a region plays into it. */
type Voice = Feed & { readonly media: Media; readonly fileChannel: number };

export class RegionReader {
  private readonly sources: ReadonlyMap<string | undefined, Element>;
  private readonly readFade: ReturnType<typeof fadeReader>;

  constructor(
    private readonly session: Element,
    private readonly clock: Clock,
    version: number,
    private readonly find: ProjectSource['find'],
  ) {
    this.sources = new Map(session.all('Sources', 'Source').map((each) => [each.get('id'), each]));
    const option = session.all('Config', 'Option').find(({ name }) => name === 'use-region-fades');
    this.readFade = option?.is('value') === false ? () => undefined : fadeReader(clock, version);
  }

  private layerOf(element: Element): Layer {
    const { clock } = this;
    const [length, position = element.get('position')] = element.get('length')?.split('@') ?? [];
    const atSeconds = clock.seconds(element, position, 'position');
    const startFrame = Math.round(atSeconds * clock.rate);
    const frameCount = Math.round(clock.seconds(element, length, 'length', atSeconds) * clock.rate);
    if (!(frameCount >= 0 && Number.isSafeInteger(startFrame + frameCount)))
      throw element.fault('this Region has no possible place or length');
    return {
      element,
      startFrame,
      endFrame: startFrame + frameCount,
      covers: element.is('opaque', true) && !element.is('muted'),
      fadeIn: this.readFade(element, 'In'),
      fadeOut: this.readFade(element, 'Out'),
    };
  }

  /** A file that was never copied into the session is known by its origin. */
  private async mediaOf(source: Element): Promise<Media> {
    const media = await this.find(source.name, [soundFolder(this.session.name)]);
    const origin = source.get('origin');
    if (media.facts || !origin || origin.split(/[\\/]/).at(-1) !== source.name) return media;
    const outside = await this.find(origin);
    return outside.facts ? outside : media;
  }

  /** All of an item that is the same for each of the region's channels. */
  private shapeOf(
    { element, startFrame, endFrame, fadeIn, fadeOut }: Layer,
    mask: Mask,
  ): Omit<Item, 'media' | 'gains' | 'offsetSeconds'> {
    const { rate } = this.clock;
    const frameCount = endFrame - startFrame;
    const list = element.is('envelope-active')
      ? element.first('Envelope', 'AutomationList')
      : undefined;
    const curves = [
      list && pointsOf(list, this.clock, startFrame / rate),
      fadeIn && !fadeIn.named ? fadeIn.points : undefined,
      fadeOut && !fadeOut.named
        ? moved(fadeOut.points, (frameCount - fadeOut.frameCount) / rate)
        : undefined,
      mask === 'hidden' ? undefined : mask,
    ];
    return {
      name: mask === 'hidden' ? `${element.name}, covered` : element.name,
      atSeconds: startFrame / rate,
      lengthSeconds: (frameCount - (fadeOut?.named?.spareFrames ?? 0)) / rate,
      fadeIn: fadeIn?.named?.fade,
      fadeOut: fadeOut?.named?.fade,
      envelopes: curves.flatMap((points) => (points?.length ? lineOf(points) : [])),
      isMuted: element.is('muted') || mask === 'hidden',
    };
  }

  /** Gives `undefined` for a compound region, whose source is a playlist. */
  private async voicesOf(region: Element, feeds: readonly Feed[]): Promise<Voice[] | undefined> {
    const voices: Voice[] = [];
    for (const feed of feeds) {
      // A region with too few channels for its track repeats them.
      const source = this.sources.get(
        region.get(`source-${feed.channel % Math.max(1, region.number('channels', 1))}`),
      );
      if (!source) throw region.fault('this Region plays a source that the session does not list');
      if (source.get('playlist')) return undefined;
      const gain = feed.gain * source.number('gain', 1) * region.number('scale-amplitude', 1);
      const fileChannel = Math.max(0, Math.floor(source.number('channel', 0))) + 1;
      voices.push({ ...feed, gain, media: await this.mediaOf(source), fileChannel });
    }
    return voices;
  }

  /** A region is one item, unless its channels are in several files, or share a side. */
  async itemsOf(playlist: Element, feeds: readonly Feed[], leftOut: string[]): Promise<Item[]> {
    const { rate } = this.clock;
    const layers = playlist
      .all('Region')
      .map((element) => ({ ...this.layerOf(element), height: element.number('layering-index', 0) }))
      .sort((a, b) => a.height - b.height)
      .reverse();
    const masks = masksOf(layers, rate);
    const items: Item[] = [];
    for (const [index, layer] of layers.entries()) {
      const { element } = layer;
      const voices = await this.voicesOf(element, feeds);
      if (!voices) leftOut.push(`the compound region “${element.name}”`);
      for (const effect of element.all('RegionFXPlugin'))
        leftOut.push(`the region plug-in ${effect.name}`);
      const shape = this.shapeOf(layer, masks[index]);
      const { atSeconds, lengthSeconds } = shape;
      for (const pair of pairsOf(voices ?? [])) {
        const [{ media, fileChannel }] = pair;
        const [left, right] = (['left', 'right'] as const).map((side) =>
          pair.find((voice) => voice.side === side),
        );
        const channels = [
          left?.fileChannel ?? fileChannel,
          right?.fileChannel ?? fileChannel,
        ] as const;
        const isUsual = media.facts?.channelCount === 1 || channels.join() === '1,2';
        // Ardour plays a file at the session's rate, whatever its own.
        const speed = rate / (media.facts?.rate ?? rate);
        const panning = pair.flatMap(({ points, side }) => (points ? lineOf(points, side) : []));
        items.push({
          ...shape,
          media,
          speed,
          channels: isUsual ? undefined : channels,
          offsetSeconds: speed * this.clock.seconds(element, element.get('start') ?? '0', 'start'),
          gains: { left: left?.gain ?? 0, right: right?.gain ?? 0 },
          envelopes: [
            ...shape.envelopes,
            ...excerptOf(panning, atSeconds, atSeconds + lengthSeconds),
          ],
        });
      }
    }
    return items.reverse();
  }
}

/** Two voices make one item if they are on different sides, of one file, and of one polarity. */
function pairsOf(voices: readonly Voice[]): [Voice, ...Voice[]][] {
  const pairs: [Voice, ...Voice[]][] = [];
  for (const voice of voices) {
    const pair = pairs.find(
      ([first, second]) =>
        !second &&
        first.side !== voice.side &&
        first.media.path === voice.media.path &&
        first.gain * voice.gain >= 0,
    );
    if (pair) pair.push(voice);
    else pairs.push([voice]);
  }
  return pairs;
}
