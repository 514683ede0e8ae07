/** Bare frames in a file, which encoding threads read while it is still being written. */
import { closeSync, openSync, readSync } from 'node:fs';

export interface FrameSource {
  readonly path: string;
  readonly dataOffset: number;
  /** One number in shared memory: how many bytes of the file are there, without a gap. */
  readonly writtenBytes: BigInt64Array;
}

export function frameSourceAt(path: string): FrameSource {
  return { path, dataOffset: 0, writtenBytes: new BigInt64Array(new SharedArrayBuffer(8)) };
}

export function noteWritten({ writtenBytes }: FrameSource, byteCount: number): void {
  Atomics.store(writtenBytes, 0, BigInt(byteCount));
  Atomics.notify(writtenBytes, 0);
}

/** Fills `bytes` from `offset` in the frames. It blocks the thread until they are there. */
export function readFrames(source: FrameSource, offset: number, bytes: Uint8Array): void {
  const start = source.dataOffset + offset;
  for (;;) {
    const written = Atomics.load(source.writtenBytes, 0);
    if (written >= start + bytes.length) break;
    Atomics.wait(source.writtenBytes, 0, written);
  }
  const file = openSync(source.path, 'r');
  const byteCount = readSync(file, bytes, 0, bytes.length, start);
  closeSync(file);
  if (byteCount < bytes.length) throw new Error('its temporary file has become shorter');
}
