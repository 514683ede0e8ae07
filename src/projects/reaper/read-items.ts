/** The items of one track. */
import type { Envelope } from '../../score/envelopes.ts';
import { countOf } from '../../score/literals.ts';
import { excerptOf, type Item } from '../timeline.ts';
import { readFade } from './fades.ts';
import { noteProcessing } from './left-out.ts';
import { ALWAYS_MIX, masksOf, type Placed } from './overlaps.ts';
import { BALANCE, scaled } from './pan.ts';
import { readLevels } from './read-levels.ts';
import { type Finder, playingsOf, readSource, type Source } from './read-source.ts';
import type { Entry } from './syntax.ts';

const [FREE_POSITIONING, LANES] = [1, 2];

export interface TrackContext {
  readonly find: Finder;
  /** The project's ITEMMIX. */
  readonly mixing: number;
  /** −1 if the track comes out inverted. */
  readonly sign: number;
  readonly delaySeconds: number;
  readonly leftOut: Set<string>;
}

interface Take {
  readonly chunk: Entry;
  readonly isFirst: boolean;
  readonly source: Source;
}

interface ReadItem extends Placed {
  readonly chunk: Entry;
  readonly takes: readonly Take[];
  readonly isMuted: boolean;
}

/** By CHANMODE. Several pairs share the gain. */
function channelPairs(mode: number, channelCount = 2): Item['channels'][] {
  if (channelCount === 1 || mode < 1) return [undefined];
  if (mode === 1) return [[2, 1]];
  if (mode === 2) return [1, 2].map((channel) => [channel, channel]);
  return [mode <= 66 ? [mode - 2, mode - 2] : [mode - 66, mode - 65]];
}

async function playingTakes(item: Entry, { find, leftOut }: TrackContext): Promise<Take[]> {
  const all = item.dividedAt('TAKE');
  const chosen = item.get('ALLTAKES').number(1)
    ? all
    : [all.find(({ words }) => words.includes('SEL')) ?? (all[0] as Entry)];
  const takes: Take[] = [];
  for (const chunk of all) {
    const name = chunk.get('NAME').text(1);
    const called = name ? `“${name}”` : `at ${item.get('POSITION').number(1).toFixed(2)} s`;
    if (chosen.includes(chunk)) {
      const source = await readSource(chunk.get('SOURCE'), find);
      if (typeof source !== 'string') takes.push({ chunk, source, isFirst: chunk === all[0] });
      else if (chosen.length === 1 || source !== 'empty')
        leftOut.add(`the ${source} item ${called}`);
    } else if (chunk.get('SOURCE').entries) leftOut.add(`the unused take ${called}`);
  }
  return takes;
}

function itemsOfTake(
  item: ReadItem,
  { chunk, isFirst, source }: Take,
  masks: readonly Envelope[],
  { sign, leftOut }: TrackContext,
): Item[] {
  const { atSeconds, lengthSeconds, fadeIn, fadeOut, isMuted } = item;
  const rate = chunk.get('PLAYRATE').number(1, 1);
  if (rate < 1e-6) throw chunk.get('PLAYRATE').error('PLAYRATE must be above 0');
  noteProcessing(chunk, leftOut);
  const volpan = item.chunk.get('VOLPAN');
  const [knobs, panField] = isFirst ? [volpan, 2] : [chunk.get('TAKEVOLPAN'), 1];
  const centre = knobs.number(panField + 2, -1);
  const { gains, envelopes } = readLevels(
    chunk,
    {
      gain: sign * volpan.number(1, 1) * knobs.number(panField + 1, 1),
      pan: knobs.number(panField),
      law: centre > 0 ? { ...BALANCE, centre } : BALANCE,
      speed: rate,
    },
    leftOut,
  );
  const mode = Math.trunc(chunk.get('CHANMODE').number(1));
  const pairs = channelPairs(mode, source.media.facts?.channelCount);
  const loops = item.chunk.get('LOOP').number(1, 1) !== 0;
  const playings = playingsOf(chunk, source, { rate, lengthSeconds, loops }, leftOut);
  if (playings.length === 0) leftOut.add('an item of no length');
  return playings.flatMap(({ from, to, ...playing }) => {
    // A fade stays one only if it lies within this piece of the item.
    const [keptIn, keptOut] = [
      from === 0 ? fadeIn : undefined,
      to === lengthSeconds ? fadeOut : undefined,
    ].map((read) => (read?.fade && read.fade.seconds <= to - from ? read.fade : undefined));
    const others = [!keptIn && fadeIn, !keptOut && fadeOut].flatMap((read) =>
      read ? read.envelope : [],
    );
    const curves = [...envelopes, ...masks, ...others];
    return pairs.map((channels) => ({
      ...playing,
      name: chunk.get('NAME').text(1),
      atSeconds: atSeconds + from,
      lengthSeconds: to - from,
      channels,
      gains: scaled(gains, 1 / pairs.length),
      fadeIn: keptIn,
      fadeOut: keptOut,
      envelopes: from === 0 ? curves : excerptOf(curves, from, to),
      isMuted,
    }));
  });
}

export async function readItems(track: Entry, context: TrackContext): Promise<Item[]> {
  const layout = track.get('FREEMODE').number(1);
  const playingLanes = track.get('LANESOLO');
  const read: ReadItem[] = [];
  let idleCount = 0;
  for (const chunk of track.all('ITEM')) {
    const takes = await playingTakes(chunk, context);
    if (takes.length === 0) continue;
    const place = chunk.get('YPOS');
    const lane =
      layout === LANES ? Math.max(0, Math.round(place.number(1) / (place.number(2) || 1))) : 0;
    // Each field is a mask of 32 lanes.
    const isIdle =
      layout === LANES &&
      playingLanes.words.length > 0 &&
      !((playingLanes.number(1 + Math.floor(lane / 32)) >>> (lane % 32)) & 1);
    if (isIdle) idleCount++;
    const lengthSeconds = chunk.get('LENGTH').number(1);
    const ownMixing = chunk.get('MIXFLAG').number(1, -1);
    const usualMixing = layout === FREE_POSITIONING ? ALWAYS_MIX : context.mixing;
    read.push({
      chunk,
      takes,
      lane,
      atSeconds: chunk.get('POSITION').number(1) + context.delaySeconds,
      lengthSeconds,
      fadeIn: readFade(chunk.get('FADEIN'), lengthSeconds),
      fadeOut: readFade(chunk.get('FADEOUT'), lengthSeconds),
      mixing: ownMixing < 0 ? usualMixing : ownMixing,
      isMuted: isIdle || chunk.get('MUTE').number(1) !== 0,
    });
  }
  if (idleCount > 0)
    context.leftOut.add(
      `${countOf(idleCount, 'item')} in lanes that do not play, kept as comments`,
    );
  const masks = masksOf(
    read.filter(({ isMuted }) => !isMuted),
    context.leftOut,
  );
  return read.flatMap((item) =>
    item.takes.flatMap((take) => itemsOfTake(item, take, masks.get(item) ?? [], context)),
  );
}
