import { withFrameFile, writeSoundfile } from '../../soundfile/write-soundfile.ts';
import { convert } from '../convert/convert.ts';

/** As `writeSoundfile` for CD audio, but by way of the mixer where a codec lacks its rate. */
export const writeRipped: typeof writeSoundfile<void> = (path, output, audio, fill, encoding) => {
  const { rate, bitrate, metadata } = audio;
  if (!output.codec || output.codec.nearestRate(rate) === rate) {
    return writeSoundfile(path, output, audio, fill, encoding);
  }
  return withFrameFile(path, async (frames) => {
    await fill(frames, { signal: encoding?.signal });
    const raw = `s16le,${rate},2`;
    const tags = { ...metadata.tags, ...metadata.tagValues };
    await convert(frames.path, path, { ...encoding, raw, bitrate, tags });
  });
};
