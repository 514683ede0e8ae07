/**
 * Vorbis, Opus and FLAC in Ogg. The pages are walked here because mediabunny reads only the first
 * link of a chain, and no FLAC.
 */

import { shapeOf } from '../../base/block-grid.ts';
import { type ByteSource, FormatError } from '../../base/byte-source.ts';
import {
  CUT_SHORT,
  checkStream,
  DAMAGED,
  type Header,
  unsupportedCodec,
} from '../../base/header.ts';
import { NO_METADATA, orWarn } from '../../base/metadata.ts';
import { ScanWindow } from '../../base/scan-window.ts';
import { afterId3, leadingTags } from '../../tags/id3.ts';
import { readVorbisComments } from '../../tags/vorbis-comments.ts';
import { Link } from './link.ts';
import { isKnownCodec, readCodec } from './mappings.ts';
import { type Page, pagesFrom } from './pages.ts';

/** Video, subtitles and indexes. */
const SOUNDLESS = /^(.theora|.daala|fishead|.kate|BBCD|OVP80|CMML|.video)/s;

function firstPacketStart({ bytes }: Page): string {
  const body = 27 + (bytes[26] as number);
  return bytes.toString('latin1', body, body + 8);
}

/** A link's streams all start before any goes on. Without `wanted`, the first readable is taken. */
function linksOf(source: ByteSource, wanted: number | undefined, warnings: Set<string>) {
  const links: Link[] = [];
  const faults: FormatError[] = [];
  const headerWindow = new ScanWindow(source);
  let link: Link | undefined;
  let fault: FormatError | undefined;
  let [isStarting, isCut] = [false, false];
  let [place, stream, streamCount] = [0, 0, 0];
  for (const page of pagesFrom(new ScanWindow(source), afterId3(source))) {
    if (!page.isWhole) {
      isCut ||= page.serial === link?.serial;
    } else if (page.isFirst) {
      if (!isStarting || page.serial === link?.serial) {
        link = fault = undefined;
        place = 0;
      }
      if (isCut) warnings.add(CUT_SHORT);
      isStarting = true;
      const start = firstPacketStart(page);
      if (SOUNDLESS.test(start)) continue;
      streamCount = Math.max(streamCount, ++place);
      if (link || place !== (wanted ?? place)) continue;
      try {
        if (!isKnownCodec(start)) {
          throw unsupportedCodec(`Ogg ${/[a-z]+/i.exec(start)?.[0] ?? 'of an unknown kind'}`);
        }
        const { codec, lastHeaderOffset } = readCodec(headerWindow, page.offset, page.serial);
        link = new Link(codec, page.offset, page.serial, lastHeaderOffset);
        links.push(link);
        stream ||= place;
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        fault ??= error;
      }
    } else {
      if (isStarting && wanted && place > 0)
        fault ??= new FormatError(`it has no stream ${wanted}`);
      if (isStarting && !link && fault) faults.push(fault);
      isStarting = false;
      if (page.serial !== link?.serial) continue;
      link.add(page);
      isCut = false;
    }
  }
  if (streamCount > 0) checkStream(wanted, streamCount);
  if (links.length === 0) throw faults[0] ?? fault ?? new FormatError('it has no audio');
  for (const { message } of faults) warnings.add(`a part of it is left out: ${message}`);
  if (isCut) warnings.add(CUT_SHORT);
  return { links, stream, streamCount };
}

export function readOgg(source: ByteSource, stream?: number): Header {
  const found = new Set<string>();
  const { links, ...streams } = linksOf(source, stream, found);
  const parts = links.map((link) => {
    const { part, warnings } = link.finish();
    for (const warning of link.hasHole ? [DAMAGED] : warnings) found.add(warning);
    return part;
  });
  const warnings = [...found];
  const codecs = links.map(({ codec }) => codec);
  const audio = {
    name: [...new Set(codecs.map(({ name }) => name))].join(' and '),
    bits: codecs.every(({ bits }) => bits)
      ? codecs.reduce((most, { bits = 0 }) => Math.max(most, bits), 0)
      : undefined,
    parts: parts.filter(({ frameCount }) => frameCount > 0),
  };
  const comments = codecs[0]?.comments;
  const tags = {
    ...leadingTags(source, warnings),
    ...orWarn(warnings, () => comments && readVorbisComments(comments)),
  };
  const { channelCount } = shapeOf(audio);
  const channelMask = codecs.find((codec) => codec.channelCount === channelCount)?.channelMask;
  return {
    container: 'Ogg',
    audio,
    metadata: { ...NO_METADATA, tags, channelMask },
    warnings,
    ...streams,
  };
}
