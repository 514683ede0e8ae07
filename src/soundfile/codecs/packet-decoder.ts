/** A codec without its container. To start afresh, open another. */
export interface PacketDecoder {
  /**
   * One plane for each channel, in WAV's order, with nothing trimmed. The next call may overwrite
   * them. Throws on damage.
   */
  decode(packet: Uint8Array): readonly Float32Array[];
  close(): void;
}

export const damagedPacket = (): RangeError => new RangeError('a packet is damaged');

export const bufferOf = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
