/** Turns a cue sheet's times, which count within files, into places on a disc. */
import { readFileBounded } from '../../../system/text-file.ts';
import { formatMsf } from '../../address.ts';
import {
  isAudio,
  type TextBlock,
  type TextField,
  type TextFields,
  type Track,
  textBlocksOf,
} from '../../disc.ts';
import { FIRST_SESSION_GAP_SECTORS, LATER_SESSION_GAP_SECTORS } from '../../sessions.ts';
import { fitText } from '../../text/charset.ts';
import { decodeCdText } from '../../text/decode.ts';
import { type DiscImage, ExtentList } from '../disc-image.ts';
import { failAt } from '../layout-text.ts';
import type { LayoutContext } from '../media.ts';
import { type CueSheet, type CueTrack, parseCue } from './parse-cue.ts';
import { spellForCue } from './write-cue.ts';

interface Places {
  readonly pregapLba: number;
  readonly lbas: number[];
  endLba: number;
}

class CueLayout {
  readonly list = new ExtentList();
  readonly places = new Map<CueTrack, Places>();
  current: CueTrack | undefined;

  begin(track: CueTrack): void {
    const previous = this.current;
    this.end();
    if (previous && previous.session !== track.session) {
      this.list.skipSectors(
        previous.session === 1 ? FIRST_SESSION_GAP_SECTORS : LATER_SESSION_GAP_SECTORS,
      );
    }
    this.places.set(track, { pregapLba: this.list.lba, lbas: [], endLba: 0 });
    this.list.skipSectors(track.silenceBefore);
    this.current = track;
  }

  end(): void {
    const places = this.current && this.places.get(this.current);
    this.list.skipSectors(this.current?.silenceAfter ?? 0);
    if (places) places.endLba = this.list.lba;
  }
}

async function layOut(sheet: CueSheet, context: LayoutContext): Promise<CueLayout> {
  const layout = new CueLayout();
  const { list } = layout;
  // Whatever lies before the first index of all is hidden in the first track's pregap.
  layout.begin(sheet.tracks[0] as CueTrack);
  for (const { line, written, kind, marks } of sheet.files) {
    const media = await context.open(written, kind, sheet.files.length === 1);
    if (media.failure) failAt(context.name, line)(media.failure);
    let [offset, sector] = [0, 0];
    const addBytes = (byteCount: number, track: CueTrack): void => {
      list.add(media, offset, byteCount, track.storage, isAudio(track));
      offset += byteCount;
    };
    for (const mark of marks) {
      const owner = layout.current ?? mark.track;
      addBytes((mark.sector - sector) * owner.storage.strideBytes, owner);
      sector = mark.sector;
      if (offset > media.byteCount && isAudio(mark.track)) {
        const length = formatMsf(Math.floor(media.byteCount / owner.storage.strideBytes));
        failAt(
          context.name,
          mark.line,
        )(`${formatMsf(sector)} is past the end of ${written} (${length})`);
      }
      if (mark.track !== owner) layout.begin(mark.track);
      if (mark.index > 0) layout.places.get(mark.track)?.lbas.push(list.lba);
    }
    addBytes(Math.max(0, media.byteCount - offset), layout.current as CueTrack);
    list.skipSectors(0);
  }
  layout.end();
  return layout;
}

/** A text file holds more than a sheet can, but an edit to the sheet must still count. */
async function textOfSheet(sheet: CueSheet, context: LayoutContext): Promise<TextBlock[]> {
  const { textFile, tracks } = sheet;
  const media = textFile ? await context.open(textFile, 'littleEndian') : undefined;
  if (media?.failure) context.warnings.push(`${context.name}: ${media.failure}`);
  const packs =
    media && !media.failure ? await readFileBounded(media.path, 1 << 20) : Buffer.alloc(0);
  const [first, ...others] = decodeCdText(packs, context.warnings);
  const merged = [{ number: 0, text: sheet.text }, ...tracks].map(
    ({ number, text }): [number, TextFields] => {
      const exact = first?.fields[number] ?? {};
      const edits = Object.entries(text).filter(([field, value]) => {
        const held = exact[field as TextField] ?? '';
        return (
          held === value ||
          !held.includes('"') ||
          spellForCue(held) !== fitText(value, false).fitted
        );
      });
      return [number, { ...exact, ...Object.fromEntries(edits) }];
    },
  );
  return [...textBlocksOf(merged, first), ...others];
}

export async function readCue(text: string, context: LayoutContext): Promise<DiscImage> {
  const sheet = parseCue(text, context);
  const marked = new Set(sheet.files.flatMap(({ marks }) => marks.map(({ track }) => track)));
  const bare = sheet.tracks.find((track) => !marked.has(track));
  if (bare) failAt(context.name, bare.line)(`track ${bare.number} has no INDEX 01`);

  const { list, places } = await layOut(sheet, context);
  const tracks = [...places].map(([track, { pregapLba, lbas, endLba }]): Track => {
    const { number, session, mode, flags, isrc, line } = track;
    const [startLba = pregapLba, ...indexLbas] = lbas;
    if (lbas.length === 0)
      context.warnings.push(`${context.name}:${line}: INDEX 00 is taken as 01`);
    return { number, session, mode, ...flags, isrc, pregapLba, startLba, indexLbas, endLba };
  });
  const { catalog, remarks, moreRemarks } = sheet;
  const disc = { tracks, catalog, remarks, moreRemarks, text: await textOfSheet(sheet, context) };
  return { disc, extents: list.extents, warnings: context.warnings };
}
