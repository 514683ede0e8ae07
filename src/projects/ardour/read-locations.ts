/** A session's markers, ranges and CD tracks. */
import { CD_TEXT_FIELDS } from '../../score/vocabulary.ts';
import type { CdTrackStart, Timeline } from '../timeline.ts';
import type { Clock } from './clock.ts';
import { DISC_TAGS } from './format.ts';
import type { Element } from './xml.ts';

/** The gap after a CD range is the next track's pregap, and a CD marker inside one is an index. */
export function readLocations(
  session: Element,
  clock: Clock,
): Pick<Timeline, 'marks' | 'cdTracks' | 'disc'> & { leftOut: string[] } {
  const locations = session
    .all('Locations', 'Location')
    .map((element) => ({
      element,
      flags: element.get('flags')?.split(',') ?? [],
      seconds: clock.seconds(element, element.get('start'), 'start'),
      endSeconds: clock.seconds(element, element.get('end'), 'end'),
    }))
    .sort((a, b) => a.seconds - b.seconds);
  const marks: Timeline['marks'][number][] = [];
  const cdTracks: CdTrackStart[] = [];
  const leftOut: string[] = [];
  let rangeEndSeconds: number | undefined;
  for (const { element, flags, seconds, endSeconds } of locations) {
    const { name } = element;
    const isRange = !flags.includes('IsMark');
    if (flags.includes('IsCueMarker')) leftOut.push('cue markers');
    else if (!flags.includes('IsCDMarker')) {
      if (!isRange) marks.push({ name, seconds });
      else if (flags.includes('IsRangeMarker'))
        marks.push({ name, seconds }, { name: `${name} end`, seconds: endSeconds });
    } else if (!isRange && seconds < (rangeEndSeconds ?? 0)) leftOut.push(`the CD index “${name}”`);
    else {
      const info = new Map(element.all('CD-Info').map((each) => [each.name, each.get('value')]));
      const text = {
        ...Object.fromEntries(CD_TEXT_FIELDS.map((field) => [field, info.get(field)])),
        title: name,
      };
      const isrc = /^[A-Z\d]{5}\d{7}$/.exec(info.get('isrc')?.replaceAll('-', '') ?? '')?.[0];
      if (info.get('isrc') && !isrc) leftOut.push(`the faulty ISRC of “${name}”`);
      if (info.has('scms') || info.has('preemph')) leftOut.push('the flags of CD tracks');
      cdTracks.push({ seconds, pregapSeconds: seconds - (rangeEndSeconds ?? seconds), text, isrc });
      rangeEndSeconds = isRange ? endSeconds : undefined;
    }
  }
  const [title, performer, catalog] = Object.values(DISC_TAGS).map(
    (tag) => session.first('Metadata', tag)?.text,
  );
  const disc = title || performer || catalog ? { text: { title, performer }, catalog } : undefined;
  return { marks, cdTracks, disc, leftOut };
}
