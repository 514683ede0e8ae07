import type { OutputFormat } from './output-format.ts';

/** Puts all of a WAV or AIFF file's tags in its ID3 chunk, which ffmpeg ignores beside INFO. */
export function withId3Chunk(output: OutputFormat): OutputFormat {
  return {
    ...output,
    wrap: (audio, dataBytes) => output.wrap({ ...audio, isId3Only: true }, dataBytes),
  };
}
