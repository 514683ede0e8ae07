/** A timeline as a session of Ardour 7, which later versions open too. */
import type { ProjectWriter, Timeline } from '../timeline.ts';
import { DISC_TAGS, SUPERCLOCKS_PER_SECOND, soundFolder, TICKS_PER_QUARTER } from './format.ts';
import { element, escaped } from './markup.ts';
import { RegionWriter, superclocks } from './write-regions.ts';
import { excessOf, MASTER, routeNamer, routeOf } from './write-routes.ts';

/** A beat is written as a quarter note. */
function tempoMapOf({ tempos }: Timeline): string {
  const sections = tempos.length > 0 ? tempos : [{ seconds: 0, bpm: 120, beatsPerBar: 4 }];
  const [written, meters]: [string[], string[]] = [[], []];
  let [beats, bar, ticksInBar] = [0, 1, 0];
  for (const [index, { seconds, bpm, beatsPerBar }] of sections.entries()) {
    const last = sections[index - 1];
    const lastTicks = Math.round(beats * TICKS_PER_QUARTER);
    beats += last ? ((seconds - last.seconds) * last.bpm) / 60 : 0;
    const ticks = Math.round(beats * TICKS_PER_QUARTER);
    const barTicks = (last?.beatsPerBar ?? 1) * TICKS_PER_QUARTER;
    bar += Math.floor((ticksInBar + ticks - lastTicks) / barTicks);
    ticksInBar = (ticksInBar + ticks - lastTicks) % barTicks;
    const rest = ticks % TICKS_PER_QUARTER;
    const place = {
      sclock: superclocks(seconds),
      quarters: `${(ticks - rest) / TICKS_PER_QUARTER}:${rest}`,
      bbt: `${bar}|${(ticksInBar - rest) / TICKS_PER_QUARTER + 1}|${rest}`,
    };
    const kind = {
      type: 'Tempo::Constant',
      active: true,
      'locked-to-meter': false,
      continuing: false,
    };
    written.push(
      element('Tempo', { npm: bpm, enpm: bpm, 'note-type': 4, ...kind, ...place, omega: 0 }),
    );
    if (beatsPerBar !== last?.beatsPerBar)
      meters.push(
        element('Meter', { 'note-value': 4, 'divisions-per-bar': beatsPerBar, ...place }),
      );
  }
  return element('TempoMap', { 'superclocks-per-second': SUPERCLOCKS_PER_SECOND }, [
    element('Tempos', {}, written),
    element('Meters', {}, meters),
    element('MusicTimes'),
  ]);
}

/** A CD track is a range, which ends where the next one's pregap starts. */
function locationsOf({ tracks, marks, cdTracks }: Timeline, nextId: () => number): string {
  const endSeconds = tracks
    .flatMap(({ items }) => items)
    .reduce((most, { atSeconds, lengthSeconds }) => Math.max(most, atSeconds + lengthSeconds), 0);
  const location = (
    name: string,
    flags: string,
    from: number,
    to: number,
    children?: string[],
  ): string =>
    element(
      'Location',
      {
        id: nextId(),
        name,
        start: `a${superclocks(from)}`,
        end: `a${superclocks(to)}`,
        flags,
        locked: false,
      },
      children,
    );
  return element('Locations', {}, [
    location('session', 'IsSessionRange', 0, endSeconds),
    ...marks.map(({ name, seconds }) => location(name, 'IsMark', seconds, seconds)),
    ...cdTracks.map(({ seconds, text: { title = '', ...text }, isrc }, index) => {
      const next = cdTracks[index + 1];
      const to = next ? next.seconds - next.pregapSeconds : endSeconds;
      const info = Object.entries({ ...text, isrc }).flatMap(([name, value]) =>
        value ? element('CD-Info', { name, value }) : [],
      );
      return to > seconds
        ? location(title, 'IsCDMarker,IsRangeMarker', seconds, to, info)
        : location(title, 'IsMark,IsCDMarker', seconds, seconds, info);
    }),
  ]);
}

const write: ProjectWriter['write'] = (timeline, name) => {
  const { rate, output, disc, cdTracks } = timeline;
  const leftOut: string[] = [];
  let lastId = 100;
  const nextId = (): number => ++lastId;
  const regions = new RegionWriter(rate, nextId);
  const freshName = routeNamer();
  const routes = [routeOf({ name: MASTER, faders: output }, { id: nextId(), order: 0 }, nextId)];
  const playlists = timeline.tracks.map((track, index) => {
    const routeName = freshName(track.name);
    if (routeName !== track.name)
      leftOut.push(`the track name “${track.name}” (now “${routeName}”)`);
    const [id, playlistId] = [nextId(), nextId()];
    routes.push(
      routeOf({ ...track, name: routeName }, { id, order: index + 1, playlistId }, nextId),
    );
    const extraGain = excessOf(track.faders) * excessOf(output);
    return element(
      'Playlist',
      { id: playlistId, name: routeName, type: 'audio', 'orig-track-id': id, frozen: false },
      regions.regionsOf(track, extraGain),
    );
  });
  if (cdTracks[0]?.pregapSeconds) leftOut.push('the first CD track’s pregap');
  const metadata = Object.entries({ ...disc?.text, catalog: disc?.catalog }).flatMap(
    ([field, text]) => {
      const tag = DISC_TAGS[field as keyof typeof DISC_TAGS];
      if (text && !tag) leftOut.push(`the disc’s ${field}`);
      return text && tag ? `<${tag}>${escaped(text)}</${tag}>` : [];
    },
  );
  const parts = [
    element('Config', {}, [
      element('Option', { name: 'native-file-data-format', value: 'FormatFloat' }),
    ]),
    element('Metadata', {}, metadata),
    element('Sources', {}, regions.sources),
    element('Regions'),
    locationsOf(timeline, nextId),
    element('Bundles'),
    element('Routes', {}, routes),
    element('Playlists', {}, playlists),
    element('UnusedPlaylists'),
    element('RouteGroups'),
    tempoMapOf(timeline),
  ];
  const session = element(
    'Session',
    {
      version: 7002,
      name,
      'sample-rate': rate,
      'session-range-is-free': false,
      'id-counter': nextId(),
    },
    parts,
  );
  return { text: `<?xml version="1.0" encoding="UTF-8"?>\n${session}\n`, leftOut };
};

export const ARDOUR_WRITER: ProjectWriter = {
  program: 'Ardour',
  variesSpeed: false,
  pansItems: false,
  soundFolder,
  write,
};
