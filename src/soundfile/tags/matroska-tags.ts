/** Matroska's tags. mediabunny keeps only the first value of each, and none of a track's. */
import type { ByteSource } from '../base/byte-source.ts';
import type { Extra, TagEntry } from '../base/metadata.ts';
import { mergeTaggings, type Tagging, taggingOf, uncopied } from '../base/tagging.ts';
import { MAX_WHOLE_TAG_BYTES } from './id3.ts';
import { beforeNul } from './legacy-text.ts';
import { pictureOf } from './pictures.ts';
import { nameTable, tagNameOf } from './tag-names.ts';

const ID = {
  segment: 0x18538067,
  seekHead: 0x114d9b74,
  seekPosition: 0x53ac,
  cluster: 0x1f43b675,
  info: 0x1549a966,
  title: 0x7ba9,
  tracks: 0x1654ae6b,
  trackNumber: 0xd7,
  trackName: 0x536e,
  language: 0x22b59c,
  ietfLanguage: 0x22b59d,
  tags: 0x1254c367,
  targets: 0x63c0,
  level: 0x68ca,
  trackUid: 0x63c5,
  chapterUid: 0x63c4,
  simpleTag: 0x67c8,
  name: 0x45a3,
  text: 0x4487,
  attachments: 0x1941a469,
  fileName: 0x466e,
  mediaType: 0x4660,
  fileData: 0x465c,
  chapters: 0x1043a770,
} as const;
const MAX_ELEMENTS = 10_000;
const SONG_LEVEL = 30;
const UNDETERMINED = 'und';
const NAMES = nameTable(`part_number track  total_parts tracktotal  date_released date
  date_recorded date`);
/** What an album's tags are called, where its song has its own. */
const ALBUM_NAMES = nameTable('title album  artist albumartist  track disc');
/** Muxers count these for each track. */
const STATISTICS = /^(duration|bps|number_of_(frames|bytes)|_statistics_.*)$/;

interface Element {
  readonly id: number;
  readonly offset: number;
  readonly endOffset: number;
}

function* elementsIn(source: ByteSource, parent: Omit<Element, 'id'>): Generator<Element> {
  const widthOf = (byte = 0): number => Math.clz32(byte) - 23;
  for (let at = parent.offset, count = 0; at < parent.endOffset && count < MAX_ELEMENTS; count++) {
    const head = source.read(at, 12);
    const idBytes = widthOf(head[0]);
    const sizeBytes = widthOf(head[idBytes]);
    if (idBytes > 4 || sizeBytes > 8 || idBytes + sizeBytes > head.length) return;
    const size = head
      .subarray(idBytes + 1, idBytes + sizeBytes)
      .reduce((sum, byte) => sum * 256 + byte, head.readUInt8(idBytes) & (0xff >> sizeBytes));
    const offset = at + idBytes + sizeBytes;
    at =
      size === 2 ** (7 * sizeBytes) - 1
        ? parent.endOffset
        : Math.min(parent.endOffset, offset + size);
    yield { id: head.readUIntBE(0, idBytes), offset, endOffset: at };
  }
}

class TagReader {
  constructor(private readonly source: ByteSource) {}

  children(parent: Element | undefined, id?: number): Element[] {
    const all = parent ? [...elementsIn(this.source, parent)] : [];
    return all.filter((child) => id === undefined || child.id === id);
  }

  bytes(parent: Element | undefined, id: number): Buffer {
    const { offset = 0, endOffset = 0 } = this.children(parent, id)[0] ?? {};
    return this.source.read(offset, Math.min(endOffset - offset, MAX_WHOLE_TAG_BYTES));
  }

  text(parent: Element | undefined, id: number): string {
    return beforeNul(this.bytes(parent, id)).toString();
  }

  number(parent: Element | undefined, id: number): number {
    return this.bytes(parent, id)
      .subarray(0, 8)
      .reduce((sum, byte) => sum * 256 + byte, 0);
  }

  /** Those before the audio, and those that the seek heads point to. */
  sections(): Element[] {
    const [segment] = this.children({ id: 0, offset: 0, endOffset: this.source.size }, ID.segment);
    if (!segment) return [];
    const found = new Map<number, Element>();
    for (const section of elementsIn(this.source, segment)) {
      if (section.id === ID.cluster) break;
      found.set(section.offset, section);
    }
    for (const head of found.values()) {
      for (const seek of head.id === ID.seekHead ? this.children(head) : []) {
        const offset = segment.offset + this.number(seek, ID.seekPosition);
        const [section] = elementsIn(this.source, { ...segment, offset });
        if (section && found.size < MAX_ELEMENTS) found.set(section.offset, section);
      }
    }
    return [...found.values()];
  }

  attachment(file: Element): Extra {
    const mediaType = this.text(file, ID.mediaType);
    return mediaType.startsWith('image/')
      ? pictureOf(this.bytes(file, ID.fileData), { mediaType })
      : uncopied(`attached ${this.text(file, ID.fileName)}`);
  }
}

/** A track's name is the title, unless the file has another. */
function trackTagging(reader: TagReader, track: Element | undefined, title?: string): Tagging {
  const name = reader.text(track, ID.trackName).trim();
  const language = reader.text(track, ID.ietfLanguage) || reader.text(track, ID.language);
  return taggingOf([
    [title && title !== name ? 'trackname' : 'title', name],
    ['language', language === UNDETERMINED ? '' : language],
  ]);
}

/** With `trackNumber`, has that track's name and language too. */
export function matroskaTagging(source: ByteSource, trackNumber?: number): Tagging {
  const reader = new TagReader(source);
  const sections = reader.sections();
  const all = (id: number): Element[] => sections.filter((section) => section.id === id);
  const contents = (id: number): Element[] => all(id).flatMap((each) => reader.children(each));
  const [ofTracks, ofAlbum, ofSong]: [TagEntry[], TagEntry[], TagEntry[]] = [[], [], []];
  for (const tag of contents(ID.tags)) {
    const [targets] = reader.children(tag, ID.targets);
    if (reader.number(targets, ID.chapterUid)) continue;
    const isSong = reader.number(targets, ID.level) === SONG_LEVEL;
    const entries = isSong ? ofSong : reader.number(targets, ID.trackUid) ? ofTracks : ofAlbum;
    for (const simple of reader.children(tag, ID.simpleTag)) {
      const key = tagNameOf(reader.text(simple, ID.name));
      if (!STATISTICS.test(key))
        entries.push([NAMES.get(key) ?? key, reader.text(simple, ID.text)]);
    }
  }
  const extras = [
    ...contents(ID.attachments)
      .filter((file) => reader.children(file, ID.fileData).length > 0)
      .map((file) => reader.attachment(file)),
    ...all(ID.chapters).map(() => uncopied('chapters')),
  ];
  const albumNames = ofSong.length > 0 ? ALBUM_NAMES : undefined;
  const ofFile = mergeTaggings(
    taggingOf(ofTracks, extras),
    taggingOf([['title', reader.text(all(ID.info)[0], ID.title)]]),
    taggingOf(ofAlbum.map(([name, text]) => [albumNames?.get(name) ?? name, text])),
    taggingOf(ofSong),
  );
  const track = contents(ID.tracks).find(
    (each) => reader.number(each, ID.trackNumber) === trackNumber,
  );
  return mergeTaggings(trackTagging(reader, track, ofFile.tags.title), ofFile);
}
