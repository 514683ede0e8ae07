/** The part of the addon's contract that carries SCSI commands to a drive. */
export interface ScsiAddon {
  /** `error` is an errno, or 0 if the drive answered. */
  sendScsi(request: {
    descriptor: number;
    cdb: Uint8Array;
    dataOut: Uint8Array;
    readBytes: number;
    timeoutMs: number;
  }): Promise<{ error: number; status: number; sense: Uint8Array; data: Uint8Array }>;
}
