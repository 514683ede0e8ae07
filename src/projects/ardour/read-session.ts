/** An Ardour session, of version 5 to 8, as a timeline. */
import { countOf } from '../../score/literals.ts';
import { UNITY } from '../../score/setup.ts';
import type { Faders } from '../../score/statements.ts';
import type { ProjectSource, Timeline, Track } from '../timeline.ts';
import { Clock } from './clock.ts';
import { type Feed, hasFlag, Mixer, type Path, SIDES } from './mixer.ts';
import { readLocations } from './read-locations.ts';
import { RegionReader } from './read-regions.ts';
import { controlOf, lossesOf } from './strip.ts';
import { type Element, readXml } from './xml.ts';

/** As much of the path's gain as can be goes to the faders, so that the items keep only their own. */
function fadersOf({ gain, feeds }: Path): { faders: Faders; feeds: Feed[] } {
  const [left, right] = SIDES.map((side) =>
    Math.max(0, ...feeds.filter((feed) => feed.side === side).map((feed) => Math.abs(feed.gain))),
  ) as [number, number];
  return {
    faders: { left: gain * left, right: gain * right },
    feeds: feeds.map((feed) => ({ ...feed, gain: feed.gain / { left, right }[feed.side] })),
  };
}

/** An isolated track is heard through the solos of others. */
function withSolos(tracks: readonly Track[], routes: readonly Element[]): readonly Track[] {
  if (!tracks.some(({ isSolo }) => isSolo)) return tracks;
  return tracks.map((track, index) =>
    controlOf(routes[index], 'solo-iso')?.is('solo-isolated') ? { ...track, isSolo: true } : track,
  );
}

export async function readSession({ name, bytes, find }: ProjectSource): Promise<Timeline> {
  const file = readXml(bytes, name);
  const session = file.first('Session');
  if (!session) throw file.fault('this is not an Ardour session');
  const version = Number(session.get('version'));
  if (!(version >= 3000))
    throw session.fault('this session is too old; save it with Ardour 5 or later');
  const clock = new Clock(session);
  const orderOf = (route: Element): number =>
    route.first('PresentationInfo')?.number('order', 0) ?? 0;
  const routes = session
    .all('Routes', 'Route')
    .filter((route) => !hasFlag(route, 'MonitorOut') && !hasFlag(route, 'Auditioner'))
    .sort((a, b) => orderOf(a) - orderOf(b));
  const mixer = new Mixer(session, routes, clock, version);
  const regions = new RegionReader(session, clock, version, find);
  // Version 5 knows a track's playlist by its name.
  const playlists = new Map(
    [...session.all('UnusedPlaylists', 'Playlist'), ...session.all('Playlists', 'Playlist')].map(
      (playlist) => [version < 6000 ? playlist.name : playlist.get('id'), playlist],
    ),
  );

  const tracks: Track[] = [];
  for (const route of routes) {
    const key =
      route.get('audio-playlist') ??
      route.get('midi-playlist') ??
      route.first('Diskstream')?.get('playlist');
    const playlist = key === undefined ? undefined : playlists.get(key);
    if (key !== undefined && !playlist)
      throw route.fault('this track plays a playlist that the session does not hold');
    const leftOut = lossesOf(route);
    if (!playlist || playlist.get('type') === 'midi') {
      if (playlist)
        leftOut.unshift(
          `this MIDI track, with ${countOf(playlist.all('Region').length, 'region')}`,
        );
      const isSolo = controlOf(route, 'solo')?.is('self-solo');
      tracks.push({ name: route.name, faders: UNITY, isSolo, envelopes: [], items: [], leftOut });
      continue;
    }
    const path = mixer.pathOf(route);
    const { faders, feeds } = fadersOf(path);
    const items = await regions.itemsOf(playlist, feeds, leftOut);
    const { envelopes, isMuted, isSolo } = path;
    tracks.push({
      name: route.name,
      faders,
      isMuted,
      isSolo,
      envelopes,
      items,
      leftOut: [...leftOut, ...path.leftOut],
    });
  }
  const { leftOut, ...places } = readLocations(session, clock);
  if (clock.hasRamps) leftOut.push('the ramps of the tempo, which are now steps');
  return {
    rate: clock.rate,
    tracks: withSolos(tracks, routes),
    output: { left: mixer.outputGain, right: mixer.outputGain },
    tempos: clock.tempos,
    ...places,
    leftOut,
  };
}
