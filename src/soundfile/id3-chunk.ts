import { FieldWriter, MAX_32_BITS } from './base/fields.ts';
import type { OutputFormat } from './output-format.ts';
import { id3Block } from './tags/tag-blocks.ts';

/** WAV and AIFF have no field for an ISRC, so players look for such tags in a last chunk of ID3. */
export function withId3Chunk(output: OutputFormat): OutputFormat {
  if (!/^(WAV|AIFF)/.test(output.name)) return output;
  const { bigEndian } = output;
  return {
    ...output,
    keep: (metadata) => ({ ...output.keep(metadata), tags: metadata.tags }),
    wrap(audio, dataBytes) {
      // Beside an INFO list, ffmpeg ignores the chunk.
      const plain = output.wrap({ ...audio, metadata: { ...audio.metadata, tags: {} } }, dataBytes);
      const tag = new FieldWriter(bigEndian).bytes(id3Block(audio.metadata.tags));
      const chunk = new FieldWriter(bigEndian).chunk(bigEndian ? 'ID3 ' : 'id3 ', tag).toBuffer();
      const header = Uint8Array.from(plain.header);
      const view = new DataView(header.buffer);
      const size = view.getUint32(4, !bigEndian) + chunk.length;
      if (size >= MAX_32_BITS) {
        return output.wrap({ ...audio, metadata: output.keep(audio.metadata) }, dataBytes);
      }
      view.setUint32(4, size, !bigEndian);
      return { header, trailer: Buffer.concat([plain.trailer, chunk]) };
    },
  };
}
