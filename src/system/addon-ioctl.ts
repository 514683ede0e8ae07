/** The part of the addon's contract that makes a POSIX ioctl. */
export interface IoctlAddon {
  /**
   * If `readBytes` is not 0, the address of a buffer of that size is put into `argument` at
   * `pointerOffset`. Both come back as the kernel left them. `error` is an errno, or 0.
   */
  sendIoctl(call: {
    descriptor: number;
    request: number;
    argument: Uint8Array;
    readBytes: number;
    pointerOffset: number;
  }): Promise<{ error: number; argument: Uint8Array; data: Uint8Array }>;
}
