// MIDI files, built byte by byte. An event is its delta time in ticks, then its bytes.
const quantity = (value, last = 0) => [
  ...(value > 127 ? quantity(value >> 7, 0x80) : []),
  (value & 127) | last,
];
const word = (value) => [value >> 8, value & 255];

export const chunk = (id, bytes) =>
  Buffer.from([
    ...Buffer.from(id),
    ...word(bytes.length >> 16),
    ...word(bytes.length & 0xffff),
    ...bytes,
  ]);

export const track = (events) =>
  chunk(
    'MTrk',
    [...events, meta(0, 0x2f, [])].flatMap(([delta, ...bytes]) => [...quantity(delta), ...bytes]),
  );

export function midiFile(tracks, { format = 1, division = 480 } = {}) {
  const header = chunk('MThd', [format, tracks.length, division].flatMap(word));
  return Buffer.concat([header, ...tracks.map(track)]);
}

export const meta = (delta, type, data) => [
  delta,
  0xff,
  type,
  Buffer.from(data).length,
  ...Buffer.from(data),
];
export const tempo = (delta, microseconds) =>
  meta(delta, 0x51, [microseconds >> 16, ...word(microseconds & 0xffff)]);
export const signature = (delta, beats, unit) => meta(delta, 0x58, [beats, Math.log2(unit), 24, 8]);
export const on = (delta, key, velocity = 127, channel = 0) => [
  delta,
  0x90 | channel,
  key,
  velocity,
];
export const off = (delta, key, channel = 0) => [delta, 0x80 | channel, key, 0];
export const control = (delta, controller, value) => [delta, 0xb0, controller, value];
export const bend = (delta, amount) => [delta, 0xe0, (amount + 8192) & 127, (amount + 8192) >> 7];
export const note = (delta, key, ticks = 480, channel = 0) => [
  on(delta, key, 127, channel),
  off(ticks, key, channel),
];
