/** The part of the addon's contract that carries SCSI commands to a drive. */
export interface ScsiAddon {
  /** `error` is an errno or Windows' error code, or 0 if the drive answered. */
  sendScsi(request: {
    descriptor: number;
    cdb: Uint8Array;
    dataOut: Uint8Array;
    readBytes: number;
    timeoutMs: number;
  }): Promise<{ error: number; status: number; sense: Uint8Array; data: Uint8Array }>;

  /** These three exist only on Windows. A name is such as `D:`. */
  letteredDrives(): { name: string; isCd: boolean }[];
  openLetteredDrive(request: {
    name: string;
    isExclusive: boolean;
  }): Promise<{ error: number; descriptor: number; maxTransferBytes: number }>;
  closeLetteredDrive(descriptor: number): Promise<void>;
}
