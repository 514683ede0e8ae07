/** Memory that is lent again and again, since the system is slow to give fresh pages. */
export class Scratch {
  private memory = new ArrayBuffer(0);

  /** At least `byteCount` bytes, of which so many are zero. The last loan ends here. */
  lend(byteCount: number): ArrayBuffer {
    if (this.memory.byteLength < byteCount) this.memory = new ArrayBuffer(byteCount);
    else new Uint8Array(this.memory).fill(0, 0, byteCount);
    return this.memory;
  }
}
