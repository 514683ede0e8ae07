/** From a file's bytes to its events, in order of time. */
import { type MidiEvent, parseMidi } from 'midi-file';
import { beforeNul, decoderFor } from '../../soundfile/tags/legacy-text.ts';
import { QrtError } from '../../system/errors.ts';
import { checkedEvents, type Fail } from './framing.ts';

export interface TimedEvent {
  readonly tick: number;
  /** Counted from 0. */
  readonly track: number;
  readonly event: MidiEvent;
}

export type Division = { readonly ticksPerQuarter: number } | { readonly ticksPerSecond: number };

export interface MidiFile {
  readonly format: number;
  readonly division: Division;
  /** Those at one tick keep the file's order. Texts are decoded. */
  readonly events: readonly TimedEvent[];
}

const CHUNK_HEAD_BYTES = 8;
const HEADER_BYTES = 14;
const SMPTE_RATES: Readonly<Record<number, number>> = { 24: 24, 25: 25, 29: 30_000 / 1001, 30: 30 };

const idAt = (bytes: Buffer, at: number): string => bytes.toString('latin1', at, at + 4);

function headerPlace(bytes: Buffer, fail: Fail): number {
  if (idAt(bytes, 0) !== 'RIFF') return 0;
  for (let at = 12; at + CHUNK_HEAD_BYTES <= bytes.length; ) {
    if (idAt(bytes, at) === 'data') return at + CHUNK_HEAD_BYTES;
    const size = bytes.readUInt32LE(at + 4);
    at += CHUNK_HEAD_BYTES + size + (size % 2);
  }
  return fail(bytes.length, 'the RIFF file ends without a data chunk');
}

function divisionAt(bytes: Buffer, at: number, fail: Fail): Division {
  if (bytes.readInt16BE(at) > 0) return { ticksPerQuarter: bytes.readInt16BE(at) };
  const ticksPerSecond = (SMPTE_RATES[-bytes.readInt8(at)] ?? 0) * bytes.readUInt8(at + 1);
  return ticksPerSecond ? { ticksPerSecond } : fail(at, 'the header gives a tick no length');
}

/** The parser takes only whole files, and no chunks of other kinds. */
function parseTrack(events: Buffer): MidiEvent[] {
  const head = Buffer.from('MThd\0\0\0\x06\0\0\0\x01\0\x01MTrk\0\0\0\0', 'latin1');
  head.writeUInt32BE(events.length, head.length - 4);
  return parseMidi(Buffer.concat([head, events])).tracks[0] ?? [];
}

function decodeTexts(events: readonly TimedEvent[]): void {
  const texts = events.flatMap(({ event }) =>
    'text' in event ? { event, bytes: beforeNul(Buffer.from(event.text, 'latin1')) } : [],
  );
  const decode = decoderFor(texts.map(({ bytes }) => bytes));
  for (const { event, bytes } of texts) {
    event.text = decode(bytes)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim();
  }
}

export function readMidiFile(bytes: Buffer, name: string): MidiFile {
  const failIn =
    (part: string, origin = 0): Fail =>
    (byte, cause) => {
      throw new QrtError(`cannot import ${name}: ${part}at byte ${origin + byte}, ${cause}`);
    };
  const fail = failIn('');
  const start = headerPlace(bytes, fail);
  if (idAt(bytes, start) !== 'MThd') fail(start, 'a MIDI file must start with "MThd"');
  if (bytes.length < start + HEADER_BYTES) fail(bytes.length, 'the file ends within its header');
  const [format, trackCount] = [bytes.readUInt16BE(start + 8), bytes.readUInt16BE(start + 10)];
  if (format > 2) fail(start + 8, `type ${format} is not a type of MIDI file`);
  const division = divisionAt(bytes, start + 12, fail);

  const events: TimedEvent[] = [];
  let at = start + CHUNK_HEAD_BYTES + bytes.readUInt32BE(start + 4);
  for (let track = 0, tick = 0; track < trackCount; ) {
    const part = `in track ${track + 1} of ${trackCount}, `;
    const from = at + CHUNK_HEAD_BYTES;
    if (from > bytes.length) failIn(part)(bytes.length, 'the file is cut off');
    const id = idAt(bytes, at);
    if (!/^[ -~]{4}$/.test(id)) failIn(part)(at, 'a track must start with "MTrk"');
    at = from + bytes.readUInt32BE(at + 4);
    if (at > bytes.length) failIn(part)(bytes.length, 'the file is cut off');
    if (id !== 'MTrk') continue;
    // The tracks of type 2 are patterns, which follow one another.
    if (format !== 2) tick = 0;
    for (const event of parseTrack(checkedEvents(bytes.subarray(from, at), failIn(part, from)))) {
      tick += event.deltaTime;
      events.push({ tick, track, event });
    }
    track++;
  }
  decodeTexts(events);
  return { format, division, events: events.sort((a, b) => a.tick - b.tick) };
}
