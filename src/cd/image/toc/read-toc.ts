/** cdrdao's toc files. Raw audio in them is big-endian, and an INDEX counts from index 1. */
import { FRAME_BYTES, formatMsf, SECTOR_BYTES } from '../../address.ts';
import type { SectorForm } from '../../data-sector.ts';
import { MAX_TRACKS, NO_FLAGS, type Track, type TrackMode } from '../../disc.ts';
import { SUBCHANNEL_BYTES } from '../../subchannel.ts';
import { type DiscImage, ExtentList, type Storage, storageOf } from '../disc-image.ts';
import { readCatalog, readIsrc } from '../layout-text.ts';
import type { LayoutContext } from '../media.ts';
import { TocText } from './toc-text.ts';
import { Tokens } from './tokens.ts';

const MODES = {
  AUDIO: ['audio', 'raw'],
  MODE1: ['mode1', 'mode1'],
  MODE1_RAW: ['mode1', 'raw'],
  MODE2: ['mode2', 'mode2'],
  MODE2_FORM1: ['mode2', 'form1'],
  MODE2_FORM2: ['mode2', 'form2'],
  MODE2_FORM_MIX: ['mode2', 'mode2'],
  MODE2_RAW: ['mode2', 'raw'],
} as const satisfies Record<string, [TrackMode, SectorForm]>;
const MODE_NAMES = Object.keys(MODES) as (keyof typeof MODES)[];

class TocReader {
  readonly list = new ExtentList();
  readonly text = new TocText();

  constructor(
    private readonly tokens: Tokens,
    private readonly context: LayoutContext,
  ) {}

  async readTrack(number: number): Promise<Track> {
    const { tokens, list } = this;
    const fail = tokens.failHere;
    if (number > MAX_TRACKS) fail(`the limit is ${MAX_TRACKS} tracks`);
    const [mode, form] = MODES[tokens.take(...MODE_NAMES) ?? tokens.expected('a mode, as AUDIO')];
    const storage = storageOf(form, tokens.take('RW', 'RW_RAW') ? SUBCHANNEL_BYTES : 0);
    const flags = { ...NO_FLAGS };
    const pregapLba = list.lba;
    let startLba = pregapLba;
    let isrc: string | undefined;
    const indices: number[] = [];

    while (tokens.next && tokens.next !== 'TRACK') {
      if (tokens.take('NO'))
        flags[tokens.need('COPY', 'PRE_EMPHASIS') === 'COPY' ? 'copy' : 'preemphasis'] = false;
      else if (tokens.take('COPY')) flags.copy = true;
      else if (tokens.take('PRE_EMPHASIS')) flags.preemphasis = true;
      else if (tokens.take('TWO_CHANNEL_AUDIO')) flags.fourChannel = false;
      else if (tokens.take('FOUR_CHANNEL_AUDIO')) flags.fourChannel = true;
      else if (tokens.take('ISRC')) isrc = readIsrc(tokens.string(), tokens.failHere);
      else if (tokens.take('CD_TEXT')) this.text.read(tokens, number);
      else if (tokens.take('INDEX')) indices.push(tokens.sectors());
      else if (tokens.take('START'))
        startLba = tokens.hasAmount ? pregapLba + tokens.sectors() : list.lba;
      else if (tokens.take('PREGAP')) {
        list.skipSectors(tokens.sectors());
        startLba = list.lba;
      } else await this.readContent(mode, storage);
    }
    list.skipSectors(0);
    if (startLba >= list.lba) fail(`track ${number} has nothing after its start`);
    const indexLbas = indices.map((sectors) => startLba + sectors);
    return {
      number,
      session: 1,
      mode,
      ...flags,
      isrc,
      pregapLba,
      startLba,
      indexLbas,
      endLba: list.lba,
    };
  }

  private async readContent(mode: TrackMode, storage: Storage): Promise<void> {
    const { tokens, list } = this;
    const { strideBytes } = storage;
    const word =
      tokens.take('SILENCE', 'ZERO', 'FILE', 'AUDIOFILE', 'DATAFILE') ??
      tokens.expected('FILE, START, TRACK or the like');
    const unitBytes = word === 'DATAFILE' || mode !== 'audio' ? 1 : FRAME_BYTES;
    if (word === 'SILENCE' || word === 'ZERO') {
      tokens.take(...MODE_NAMES);
      tokens.take('RW', 'RW_RAW');
      const byteCount = tokens.amount(strideBytes, unitBytes);
      if (strideBytes === SECTOR_BYTES) list.skipBytes(byteCount);
      else list.skipSectors(Math.ceil(byteCount / strideBytes));
      return;
    }
    const written = tokens.string().replace(/\\(["\\])/g, '$1');
    const isSoundfile = /\.(wav|aiff?|flac|mp3|ogg)$/i.test(written);
    const order = tokens.take('SWAP') ? 'littleEndian' : 'bigEndian';
    const media = await this.context.open(written, isSoundfile ? 'soundfile' : order);
    // cdrdao counts this offset from the very start of a WAV file, so it is only for raw ones.
    const skipped = tokens.take('#') ? tokens.number() : 0;
    const start = word === 'DATAFILE' ? 0 : tokens.amount(strideBytes, unitBytes);
    const offset = start + (isSoundfile ? 0 : skipped);
    const stated = tokens.hasAmount ? tokens.amount(strideBytes, unitBytes) : 0;
    const byteCount = stated || media.byteCount - offset;
    if (media.failure && !stated) tokens.failHere(media.failure);
    if (!media.failure && (byteCount <= 0 || offset + byteCount >= media.byteCount + strideBytes)) {
      const length = formatMsf(Math.floor(media.byteCount / strideBytes));
      tokens.failHere(`this reaches past the end of ${written} (${length})`);
    }
    list.add(media, offset, byteCount, storage, mode === 'audio');
  }
}

export async function readToc(text: string, context: LayoutContext): Promise<DiscImage> {
  const tokens = new Tokens(text, context.name);
  const reader = new TocReader(tokens, context);
  let catalog: string | undefined;
  let firstNumber = 1;
  while (tokens.next !== 'TRACK') {
    if (tokens.take('CATALOG')) catalog = readCatalog(tokens.string(), tokens.failHere);
    else if (tokens.take('CD_TEXT')) reader.text.read(tokens, 0);
    else if (tokens.take('FIRST_TRACK_NO')) firstNumber = tokens.number() || 1;
    else if (!tokens.take('CD_DA', 'CD_ROM', 'CD_ROM_XA', 'CD_I')) tokens.expected('TRACK');
  }
  const tracks: Track[] = [];
  while (tokens.take('TRACK')) tracks.push(await reader.readTrack(firstNumber + tracks.length));
  const disc = { tracks, catalog, text: reader.text.finish() };
  return { disc, extents: reader.list.extents, warnings: context.warnings };
}
