// Soundfiles, and the cue sheets inside them. Each target takes a source of choices.
import { closeSync, ftruncateSync, openSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { parseMix, renderSamples } from '../../src/index.ts';
import { BLOCK_FRAMES, shapeOf } from '../../src/soundfile/base/block-grid.ts';
import { ByteSource } from '../../src/soundfile/base/byte-source.ts';
import { checkLimits } from '../../src/soundfile/base/header.ts';
import { BlockReader } from '../../src/soundfile/decoding/block-reader.ts';
import { readHeader } from '../../src/soundfile/formats/identify.ts';
import { identityFrom } from '../../src/system/file-stamp.ts';
import { readEnds } from './disc-targets.js';
import { damageBytes, damageText, pick } from './mutations.js';
import { makeSounds, SHEET, withSheetBlock, withSheetText } from './sound-seeds.js';

/** Starting a codec costs many times what reading a header does, and starting a worker more still. */
const ONE_DECODED_IN = 50;
const ONE_MIXED_IN = 1000;

/** Emptying a file first would make some file systems flush it. */
function overwrite(path, bytes) {
  const descriptor = openSync(path, 'r+');
  writeSync(descriptor, bytes);
  ftruncateSync(descriptor, bytes.length);
  closeSync(descriptor);
  return path;
}

async function audioOf(path) {
  const source = new ByteSource(path);
  const { audio } = await readHeader(source).finally(() => source.close());
  (audio.parts ?? [audio]).forEach(checkLimits);
  const counts = audio.parts?.map((part) => part.frameCount) ?? [audio.dataBytes];
  if (!counts.every((count) => Number.isInteger(count) && count >= 0))
    throw new Error(`its length is ${counts}`);
  return audio;
}

/** The first block and the last, in this thread and with no cache. */
async function decodeEnds(path, audio) {
  const { frameCount, rate } = shapeOf(audio);
  if (frameCount === 0 || frameCount > 86_400 * rate) return;
  const reader = new BlockReader({ path, audio, identity: identityFrom(statSync(path)) });
  try {
    for (const block of new Set([0, Math.ceil(frameCount / BLOCK_FRAMES) - 1]))
      await reader.read(block);
  } finally {
    reader.close();
  }
}

export async function expectFiniteMix(script, folder) {
  const mix = await parseMix(script, { folder });
  const { samples } = await renderSamples(mix, { to: 0.1, measure: true, threads: 1 });
  if (!samples.every(Number.isFinite)) throw new Error('the mix is not finite');
}

export function makeSoundTargets(folder, put) {
  const sounds = makeSounds(join(folder, 'short.wav'));
  const [path, flacPath] = [put('damaged', ''), put('damaged.flac', '')];
  const damaging = (start, oneDecodedIn) => {
    const names = Object.keys(sounds).filter((name) => name.startsWith(start));
    return async (choose) => {
      overwrite(path, damageBytes(sounds[pick(choose, names)], choose));
      if (choose(ONE_MIXED_IN) === 0)
        return expectFiniteMix('sound(1, "damaged")\nplaynote(snd=1)', folder);
      const audio = await audioOf(path);
      if (audio.parts && choose(oneDecodedIn) === 0) await decodeEnds(path, audio);
    };
  };
  const withSheet = (choose) =>
    choose(2)
      ? withSheetText(sounds.flac, damageText(SHEET, choose))
      : withSheetBlock(sounds.flac, (tracks) => damageBytes(tracks, choose));
  return {
    sounds,
    targets: {
      soundfile: damaging('', ONE_DECODED_IN),
      ...(sounds.flac && {
        decoding: damaging('', 1),
        flac: damaging('flac', 1),
        embedded: (choose) => readEnds(overwrite(flacPath, withSheet(choose))),
      }),
    },
  };
}
