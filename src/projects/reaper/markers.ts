/** Markers and regions, both ways. By REAPER's rule, `#`, `!` and `@` start the names of a CD's. */
import type { NamedTime } from '../../score/edit/marks.ts';
import type { CdText } from '../../score/statements.ts';
import { CD_TEXT_FIELDS } from '../../score/vocabulary.ts';
import type { CdTrackStart, Timeline } from '../timeline.ts';
import { type Entry, line, quoted } from './syntax.ts';

type Markers = Pick<Timeline, 'marks' | 'cdTracks' | 'disc'>;

/** From "#Title|PERFORMER=Name". */
function fieldsOf(name: string): { text: CdText; code(...keys: string[]): string | undefined } {
  const fields = new Map<string, string>();
  for (const [index, part] of name.slice(1).split('|').entries()) {
    const [, key, value] = /^([a-z_]+)=(.*)$/is.exec(part) ?? [];
    if (key && (index > 0 || key === key.toUpperCase())) fields.set(key.toLowerCase(), value ?? '');
    else if (index === 0) fields.set('title', part);
  }
  return {
    text: Object.fromEntries(CD_TEXT_FIELDS.map((field) => [field, fields.get(field)])),
    code: (...keys) => keys.map((key) => fields.get(key)?.replace(/[-\s]/g, '')).find(Boolean),
  };
}

export function readMarkers(project: Entry, leftOut: Set<string>): Markers {
  const openRegions = new Map<number, string>();
  const named = project.all('MARKER').flatMap((entry) => {
    const [number, seconds] = [entry.number(1), entry.number(2)];
    const isRegion = entry.number(4) & 1;
    const opened = isRegion ? openRegions.get(number) : undefined;
    if (opened !== undefined) {
      openRegions.delete(number);
      return /^[#!@]/.test(opened) ? [] : { seconds, name: `${opened} end` };
    }
    const name = entry.text(3) || `${isRegion ? 'Region' : 'Marker'} ${number}`;
    if (isRegion) openRegions.set(number, name);
    return { seconds, name };
  });
  const marks: NamedTime[] = [];
  const cdTracks: CdTrackStart[] = [];
  let disc: Markers['disc'];
  let gapSeconds: number | undefined;
  for (const { seconds, name } of named.sort((a, b) => a.seconds - b.seconds)) {
    if (name === '!') gapSeconds = seconds;
    else if (name[0] === '#') {
      const { text, code } = fieldsOf(name);
      const written = code('isrc')?.toUpperCase();
      const isrc = /^[A-Z0-9]{5}\d{7}$/.exec(written ?? '')?.[0];
      if (written && !isrc) leftOut.add(`the faulty ISRC ${written}`);
      cdTracks.push({ seconds, pregapSeconds: seconds - (gapSeconds ?? seconds), text, isrc });
      gapSeconds = undefined;
    } else if (name[0] === '@') {
      const { text, code } = fieldsOf(name);
      disc = { text, catalog: code('catalog', 'ean', 'upc')?.replace(/^\d{12}$/, '0$&') };
    } else {
      if (name[0] === '!') gapSeconds = seconds;
      marks.push({ seconds, name });
    }
  }
  return { marks, cdTracks, disc };
}

export function markerLines(
  { marks, cdTracks, disc }: Markers,
  endSeconds: number,
  leftOut: Set<string>,
): string[] {
  const cdName = (sign: string, text: CdText, code: Record<string, string | undefined>): string => {
    const { title = '', ...rest } = text;
    const pairs = Object.entries({ ...rest, ...code }).flatMap(([key, value]) =>
      value ? `${key.toUpperCase()}=${value}` : [],
    );
    const parts = [title.includes('=') ? `TITLE=${title}` : title, ...pairs];
    if (parts.some((part) => part.includes('|'))) leftOut.add('“|” in CD text');
    return sign + parts.map((part) => part.replaceAll('|', '/')).join('|');
  };
  return [
    // A space keeps an ordinary mark from being taken for a CD's.
    ...marks.map(({ seconds, name }) => ({ seconds, name: name.replace(/^[#!@]/, ' $&') })),
    ...cdTracks.flatMap(({ seconds, pregapSeconds, text, isrc }) => [
      ...(pregapSeconds > 0 ? [{ seconds: seconds - pregapSeconds, name: '!' }] : []),
      { seconds, name: cdName('#', text, { isrc }) },
    ]),
    ...(disc
      ? [{ seconds: endSeconds, name: cdName('@', disc.text, { catalog: disc.catalog }) }]
      : []),
  ]
    .sort((a, b) => a.seconds - b.seconds)
    .map(({ seconds, name }, index) =>
      line('MARKER', index + 1, seconds, quoted(name, leftOut), 0),
    );
}
