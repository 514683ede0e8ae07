/** cdparanoia's spans: `3`, `2-4`, `-2`, `5-`, `1[:30.12]-1[1:10]`. Track 0 is hidden audio. */
import { QrtError, UsageError } from '../../system/errors.ts';
import { formatMsf, SECTORS_PER_SECOND } from '../address.ts';
import { appendedEnd, type Disc, isAudio, type Track } from '../disc.ts';

/** All or part of a track, with the next track's pregap on its end. */
export interface Portion {
  readonly number: number;
  readonly track: Track;
  readonly firstLba: number;
  readonly endLba: number;
  readonly isWhole: boolean;
}

interface Place {
  readonly number: number;
  readonly sectors?: number;
}

export interface Span {
  readonly from?: Place;
  readonly to?: Place;
}

const PLACE = /^(\d+)?(?::?\[([\d:]*)(?:\.(\d*))?\])?$/;

export function parseSpans(text: string): Span[] {
  const refuse = (): never => {
    const advice = /[a-z]\.|\/|\.[a-z]/i.test(text)
      ? 'a drive or an image goes after --device'
      : 'write it as 3, 2-4, 1,5 or 1[0:30]-1[1:10.25]';
    throw new UsageError(`"${text}" is not a span; ${advice}`);
  };
  const placeOf = (part: string, usualNumber: number): Place | undefined => {
    if (!part) return undefined;
    const [, number = usualNumber, clock, sectors = ''] = PLACE.exec(part) ?? refuse();
    const fields = clock?.split(':');
    if (fields && (fields.length > 3 || Number(sectors) >= SECTORS_PER_SECOND)) refuse();
    const seconds = fields?.reduce((sum, field) => sum * 60 + Number(field), 0);
    return {
      number: Number(number),
      sectors: seconds === undefined ? undefined : seconds * SECTORS_PER_SECOND + Number(sectors),
    };
  };
  return text
    .replace(/\s/g, '')
    .replace(/[\u2010-\u2015]/g, '-')
    .split(',')
    .map((item) => {
      const [first = '', second, ...more] = item.split('-');
      if (!item || more.length > 0) refuse();
      const from = placeOf(first, 1);
      return {
        from,
        to:
          second === undefined
            ? from && { number: from.number }
            : placeOf(second, from?.number ?? 1),
      };
    });
}

export function wholeTracks(disc: Disc): Portion[] {
  const [first] = disc.tracks;
  const hidden =
    first && isAudio(first) && first.startLba > 0
      ? [{ number: 0, track: first, firstLba: 0, endLba: first.startLba, isWhole: true }]
      : [];
  return [
    ...hidden,
    ...disc.tracks.map((track) => ({
      number: track.number,
      track,
      firstLba: track.startLba,
      endLba: appendedEnd(disc, track),
      isWhole: true,
    })),
  ];
}

/** An end's own sector is included. An open start leaves out hidden audio, as cdparanoia does. */
export function portionsOf(disc: Disc, spans: readonly Span[]): Portion[] {
  const all = wholeTracks(disc);
  const lbaOf = ({ number, sectors }: Place, isEnd: boolean): number => {
    const portion = all.find((each) => each.number === number);
    if (!portion) {
      throw new QrtError(
        `there is no track ${number}; the disc has ${all[0]?.number} to ${all.at(-1)?.number}`,
      );
    }
    const { firstLba, endLba } = portion;
    if (sectors === undefined) return isEnd ? endLba : firstLba;
    if (firstLba + sectors < endLba) return firstLba + sectors + Number(isEnd);
    throw new QrtError(`track ${number} is only ${formatMsf(endLba - firstLba)} long`);
  };
  const portions = spans.flatMap(({ from, to }) => {
    const firstLba = from ? lbaOf(from, false) : (disc.tracks[0]?.startLba ?? 0);
    const endLba = to ? lbaOf(to, true) : Infinity;
    if (endLba <= firstLba) throw new UsageError('the span ends before it starts');
    return all.flatMap((whole): Portion[] => {
      const part = {
        firstLba: Math.max(firstLba, whole.firstLba),
        endLba: Math.min(endLba, whole.endLba),
      };
      const isWhole = part.firstLba === whole.firstLba && part.endLba === whole.endLba;
      return part.firstLba < part.endLba ? [{ ...whole, ...part, isWhole }] : [];
    });
  });
  if (new Set(portions.map(({ number }) => number)).size < portions.length) {
    throw new UsageError('the span names a track twice');
  }
  return portions.sort((a, b) => a.firstLba - b.firstLba);
}
