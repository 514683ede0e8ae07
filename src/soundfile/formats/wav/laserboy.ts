/** The `LBoy` chunk, which says which channels of a laser show drive the laser and which are sound. */
import type { FieldReader } from '../../base/fields.ts';
import type { LaserBoy } from '../../base/metadata.ts';

const MODE = { hasOffsets: 16, isOptimized: 32, hasSignalMatrix: 64 } as const;

/** Runs of consecutive signal numbers, by the first of each. */
const SIGNAL_RUNS: readonly (readonly [number, string])[] = [
  [0x00, 'none,undefined'],
  [0x10, 'X,Y,Z,dX,dY,X2,Y2'],
  [0x20, 'beam width'],
  [0x30, 'red,red,yellow,yellow,green,green,blue,blue,violet,violet'],
  [0x3a, 'brightness,brightness,brightness,brightness,brightness'],
  [0x40, 'timecode,audio mono,audio left,audio right,audio centre,audio sub'],
  [0x46, 'audio side left,audio side right,audio rear left,audio rear right'],
];

const DEFAULT_SIGNALS = [0x10, 0x11, 0x31, 0x35, 0x37, 0x01, 0x42, 0x43];

function signalName(signal: number): string {
  const [first = 0, names = ''] = SIGNAL_RUNS.findLast(([start]) => start <= signal) ?? [];
  return names.split(',')[signal - first] ?? 'undefined';
}

export function readLaserBoy(fields: FieldReader, channelCount: number): LaserBoy {
  const chunk = fields.buffer.toString('hex');
  const version = fields.text(16);
  const mode = fields.unsigned(4);
  if (mode & MODE.hasOffsets) fields.bytes(4 * channelCount);
  if (mode & MODE.isOptimized) fields.bytes(4 * 8);
  // A negative number marks an inverted signal.
  const signals = Array.from({ length: channelCount }, (_, channel) =>
    mode & MODE.hasSignalMatrix ? Math.abs(fields.signed(2)) : (DEFAULT_SIGNALS[channel] ?? 1),
  );
  return { version, signals: signals.map(signalName), chunk };
}
