/** What a take plays: its file, the part of that, and how fast. */
import type { Item, Media, ProjectSource } from '../timeline.ts';
import type { Entry } from './syntax.ts';

/** What REAPER skips of an MP3 that does not state its own delay, if a 1 follows the path. */
const MP3_DELAY_FRAMES = 1106;
const [IGNORES_SECTION, REVERSES] = [1, 2];
const MOST_PASSES = 1000;

export type Finder = (written: string) => ReturnType<ProjectSource['find']>;

export interface Source {
  readonly media: Media;
  /** They may lie outside the file. */
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly isReversed: boolean;
  readonly crossfades?: boolean;
}

const secondsOf = ({ facts }: Media): number => (facts ? facts.frameCount / facts.rate : Infinity);

/** For what is no recording, gives a word for its kind. */
export async function readSource(chunk: Entry, find: Finder): Promise<Source | string> {
  const kind = chunk.text(1);
  if (kind !== 'SECTION') {
    const file = chunk.get('FILE');
    if (kind.startsWith('MIDI')) return 'MIDI';
    if (kind === 'RPP_PROJECT') return 'subproject';
    if (!file.text(1)) return kind.toLowerCase() || 'empty';
    const media = await find(file.text(1));
    const { facts } = media;
    const skips = facts?.keepsMp3Delay && file.text(2) === '1';
    const startSeconds = skips ? MP3_DELAY_FRAMES / facts.rate : 0;
    return { media, startSeconds, endSeconds: secondsOf(media), isReversed: false };
  }
  const inner = await readSource(chunk.get('SOURCE'), find);
  if (typeof inner === 'string') return inner;
  const mode = chunk.get('MODE').number(1);
  const isReversed = inner.isReversed !== Boolean(mode & REVERSES);
  const [from, length] = [chunk.get('STARTPOS').number(1), chunk.get('LENGTH').number(1)];
  if (mode & IGNORES_SECTION || length <= 0) return { ...inner, isReversed };
  const startSeconds =
    inner.isReversed && inner.endSeconds < Infinity
      ? inner.endSeconds - from - length
      : inner.startSeconds + from;
  const crossfades = chunk.get('OVERLAP').number(1) > 0;
  return { ...inner, startSeconds, endSeconds: startSeconds + length, isReversed, crossfades };
}

/** A stretch of an item that plays at one speed, in seconds from the item's start. */
interface Span {
  readonly from: number;
  readonly to: number;
  readonly offsetSeconds: number;
  readonly speed: number;
}

function spansOf(take: Entry, rate: number, lengthSeconds: number, leftOut: Set<string>): Span[] {
  const markers = take
    .all('SM')
    .flatMap((entry) => {
      const starts = entry.words.flatMap((word, index) => (word === '+' ? index + 2 : []));
      return [1, ...starts].map((field) => {
        if (entry.text(field + 2) !== '+' && entry.number(field + 2) !== 0)
          leftOut.add('the slopes of stretch markers');
        return { time: entry.number(field) / rate, source: entry.number(field + 1) };
      });
    })
    .sort((a, b) => a.time - b.time);
  const [first = { time: 0, source: take.get('SOFFS').number(1) }] = markers;
  const spans: Span[] = [];
  const add = (anchor: typeof first, start: number, end: number, speed: number): void => {
    const [from, to] = [Math.max(0, start), Math.min(lengthSeconds, end)];
    if (to <= from) return;
    if (speed <= 0) return void leftOut.add('a stretch that stands still or runs backwards');
    const last = spans.at(-1);
    if (last?.to === from && Math.abs(last.speed - speed) < 1e-9)
      spans.splice(-1, 1, { ...last, to });
    else
      spans.push({ from, to, speed, offsetSeconds: anchor.source + (from - anchor.time) * speed });
  };
  add(first, 0, markers.length > 0 ? first.time : Infinity, rate);
  for (const [index, marker] of markers.entries()) {
    const next = markers[index + 1];
    const speed = next ? (next.source - marker.source) / (next.time - marker.time) : rate;
    add(marker, marker.time, next?.time ?? Infinity, speed);
  }
  return spans;
}

/** Our loops have no silence in them, so one that has is played a pass at a time. */
function passesOf(span: Span, periodSeconds: number, leftOut: Set<string>): Span[] {
  const passes: Span[] = [];
  let offsetSeconds =
    span.offsetSeconds - periodSeconds * Math.floor(span.offsetSeconds / periodSeconds);
  for (let { from } = span; from < span.to; offsetSeconds = 0) {
    if (passes.length === MOST_PASSES) {
      leftOut.add('passes after the thousandth of a loop with silence in it');
      break;
    }
    const to = Math.min(span.to, from + (periodSeconds - offsetSeconds) / span.speed);
    passes.push({ ...span, from, to, offsetSeconds });
    from = to;
  }
  return passes;
}

export type Playing = Span & Pick<Item, 'media' | 'part' | 'isReversed' | 'isLooped' | 'semitones'>;

export function playingsOf(
  take: Entry,
  { media, startSeconds, endSeconds, isReversed, crossfades }: Source,
  { rate, lengthSeconds, loops }: { rate: number; lengthSeconds: number; loops: boolean },
  leftOut: Set<string>,
): Playing[] {
  const playrate = take.get('PLAYRATE');
  const part = {
    startSeconds: Math.max(0, startSeconds),
    endSeconds: Math.min(secondsOf(media), endSeconds),
  };
  const before = part.startSeconds - startSeconds;
  const after = endSeconds > part.endSeconds ? endSeconds - part.endSeconds : 0;
  const hasSilence = (before + after) * (media.facts?.rate ?? 48_000) > 0.5;
  const periodSeconds = endSeconds - startSeconds;
  return spansOf(take, rate, lengthSeconds, leftOut)
    .flatMap((span) => {
      const wraps = span.offsetSeconds + (span.to - span.from) * span.speed > periodSeconds + 1e-4;
      if (loops && wraps && crossfades) leftOut.add('the crossfade of a looped section');
      return loops && hasSilence ? passesOf(span, periodSeconds, leftOut) : span;
    })
    .map((span) => ({
      ...span,
      media,
      part,
      offsetSeconds: span.offsetSeconds - (isReversed ? after : before),
      isReversed,
      isLooped: loops && !hasSilence,
      semitones: playrate.number(3) + (playrate.number(2, 1) ? 0 : 12 * Math.log2(span.speed)),
    }));
}
