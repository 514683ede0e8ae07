/** The line by which Electron tells the command that launched it that a window is open. */
export const READY_SIGNAL = 'qrt: the workstation is open';
