/** The most that QRt takes. Input past one of these is refused by name. */
export const LIMITS = {
  tracks: 256,
  sounds: 10_000,
  notes: 200_000,
  notesAtOnce: 4096,
  marks: 10_000,
  tempos: 10_000,
  ducks: 1000,
  minBpm: 1,
  maxBpm: 4000,
  beatsPerBar: 64,
  eqBands: 16,
  responseSeconds: 60,
  /** Of scripts within scripts, not counting the outermost. */
  scriptDepth: 16,
  scriptBytes: 32 * 1024 * 1024,
  lines: 1_000_000,
  lineCharacters: 1_000_000,
  /** Reading stops after so many. */
  faultyLines: 10_000,
  mixSeconds: 24 * 60 * 60,
  semitones: 72,
  minStretch: 0.25,
  maxStretch: 100,
  /** Some 2,800 turns. */
  degrees: 1e6,
  channels: 64,
  minRate: 1000,
  maxRate: 768_000,
  /** +120 dB. Keeps products of gains far from the end of the float range. */
  gain: 1e6,
} as const;

export const DEFAULTS = {
  minRate: 44_100,
  tracks: 16,
  timescaleSeconds: 0.01,
  /** Butterworth. */
  q: Math.SQRT1_2,
  /** Of EBU R 128. It leaves room for the peaks of speech. */
  matchedLufs: -23,
  duck: { by: 10 ** (-12 / 20), attack: 0.3, release: 0.8 },
  room: { decay: 2, predelay: 0.02, damping: 0.5 },
} as const;
