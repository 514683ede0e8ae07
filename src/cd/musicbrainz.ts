/** Asks MusicBrainz for a disc's titles. Nothing else in QRt uses the network. */
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { version } from '../../package.json';
import { causeOf, isAbort, QrtError } from '../system/errors.ts';
import { readBounded } from '../system/text-file.ts';
import { type Disc, isAudio, type TextFields, textBlocksOf, textOf } from './disc.ts';
import { discIds } from './disc-ids.ts';

export interface LookupOptions {
  /** `QRT_MUSICBRAINZ_SERVER`, or else MusicBrainz itself, by default. */
  readonly server?: string;
  readonly signal?: AbortSignal;
}

export interface Release {
  readonly id: string;
  readonly title: string;
  readonly artist: string;
  readonly date?: string;
  readonly tracks: readonly { readonly title: string; readonly artist: string }[];
}

/** The service allows one request a second, and answers 503 to more. */
const REQUEST_GAP_MS = 1100;
const TRIES = 3;
const TIMEOUT_MS = 20_000;
const MAX_REPLY_BYTES = 8 << 20;

const credit = z
  .array(z.object({ name: z.string(), joinphrase: z.string().nullish() }))
  .nullish()
  .transform(
    (parts) => parts?.map(({ name, joinphrase }) => name + (joinphrase ?? '')).join('') ?? '',
  );
const medium = z.object({
  discs: z.array(z.object({ id: z.string() })).default([]),
  tracks: z.array(z.object({ title: z.string(), 'artist-credit': credit })).default([]),
});
const answer = z.object({
  releases: z
    .array(
      z.object({
        id: z.string(),
        title: z.string(),
        date: z.string().nullish(),
        'artist-credit': credit,
        media: z.array(medium),
      }),
    )
    .default([]),
});

let nextRequestMs = 0;

async function ask(url: string, signal?: AbortSignal): Promise<Response> {
  const contact = process.env.QRT_MUSICBRAINZ_CONTACT;
  const headers = {
    'User-Agent': `QRt/${version}${contact ? ` ( ${contact} )` : ''}`,
    Accept: 'application/json',
  };
  for (let tries = 1; ; tries++) {
    const turnMs = Math.max(performance.now(), nextRequestMs);
    nextRequestMs = turnMs + REQUEST_GAP_MS * tries;
    await sleep(turnMs - performance.now(), undefined, { signal });
    const limit = AbortSignal.timeout(TIMEOUT_MS);
    const response = await fetch(url, {
      headers,
      signal: signal ? AbortSignal.any([signal, limit]) : limit,
    });
    if (response.status !== 503 || tries === TRIES) return response;
    await response.body?.cancel();
  }
}

/** Empty if the disc is not known. */
export async function lookUpDisc(disc: Disc, options: LookupOptions = {}): Promise<Release[]> {
  const server = options.server || process.env.QRT_MUSICBRAINZ_SERVER || 'https://musicbrainz.org';
  const id = discIds(disc).musicbrainzId;
  try {
    const query = 'fmt=json&cdstubs=no&inc=recordings+artist-credits';
    const response = await ask(
      `${server.replace(/\/+$/, '')}/ws/2/discid/${id}?${query}`,
      options.signal,
    );
    if (response.status === 404) return [];
    if (!response.ok || !response.body) throw new Error(`it answered ${response.status}`);
    const text = String(
      await readBounded(response.body as AsyncIterable<Buffer>, 'its answer', MAX_REPLY_BYTES),
    );
    const parsed = answer.safeParse(await new Response(text).json().catch(() => undefined));
    if (!parsed.success) throw new Error('its answer is not a list of releases');
    return parsed.data.releases.map(
      ({ id: releaseId, title, date, 'artist-credit': artist, media }) => {
        const { tracks = [] } =
          media.find(({ discs }) => discs.some((each) => each.id === id)) ?? media[0] ?? {};
        const listed = tracks.map((track) => ({
          title: track.title,
          artist: track['artist-credit'] || artist,
        }));
        return { id: releaseId, title, artist, date: date || undefined, tracks: listed };
      },
    );
  } catch (error) {
    if (isAbort(error)) throw error;
    throw new QrtError(
      `cannot look the disc up at ${server}: ${causeOf((error as Error).cause ?? error)}`,
    );
  }
}

/** A release's titles, in place of the disc's own. */
export function withRelease(disc: Disc, release: Release): Disc {
  // A data track that comes before the audio has a place in the list, unless an editor left it out.
  const audio = disc.tracks.filter(isAudio);
  const listed =
    release.tracks.length === audio.length
      ? audio
      : disc.tracks.slice(0, disc.tracks.findLastIndex(isAudio) + 1);
  const numbers = [0, ...listed.map(({ number }) => number)];
  const entries = numbers.map((number, at): [number, TextFields] => {
    const named = at === 0 ? release : release.tracks[at - 1];
    return [
      number,
      { ...textOf(disc, number), ...(named && { title: named.title, performer: named.artist }) },
    ];
  });
  return { ...disc, text: [...textBlocksOf(entries, disc.text[0]), ...disc.text.slice(1)] };
}
