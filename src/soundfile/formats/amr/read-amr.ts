/** AMR files (RFC 4867), as phones record speech: a line of text, and then frames. */
import type { ByteSource } from '../../base/byte-source.ts';
import { CUT_SHORT, type Header, unsupportedCodec } from '../../base/header.ts';
import { NO_METADATA } from '../../base/metadata.ts';
import { ScanWindow } from '../../base/scan-window.ts';
import type { Part } from '../../base/seekable-audio.ts';
import { AMR_BANDS, AMR_FRAMES_A_SECOND, type AmrBand, amrFrameBytes } from '../../codecs/amr.ts';
import { type Landmarks, noLandmarks, noteLandmark } from '../../codecs/landmarks.ts';
import { afterId3, leadingTags } from '../../tags/id3.ts';

export interface AmrIndex {
  readonly band: AmrBand;
  readonly landmarks: Landmarks;
}

const BANDS = Object.keys(AMR_BANDS) as AmrBand[];

export function readAmr(source: ByteSource): Header {
  const window = new ScanWindow(source);
  const bandAt = (offset: number): AmrBand | undefined =>
    BANDS.find((band) => source.ascii(offset, 9).startsWith(AMR_BANDS[band].magic));
  const parts: Part<AmrIndex>[] = [];
  const warnings: string[] = [];
  let offset = afterId3(source);
  for (let band = bandAt(offset); band; band = bandAt(offset)) {
    const { rate, magic } = AMR_BANDS[band];
    const landmarks = noLandmarks();
    let frameCount = 0;
    for (offset += magic.length; offset < source.size; frameCount += rate / AMR_FRAMES_A_SECOND) {
      const at = window.moveTo(offset, 1);
      const firstByte = window.bytes[at] ?? 0;
      if (firstByte === magic.charCodeAt(0) && bandAt(offset)) break;
      noteLandmark(landmarks, offset, frameCount, false);
      offset += amrFrameBytes(band, firstByte);
      if (offset > source.size) break;
    }
    parts.push({ decoder: 'amr', rate, channelCount: 1, frameCount, index: { band, landmarks } });
  }
  if (!parts[0]) throw unsupportedCodec('AMR with several channels');
  if (offset > source.size) warnings.push(CUT_SHORT);
  const audio = { name: AMR_BANDS[parts[0].index.band].name, parts };
  const metadata = { ...NO_METADATA, tags: leadingTags(source, warnings) };
  return { container: 'AMR', audio, metadata, warnings };
}
