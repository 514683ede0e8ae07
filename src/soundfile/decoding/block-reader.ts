import { addon } from '../../system/addon.ts';
import type { Plane } from '../../system/addon-blocks.ts';
import { CHANGED } from '../../system/file-stamp.ts';
import {
  BLOCK_FRAMES,
  type CodedFile,
  framesAtRate,
  type Shape,
  shapeOf,
} from '../base/block-grid.ts';
import { ByteSource, FormatError } from '../base/byte-source.ts';
import { Scratch } from '../base/scratch.ts';
import type { OpenDecoder, Part, PartDecoder, Span } from '../base/seekable-audio.ts';

const DECODERS = Object.entries(
  import.meta.glob<OpenDecoder<unknown>>(['../**/*-decoder.ts', '!**/packet-decoder.ts'], {
    import: 'open',
  }),
);
/** More than the resampler reaches to either side. */
const RESAMPLING_MARGIN_FRAMES = 1024;

const scratch = new Scratch();

export interface Block {
  /** Overwritten when this thread next reads a block. */
  readonly samples: Plane | Int16Array;
  readonly isDamaged: boolean;
}

function sized(plane: Plane | undefined, frameCount: number): Plane {
  if (plane && plane.length >= frameCount) return plane.subarray(0, frameCount);
  const padded = new (plane instanceof Int32Array ? Int32Array : Float32Array)(frameCount);
  padded.set(plane ?? []);
  return padded;
}

/** Makes the blocks of one file from its parts. */
export class BlockReader {
  readonly shape: Shape;
  private readonly source: ByteSource;
  private opened: { part: Part; decoder: PartDecoder } | undefined;

  constructor(private readonly file: CodedFile) {
    this.shape = shapeOf(file.audio);
    this.source = new ByteSource(file.path);
  }

  /** Throws if the file is no longer the one that was indexed, however well it has decoded. */
  async read(block: number): Promise<Block> {
    this.refuseChange();
    return this.decode(block).finally(() => this.refuseChange());
  }

  private refuseChange(): void {
    if (this.source.identityNow() !== this.file.identity) throw new FormatError(CHANGED);
  }

  private async decode(block: number): Promise<Block> {
    const { rate, channelCount, format } = this.shape;
    const first = block * BLOCK_FRAMES;
    const end = Math.min(first + BLOCK_FRAMES, this.shape.frameCount);
    const Samples =
      format.coding === 'float' ? Float32Array : format.byteCount === 2 ? Int16Array : Int32Array;
    const sampleCount = (end - first) * channelCount;
    const samples = new Samples(scratch.lend(sampleCount * format.byteCount), 0, sampleCount);
    let [partFrame, isDamaged] = [0, false];
    for (const part of this.file.audio.parts) {
      const from = Math.max(first, partFrame);
      const count = Math.min(end, partFrame + framesAtRate(part, rate)) - from;
      if (count > 0) {
        const span = await this.readAtRate(part, from - partFrame, count);
        isDamaged ||= Boolean(span.isDamaged);
        // A mono part plays on both sides.
        const own = part.channelCount === 1 ? [span.planes[0], span.planes[0]] : span.planes;
        const planes = Array.from({ length: channelCount }, (_, channel) =>
          sized(own[channel], count),
        );
        addon().interleave({ planes, target: samples.subarray((from - first) * channelCount) });
      }
      partFrame += framesAtRate(part, rate);
    }
    return { samples, isDamaged };
  }

  close(): void {
    this.opened?.decoder.close?.();
    this.source.close();
  }

  private async readAtRate(part: Part, outputFrame: number, frameCount: number): Promise<Span> {
    const speed = part.rate / this.shape.rate;
    if (speed === 1) return this.readPart(part, outputFrame, frameCount);
    const inputFrame = Math.max(0, Math.floor(outputFrame * speed) - RESAMPLING_MARGIN_FRAMES);
    const end = Math.ceil((outputFrame + frameCount) * speed) + RESAMPLING_MARGIN_FRAMES;
    const span = await this.readPart(part, inputFrame, Math.min(end, part.frameCount) - inputFrame);
    const planes = span.planes.map((plane) => {
      const [input, output] = [new Float32Array(plane.length), new Float32Array(frameCount)];
      addon().interleave({ planes: [plane], target: input });
      addon().resample({ input, inputFrame, output, outputFrame, speed });
      return output;
    });
    return { ...span, planes };
  }

  private async readPart(part: Part, firstFrame: number, frameCount: number): Promise<Span> {
    if (this.opened?.part !== part) {
      this.opened?.decoder.close?.();
      this.opened = undefined;
      const open = await DECODERS.find(([path]) =>
        path.endsWith(`/${part.decoder}-decoder.ts`),
      )?.[1]();
      if (!open) throw new RangeError(`there is no decoder called ${part.decoder}`);
      this.opened = { part, decoder: await open(this.source, part) };
    }
    const { planes, isDamaged } = await this.opened.decoder.read(firstFrame, frameCount);
    return { planes, isDamaged: isDamaged || (planes[0]?.length ?? 0) < frameCount };
  }
}
