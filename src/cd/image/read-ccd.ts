/** CloneCD: a table of contents in INI form, raw sectors in `.img`, and subchannels in `.sub`. */
import { parse } from 'node:path';
import { QrtError } from '../../system/errors.ts';
import { readFileBounded } from '../../system/text-file.ts';
import { SECTOR_BYTES } from '../address.ts';
import { isAudio, isIsrc, type Track, tidyCode } from '../disc.ts';
import { type IndexMark, tracksOfToc, withIndices } from '../sessions.ts';
import { catalogIn, isrcIn, positionIn, Q_BYTES, SUBCHANNEL_BYTES } from '../subchannel.ts';
import { decodeCdText } from '../text/decode.ts';
import { hasGoodCrc, withCrc } from '../text/pack.ts';
import { type DiscImage, ExtentList, RAW } from './disc-image.ts';
import { failAt, linesOf } from './layout-text.ts';
import type { LayoutContext } from './media.ts';

type Section = Map<string, string>;

function parseIni(text: string, name: string): Map<string, Section> {
  const sections = new Map<string, Section>();
  const keyOf = (words: string): string => words.trim().toLowerCase().replace(/\s+/g, ' ');
  let section: Section = new Map();
  for (const line of linesOf(text).filter((each) => !each.text.startsWith(';'))) {
    const [, heading, key, value = ''] =
      /^(?:\[(.*)\]|([^=]+)=\s*(.*))$/.exec(line.text) ??
      failAt(name, line.number)('expected [Section] or Name=value');
    if (key) section.set(keyOf(key), value);
    else {
      section = new Map();
      sections.set(keyOf(heading ?? ''), section);
    }
  }
  return sections;
}

/** Here the subchannels lie one after another, P first. */
function readSubchannel(bytes: Buffer) {
  const marks: IndexMark[] = [];
  const isrcs = new Map<number, string>();
  let catalog: string | undefined;
  for (let at = Q_BYTES; at + Q_BYTES <= bytes.length; at += SUBCHANNEL_BYTES) {
    const q = bytes.subarray(at, at + Q_BYTES);
    const [position, last] = [positionIn(q), marks.at(-1)];
    const isNews = !position || position.track !== last?.track || position.index !== last.index;
    if (!isNews || !hasGoodCrc(q)) continue;
    if (position) marks.push(position);
    catalog ??= catalogIn(q);
    const isrc = isrcIn(q);
    if (isrc && last) isrcs.set(last.track, isrc);
  }
  return { marks, isrcs, catalog };
}

export async function readCcd(text: string, context: LayoutContext): Promise<DiscImage> {
  const { name, warnings } = context;
  const sections = parseIni(text, name);
  const entries = [...sections]
    .filter(([heading, entry]) => heading.startsWith('entry ') && Number(entry.get('adr')) === 1)
    .map(([, entry]) => {
      const [session = 1, control = 0, point = 0, lba = 0] = [
        'session',
        'control',
        'point',
        'plba',
      ].map((key) => Number(entry.get(key)));
      return { session, control, point, lba };
    });
  const bare = tracksOfToc(entries.filter((entry) => Object.values(entry).every(Number.isInteger)));
  if (!bare)
    throw new QrtError(`cannot read ${name}: its [Entry] sections do not make a table of contents`);
  if (Number(sections.get('disc')?.get('datatracksscrambled'))) {
    throw new QrtError(`cannot read ${name}: scrambled data tracks are not supported`);
  }

  const stem = parse(name).name;
  const media = await context.open(`${stem}.img`, 'littleEndian');
  const sub = await context.open(`${stem}.sub`, 'littleEndian');
  const heard = readSubchannel(
    sub.failure ? Buffer.alloc(0) : await readFileBounded(sub.path, 64 << 20),
  );
  const detailsOf = ({ number }: Track): Section => sections.get(`track ${number}`) ?? new Map();
  const stated = bare.flatMap((track) =>
    [...detailsOf(track)]
      .filter(([key]) => key.startsWith('index '))
      .map(([key, lba]) => ({
        track: track.number,
        index: Number(key.slice(6)),
        lba: Number.parseInt(lba, 10),
      })),
  );
  const tracks = withIndices(bare, [...stated, ...heard.marks]).map((track): Track => {
    const isrc = tidyCode(detailsOf(track).get('isrc')) ?? heard.isrcs.get(track.number);
    const mode = !isAudio(track) && detailsOf(track).get('mode') === '2' ? 'mode2' : track.mode;
    return { ...track, mode, isrc: isrc && isIsrc(isrc) ? isrc : undefined };
  });

  // The file leaves out the gaps between sessions.
  const list = new ExtentList();
  let offset = 0;
  for (const track of tracks) {
    const byteCount = (track.endLba - track.pregapLba) * SECTOR_BYTES;
    list.skipSectors(track.pregapLba - list.lba);
    list.add(media, offset, byteCount, RAW, isAudio(track));
    offset += byteCount;
  }
  if (!media.failure && offset > media.byteCount) {
    throw new QrtError(`cannot read ${name}: ${media.sourcePath} is shorter than the disc`);
  }
  const packs = [...(sections.get('cdtext') ?? [])]
    .filter(([key]) => key.startsWith('entry '))
    .map(([, hex]) =>
      withCrc(Buffer.from(hex.replace(/\s/g, '').padEnd(32, '0').slice(0, 32), 'hex')),
    );
  const catalog = tidyCode(sections.get('disc')?.get('catalog')) ?? heard.catalog;
  const disc = { tracks, catalog, text: decodeCdText(Buffer.concat(packs), warnings) };
  return { disc, extents: list.extents, warnings };
}
