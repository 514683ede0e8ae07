/**
 * mpg123, called past its package's wrapper, which makes a WebAssembly instance for each decoder
 * and four arrays for each frame. Collecting those took as long as the decoding.
 */

interface Allocation<View> {
  readonly ptr: number;
  readonly len: number;
  readonly buf: View;
}

/** The package's own fields; its version is pinned. */
interface Wrapper {
  readonly _common: {
    readonly wasm: {
      readonly HEAP: ArrayBuffer;
      mpeg_decoder_feed(decoder: number, bytes: number, byteCount: number): number;
      mpeg_decoder_read(decoder: number, ...places: number[]): number;
    };
  };
  readonly _decoder: number;
  readonly _input: Allocation<Uint8Array>;
  readonly _output: Allocation<Float32Array>;
  readonly _samplesDecodedPtr: Allocation<Uint32Array>;
  readonly _sampleRatePtr: Allocation<Uint32Array>;
  readonly _errorStringPtr: Allocation<Uint32Array>;
}

const [OK, NEED_MORE, NEW_FORMAT] = [0, -10, -11];
/** Of mpg123's flags: those that the package sets, by which their word is found, and the one to clear. */
const [KNOWN_FLAGS, UNUSED_FLAGS, NO_READAHEAD] = [0x402008, 0xfe000007, 0x400000];
/** Several times what mpg123 allocates after its handle, for tables and buffers. */
const WORKING_BYTES = 512 << 10;
const MAX_FRAME_COUNT = 1152;

let closed: Mpg123 | undefined;

export class Mpg123 {
  /** The memory as it was before anything was decoded. */
  private readonly pristine: Uint8Array;
  private readonly planes = [0, 1].map(() => new Float32Array(MAX_FRAME_COUNT));
  /** A trap leaves the instance's stack pointer astray. */
  private hasTrapped = false;

  private constructor(private readonly wrapper: Wrapper) {
    const heap = new Uint8Array(wrapper._common.wasm.HEAP);
    this.pristine = heap.slice(0, wrapper._decoder + WORKING_BYTES);
  }

  /** It knows nothing of what was decoded before. */
  static async open(): Promise<Mpg123> {
    const spare = closed;
    closed = undefined;
    if (!spare) {
      const wrapper: unknown = await (await import('@audio/decode-mp3')).decoder();
      return new Mpg123(wrapper as Wrapper);
    }
    new Uint8Array(spare.wrapper._common.wasm.HEAP).set(spare.pristine);
    return spare;
  }

  close(): void {
    if (!this.hasTrapped) closed = this;
  }

  /** mpg123 finds the size of free-format frames by looking ahead, which the package forbids it. */
  allowReadahead(): void {
    const words = new Int32Array(this.wrapper._common.wasm.HEAP, this.wrapper._decoder);
    const at = words.findIndex((word) => (word & (KNOWN_FLAGS | UNUSED_FLAGS)) === KNOWN_FLAGS);
    if (at >= 0) words[at] = (words[at] as number) & ~NO_READAHEAD;
  }

  /**
   * Gives two planes of the last `frameCount` frames that come out, which the next call overwrites.
   * `undefined` if there are fewer, or if mpg123 complains.
   */
  decode(bytes: Uint8Array, frameCount: number): Float32Array[] | undefined {
    try {
      return this.feed(bytes) >= frameCount
        ? this.planes.map((plane) => plane.subarray(-frameCount))
        : undefined;
    } catch (error) {
      this.hasTrapped = true;
      throw error;
    }
  }

  /** Gives how many frames came out, or −1 after a complaint. */
  private feed(bytes: Uint8Array): number {
    const { _common, _decoder, _input, _output } = this.wrapper;
    const { _samplesDecodedPtr: decoded, _sampleRatePtr, _errorStringPtr } = this.wrapper;
    let [frameCount, hasComplained] = [0, false];
    for (let at = 0; at < bytes.length; at += _input.len) {
      const chunk = bytes.subarray(at, at + _input.len);
      _input.buf.set(chunk);
      let status = _common.wasm.mpeg_decoder_feed(_decoder, _input.ptr, chunk.length);
      while (status !== NEED_MORE) {
        decoded.buf[0] = 0;
        status = _common.wasm.mpeg_decoder_read(
          _decoder,
          _output.ptr,
          _output.len,
          decoded.ptr,
          _sampleRatePtr.ptr,
          _errorStringPtr.ptr,
        );
        this.keepLast(decoded.buf[0]);
        frameCount += decoded.buf[0];
        hasComplained ||= status !== OK && status !== NEED_MORE && status !== NEW_FORMAT;
      }
    }
    return hasComplained ? -1 : frameCount;
  }

  /** mpg123's output is `frameCount` of the left, and then as many of the right. */
  private keepLast(frameCount: number): void {
    const keptCount = Math.min(frameCount, MAX_FRAME_COUNT);
    if (keptCount === 0) return;
    this.planes.forEach((plane, channel) => {
      const end = (channel + 1) * frameCount;
      plane.copyWithin(0, keptCount);
      plane.set(this.wrapper._output.buf.subarray(end - keptCount, end), plane.length - keptCount);
    });
  }
}
