// REAPER projects, as text.
export const chunk = (heading, ...lines) => `<${heading}\n${lines.flat().join('\n')}\n>`;
export const project = (...lines) => chunk('REAPER_PROJECT 0.1 "7.0/x64" 0', ...lines);
export const track = (...lines) => chunk('TRACK', ...lines);
export const source = (file) => chunk('SOURCE WAVE', `FILE "${file}"`);
export const item = (atSeconds, lengthSeconds, ...lines) =>
  chunk('ITEM', `POSITION ${atSeconds}`, `LENGTH ${lengthSeconds}`, ...lines);
export const envelope = (key, ...points) =>
  chunk(
    key,
    points.map((point) => (/^[A-Z]/.test(point) ? point : `PT ${point}`)),
  );
