/** A timeline as a script. */
import { ScriptBuilder } from '../score/builder.ts';
import type { Point } from '../score/curve.ts';
import { freshNames } from '../score/edit/marks.ts';
import { productOf } from '../score/envelopes.ts';
import { DEFAULTS, LIMITS } from '../score/limits.ts';
import { countOf, listOf, withThousands } from '../score/literals.ts';
import { formatPlace, TempoMap } from '../score/tempo.ts';
import { QrtError } from '../system/errors.ts';
import type { Imported } from './imported.ts';
import { notesOfItem, pairsOf, rounded, spellGain } from './item-notes.ts';
import { excerptOf, GAIN_TOLERANCE, type Item, type Timeline, type Track } from './timeline.ts';

const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
const tidied = <Text extends object>(text: Text): Text =>
  Object.fromEntries(
    Object.entries(text).map(([name, value]) => [name, oneLine(value ?? '') || undefined]),
  ) as Text;
const isInMix = (seconds: number): boolean => seconds >= 0 && seconds <= LIMITS.mixSeconds;

function addTempos(script: ScriptBuilder, { tempos }: Timeline, leftOut: Set<string>): void {
  let map: TempoMap | undefined;
  for (const { seconds, bpm: exact, beatsPerBar } of tempos) {
    const bpm = rounded(exact, 6);
    const isAllowed =
      bpm >= LIMITS.minBpm &&
      bpm <= LIMITS.maxBpm &&
      Number.isInteger(beatsPerBar) &&
      beatsPerBar >= 1 &&
      beatsPerBar <= LIMITS.beatsPerBar;
    if (!isAllowed || !isInMix(seconds) || map?.sections.length === LIMITS.tempos) {
      leftOut.add('tempos beyond QRt’s limits');
    } else if (!map) {
      map = new TempoMap({ bpm, beatsPerBar });
      script.tempo(bpm, { beats: beatsPerBar === 4 ? undefined : beatsPerBar });
    } else {
      const place = map.placeOf(map.beatsAt(seconds), 4);
      const last = map.sectionAt(Infinity);
      const beats = beatsPerBar !== last.beatsPerBar && place.beat === 1 ? beatsPerBar : undefined;
      if (beatsPerBar !== last.beatsPerBar && !beats) leftOut.add('a change of meter within a bar');
      if (map.beatsOf(place) <= last.beats || (bpm === last.bpm && !beats)) continue;
      map.add(place, { bpm, beatsPerBar: beats });
      script.tempo(bpm, { beats, at: formatPlace(place) as `${number}|${number}` });
    }
  }
}

function addMarks(
  script: ScriptBuilder,
  { marks, cdTracks, disc }: Timeline,
  leftOut: Set<string>,
): void {
  const freshName = freshNames([]);
  const kept = marks.filter(({ seconds }) => isInMix(seconds)).slice(0, LIMITS.marks);
  if (kept.length < marks.length) leftOut.add('markers beyond QRt’s limits');
  for (const { name, seconds } of kept) script.mark(rounded(seconds, 6), freshName(oneLine(name)));
  if (disc)
    script.disc({ ...tidied(disc.text), catalog: /^\d{13}$/.exec(disc.catalog ?? '')?.[0] });
  for (const { seconds, pregapSeconds, text, isrc } of cdTracks.filter((each) =>
    isInMix(each.seconds),
  )) {
    const pregap = rounded(Math.max(0, Math.min(seconds, pregapSeconds)), 6) || undefined;
    script.cdtrack({ at: rounded(seconds, 6), pregap, ...tidied({ ...text, isrc }) });
  }
}

/** `trackamp` has no sides, so what a track does to one side goes into its notes. */
function withTrackSides(item: Item, { envelopes }: Track): Item {
  const { atSeconds, lengthSeconds } = item;
  const sided = excerptOf(
    envelopes.filter(({ side }) => side !== 'both'),
    atSeconds,
    atSeconds + lengthSeconds,
  );
  return { ...item, envelopes: [...item.envelopes, ...sided] };
}

const MOST_POINTS_A_LINE = 20_000;

/** Curves short enough for a line each. Their product is the whole, as each is 1 outside its part. */
function inLines(points: readonly Point[]): Point[][] {
  const lines: Point[][] = [];
  const unityAt = (index: number): Point[] =>
    index > 0 && index < points.length - 1 ? [{ ...(points[index] as Point), value: 1 }] : [];
  for (let first = 0; first < points.length - 1; first += MOST_POINTS_A_LINE) {
    const last = first + MOST_POINTS_A_LINE;
    lines.push([...unityAt(first), ...points.slice(first, last + 1), ...unityAt(last)]);
  }
  return lines;
}

/** `name` is what messages call the project. */
export function timelineScript(timeline: Timeline, name: string): Imported {
  const tracks = timeline.tracks.filter(({ items }) => items.length > 0);
  const items = tracks.flatMap((track) => track.items);
  const media = new Map(items.map(({ media }) => [media.path, media]));
  for (const [count, noun, most] of [
    [tracks.length, 'track', LIMITS.tracks],
    [media.size, 'soundfile', LIMITS.sounds],
    [items.length, 'item', LIMITS.notes],
  ] as const) {
    if (count > most)
      throw new QrtError(
        `cannot import ${name}: it has ${countOf(count, noun)}, and the limit is ${withThousands(most)}`,
      );
  }
  const stated = Math.round(timeline.rate ?? 0);
  const rate = stated >= LIMITS.minRate && stated <= LIMITS.maxRate ? stated : undefined;
  const highestRate = [...media.values()].reduce(
    (most, { facts }) => Math.max(most, facts?.rate ?? 0),
    DEFAULTS.minRate as number,
  );
  const script = new ScriptBuilder({ rate, layers: true });
  const report: string[] = [];
  const tell = (subject: string, phrases: Iterable<string>): void => {
    const list = listOf([...new Set(phrases)].map(oneLine), Infinity);
    if (!list) return;
    report.push(`Left out of ${subject}: ${list}.`);
    script.comment(report.at(-1) as string);
  };

  const ofProject = new Set(timeline.leftOut);
  addTempos(script, timeline, ofProject);
  addMarks(script, timeline, ofProject);
  tell('the project', ofProject);
  const rows = new Map(
    [...media.keys()].map((path) => [path, script.sound(oneLine(path) || 'missing')]),
  );
  // A track without items gets no line, but its solo still silences the rest.
  const isSoloEmpty =
    timeline.tracks.some(({ isSolo }) => isSolo) && !tracks.some(({ isSolo }) => isSolo);
  let number = 0;
  for (const track of timeline.tracks) {
    const { faders, isMuted, isSolo: solo, envelopes } = track;
    const title = oneLine(track.name);
    const leftOut = new Set(track.leftOut);
    if (track.items.length > 0) {
      script.comment('').track(++number, {
        name: title || undefined,
        left: spellGain(faders.left),
        right: spellGain(faders.right),
        mute: isMuted || isSoloEmpty,
        solo,
      });
      for (const envelope of envelopes.filter(
        ({ side, points }) => side === 'both' && points.length > 0,
      )) {
        const [from = 0, to = 0] = [0, -1].map((end) =>
          Math.max(0, Math.min(LIMITS.mixSeconds, envelope.points.at(end)?.time ?? 0)),
        );
        const points = productOf([envelope], Math.max(0, from - 1e-3), to + 1e-3, GAIN_TOLERANCE);
        for (const piece of inLines(points)) script.trackamp(number, pairsOf(piece));
      }
    }
    for (const item of track.items.toSorted((a, b) => a.atSeconds - b.atSeconds)) {
      const label = oneLine(item.name) || oneLine(item.media.path.replace(/^.*[\\/]/, ''));
      const notes = isInMix(Math.max(0, item.atSeconds + item.lengthSeconds))
        ? notesOfItem(withTrackSides(item, track), rate ?? highestRate, (phrase) =>
            leftOut.add(phrase),
          )
        : [];
      if (notes.length === 0) leftOut.add(`the item “${label}”, which plays nothing`);
      for (const note of notes) {
        const written = { snd: rows.get(item.media.path) as number, track: number, ...note };
        if (item.isMuted)
          script.comment(String(new ScriptBuilder().playnote(written, `${label} (muted)`)).trim());
        else script.playnote(written, label);
      }
    }
    tell(title ? `track “${title}”` : 'a track without a name', leftOut);
  }
  const [left, right] = [timeline.output.left, timeline.output.right].map(spellGain);
  if (left !== undefined || right !== undefined) script.output({ left, right });
  const missing = [...media.values()].filter(({ facts }) => !facts).length;
  if (missing > 0)
    report.push(
      `${countOf(missing, 'soundfile')} could not be found or read; Find Missing Soundfiles looks for them.`,
    );
  return { script: script.toString(), report };
}
