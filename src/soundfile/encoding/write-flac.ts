/** Has a FLAC file's frames encoded in runs on several threads, and makes the blocks before them. */
import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import type { JobControls } from '../../system/job.ts';
import { runSideBySide } from '../../system/side-by-side.ts';
import { FormatError } from '../base/byte-source.ts';
import { usualMask } from '../base/channels.ts';
import type { Tags } from '../base/metadata.ts';
import type { WrittenAudio } from '../base/written-audio.ts';
import { isPicture } from '../tags/pictures.ts';
import { MAX_FLAC_BLOCK_BYTES, vorbisComments } from '../tags/tag-blocks.ts';
import type { EncodingThreads } from './encoding-threads.ts';
import type { FlacRun } from './flac-encoder.ts';
import type { FrameSource } from './frame-source.ts';

const BLOCK_FRAMES = 4096;
/** A seek point stands at the start of each run. */
const RUN_FRAMES = 100 * BLOCK_FRAMES;
const SEEK_POINT_BYTES = 18;
const BLOCK_TYPES = { streamInfo: 0, application: 2, seekTable: 3, comments: 4, picture: 6 };
const LAST_BLOCK = 0x80;

function block(type: number, body: Uint8Array): Buffer {
  if (body.length > MAX_FLAC_BLOCK_BYTES) throw new FormatError('FLAC holds up to 16 MB of tags');
  const head = Buffer.from([type, 0, 0, 0]);
  head.writeUIntBE(body.length, 1, 3);
  return Buffer.concat([head, body]);
}

/** With no mask, FLAC implies the usual speakers; a mask of 0 denies them. */
function tagsWithMask({ channelCount, metadata: { tags, channelMask = 0 } }: WrittenAudio): Tags {
  // Other programs put the surround pair of five or six channels at the sides, unless told.
  const isImplied = channelMask === usualMask(channelCount) && ![5, 6].includes(channelCount);
  if (channelCount <= 2 || isImplied) return tags;
  const mask = `0x${channelMask.toString(16).toUpperCase().padStart(4, '0')}`;
  return { ...tags, waveformatextensible_channel_mask: mask };
}

function headerOf(audio: WrittenAudio, info: Buffer, seekTable: Buffer): Buffer {
  const { tagValues, extras = [] } = audio.metadata;
  return Buffer.concat([
    Buffer.from('fLaC'),
    block(BLOCK_TYPES.streamInfo, info),
    block(BLOCK_TYPES.seekTable, seekTable),
    ...extras.map((extra) =>
      block(BLOCK_TYPES[isPicture(extra) ? 'picture' : 'application'], extra.body),
    ),
    block(
      BLOCK_TYPES.comments | LAST_BLOCK,
      vorbisComments({ tags: tagsWithMask(audio), tagValues }),
    ),
  ]);
}

/** The file is the same for any number of threads. */
export async function writeFlac(
  audio: WrittenAudio,
  source: FrameSource,
  path: string,
  threads: EncodingThreads,
  controls: JobControls,
): Promise<void> {
  const { rate, channelCount, frameCount } = audio;
  const bits = 8 * audio.format.byteCount;
  const runCount = Math.ceil(frameCount / RUN_FRAMES);
  const [info, seekTable] = [Buffer.alloc(34), Buffer.alloc(SEEK_POINT_BYTES * runCount)];
  const md5 = createHash('md5');
  let [bytesDone, leastBytes, mostBytes] = [0, 0, 0];
  let earlierRuns: Promise<unknown> = Promise.resolve();
  const spareMemory: SharedArrayBuffer[] = [];
  const file = await open(path, 'r+');

  const append = async (place: number, run: FlacRun): Promise<void> => {
    const [at, firstFrame] = [place * SEEK_POINT_BYTES, place * RUN_FRAMES];
    seekTable.writeBigUInt64BE(BigInt(firstFrame), at);
    seekTable.writeBigUInt64BE(BigInt(bytesDone), at + 8);
    seekTable.writeUInt16BE(Math.min(BLOCK_FRAMES, frameCount - firstFrame), at + 16);
    bytesDone += run.encoded.length;
    leastBytes = Math.min(leastBytes || Infinity, ...run.blockBytes);
    mostBytes = Math.max(mostBytes, ...run.blockBytes);
    md5.update(run.samples);
    await file.writeFile(run.encoded);
    spareMemory.push(run.memory);
  };
  const steps = Array.from({ length: runCount }, (_, place) => ({
    share: 1 / runCount,
    async run({ signal, onProgress }: JobControls): Promise<void> {
      const firstFrame = place * RUN_FRAMES;
      const span = { firstFrame, frameCount: Math.min(RUN_FRAMES, frameCount - firstFrame) };
      const shape = { rate, channelCount, format: audio.format, blockFrames: BLOCK_FRAMES };
      const task = { codec: 'flac', source, ...shape, ...span, memory: spareMemory.pop() } as const;
      const encoding = threads.run<FlacRun>(task, { signal });
      const appending = Promise.all([encoding, earlierRuns]).then(([run]) => append(place, run));
      earlierRuns = appending;
      await appending.finally(() => encoding.catch(() => undefined));
      onProgress?.(1);
    },
  }));
  try {
    await file.writeFile(headerOf(audio, info, seekTable));
    // With more runs under way than threads, none waits for the disk.
    await runSideBySide(steps, controls, 2 * threads.count);
    info.writeUInt16BE(BLOCK_FRAMES, 0);
    info.writeUInt16BE(BLOCK_FRAMES, 2);
    info.writeUIntBE(leastBytes, 4, 3);
    info.writeUIntBE(mostBytes, 7, 3);
    const shape = (rate << 8) | ((channelCount - 1) << 5) | (bits - 1);
    info.writeBigUInt64BE((BigInt(shape) << 36n) | BigInt(frameCount), 10);
    md5.digest().copy(info, 18);
    const header = headerOf(audio, info, seekTable);
    await file.write(header, 0, header.length, 0);
  } finally {
    await file.close();
  }
}
