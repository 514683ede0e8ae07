/** Nero's images: the sectors, then chunks that describe them, then where those chunks start. */
import { ByteSource, FormatError } from '../../soundfile/base/byte-source.ts';
import { FieldReader } from '../../soundfile/base/fields.ts';
import { QrtError } from '../../system/errors.ts';
import { CLOCK_SECTORS, FIRST_PREGAP_SECTORS, fromBcd, lbaOf, SECTOR_BYTES } from '../address.ts';
import { FORM_BYTES, type SectorForm } from '../data-sector.ts';
import {
  fromControl,
  isCatalog,
  isIsrc,
  MAX_TRACKS,
  type Track,
  type TrackMode,
  tidyCode,
} from '../disc.ts';
import { decodeCdText } from '../text/decode.ts';
import { type DiscImage, ExtentList, type Media, type Storage, storageOf } from './disc-image.ts';
import { openMedia } from './media.ts';

const MAX_FOOTER_BYTES = 1 << 20;

const MODES: Readonly<Record<number, [TrackMode, SectorForm, extraBytes?: number]>> = {
  0: ['mode1', 'mode1'],
  2: ['mode2', 'form1'],
  3: ['mode2', 'mode2'],
  5: ['mode1', 'raw'],
  6: ['mode2', 'raw'],
  7: ['audio', 'raw'],
  15: ['mode1', 'raw', 96],
  16: ['audio', 'raw', 96],
  17: ['mode2', 'raw', 96],
};

interface Cue {
  readonly control: number;
  readonly track: number;
  readonly index: number;
  readonly lba: number;
}

function modeOf(code: number): [TrackMode, Storage] {
  const [mode, form, extraBytes] = MODES[code] ?? [];
  if (!mode || !form) throw new FormatError(`it has a track of the unknown mode ${code}`);
  return [mode, storageOf(form, extraBytes)];
}

function readFooter(path: string): FieldReader {
  const source = new ByteSource(path);
  try {
    const tail = source.read(Math.max(0, source.size - 12), 12);
    const isWide = tail.toString('latin1', 0, 4) === 'NER5';
    if (tail.length < 12 || (!isWide && tail.toString('latin1', 4, 8) !== 'NERO')) {
      throw new FormatError('it is not a Nero image, or its end is cut off');
    }
    const offset = isWide ? Number(tail.readBigUInt64BE(4)) : tail.readUInt32BE(8);
    return new FieldReader(source.read(offset, MAX_FOOTER_BYTES), true, 'description');
  } finally {
    source.close();
  }
}

class NrgLayout {
  readonly list = new ExtentList();
  readonly tracks: Track[] = [];
  catalog: string | undefined;
  private cues: Cue[] = [];
  private session = 0;

  constructor(private readonly media: Media) {}

  readCues(fields: FieldReader, hasLbas: boolean): void {
    this.cues = fields.repeat(fields.remaining >> 3, () => {
      const [control = 0, track = 0, index = 0] = fields.bytes(4);
      const lba = hasLbas ? fields.signed(4) : lbaOf(fields.bytes(4).subarray(1));
      return { control: control >> 4, track: fromBcd(track), index: fromBcd(index), lba };
    });
  }

  readDiscAtOnce(fields: FieldReader, width: 4 | 8): void {
    this.session++;
    fields.bytes(4);
    const catalog = tidyCode(fields.ascii(13));
    if (catalog && isCatalog(catalog)) this.catalog = catalog;
    fields.bytes(3);
    for (let number = fields.unsigned(1), last = fields.unsigned(1); number <= last; number++) {
      const [isrc, strideBytes] = [tidyCode(fields.ascii(12)), fields.unsigned(2)];
      const [mode, usual] = modeOf(fields.bytes(4).readUInt8());
      if (strideBytes < FORM_BYTES[usual.form])
        throw new FormatError(`track ${number}'s sectors are too small`);
      const storage = strideBytes === SECTOR_BYTES ? storageOf('raw') : { ...usual, strideBytes };
      const [gap = 0, start = 0, end = 0] = fields.repeat(3, () => fields.unsigned(width));
      const [first, ...later] = this.cues.filter((cue) => cue.track === number && cue.index > 0);
      if (!first) throw new FormatError(`track ${number} has no start`);
      // A session's own two-second pregap is stored too, but is no part of our disc.
      const gapSectors = Math.floor((start - gap) / strideBytes);
      const isOpening = this.tracks.at(-1)?.session !== this.session;
      const pregapSectors = Math.max(0, gapSectors - (isOpening ? FIRST_PREGAP_SECTORS : 0));
      const track = {
        ...fromControl(first.control),
        number,
        mode,
        isrc: isrc && isIsrc(isrc) ? isrc : undefined,
      };
      const places = { startLba: first.lba, indexLbas: later.map(({ lba }) => lba) };
      this.add({ ...track, ...places }, pregapSectors, start, end, storage);
    }
  }

  readTrackAtOnce(fields: FieldReader, width: 4 | 8): void {
    this.session++;
    while (fields.remaining > 0) {
      const [start, byteCount] = [fields.unsigned(width), fields.unsigned(width)];
      const [mode, storage] = modeOf(fields.unsigned(4));
      const statedLba = fields.unsigned(4);
      fields.bytes(width);
      const startLba = Math.max(
        statedLba,
        this.list.lba + (this.tracks.length > 0 ? FIRST_PREGAP_SECTORS : 0),
      );
      const track = {
        ...fromControl(0),
        number: this.tracks.length + 1,
        mode,
        startLba,
        indexLbas: [],
      };
      this.add(track, 0, start, start + byteCount, storage);
    }
  }

  private add(
    track: Omit<Track, 'session' | 'pregapLba' | 'endLba'>,
    pregapSectors: number,
    start: number,
    end: number,
    storage: Storage,
  ): void {
    const { list, session, media } = this;
    const { number, startLba, mode } = track;
    const offset = start - pregapSectors * storage.strideBytes;
    const skipped = startLba - pregapSectors - list.lba;
    const isInOrder = skipped >= 0 && start < end && number > (this.tracks.at(-1)?.number ?? 0);
    if (!isInOrder || end > media.byteCount || number > MAX_TRACKS || startLba > CLOCK_SECTORS) {
      throw new FormatError(`the place of track ${number} is impossible`);
    }
    const isNewSession = (this.tracks.at(-1)?.session ?? session) !== session;
    const pregapLba = list.lba + (isNewSession ? skipped : 0);
    list.skipSectors(skipped);
    list.add(media, offset, end - offset, storage, mode === 'audio');
    this.tracks.push({ ...track, session, pregapLba, endLba: list.lba });
  }
}

export async function readNrg(path: string): Promise<DiscImage> {
  const warnings: string[] = [];
  const media = await openMedia(path, 'littleEndian', warnings);
  if (media.failure) throw new QrtError(media.failure);
  try {
    const layout = new NrgLayout(media);
    let packs: Buffer = Buffer.alloc(0);
    for (const footer = readFooter(media.path); ; ) {
      const id = footer.ascii(4);
      if (id === 'END!') break;
      const fields = new FieldReader(footer.bytes(footer.unsigned(4)), true, `${id} chunk`);
      if (id === 'CUEX' || id === 'CUES') layout.readCues(fields, id === 'CUEX');
      if (id === 'DAOX' || id === 'DAOI') layout.readDiscAtOnce(fields, id === 'DAOX' ? 8 : 4);
      if (id === 'ETN2' || id === 'ETNF') layout.readTrackAtOnce(fields, id === 'ETN2' ? 8 : 4);
      if (id === 'CDTX') packs = fields.buffer;
    }
    const { tracks, catalog, list } = layout;
    if (tracks.length === 0) throw new FormatError('it has no tracks');
    return {
      disc: { tracks, catalog, text: decodeCdText(packs, warnings) },
      extents: list.extents,
      warnings,
    };
  } catch (error) {
    throw error instanceof FormatError
      ? new QrtError(`cannot read ${path}: ${error.message}`)
      : error;
  }
}
