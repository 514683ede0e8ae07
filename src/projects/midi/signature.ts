/** A plain MIDI file, or one in a RIFF wrapper. */
export function isMidi(bytes: Buffer): boolean {
  return /^(MThd|RIFF.{4}RMID)/s.test(bytes.toString('latin1', 0, 12));
}
