// Small damage to good input, the same for the same seed.

/** Gives whole numbers below a limit. */
export function chooserOf(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  return (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
    return (Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 8) % limit;
  };
}

export const pick = (choose, items) => items[choose(items.length)];

/** Headers and footers get most of it. */
export function damageBytes(original, choose) {
  const bytes = Buffer.from(original);
  for (let count = 1 + choose(4); count > 0 && bytes.length > 0; count--) {
    const depth = choose(Math.min(bytes.length, pick(choose, [64, 256, 2000, Infinity])));
    const at = choose(3) ? depth : bytes.length - 1 - depth;
    const value = pick(choose, [0, 1, 127, 128, 255, bytes[at] + 1, choose(256)]);
    bytes.fill(value, at, Math.min(bytes.length, at + pick(choose, [1, 1, 1, 2, 4])));
  }
  return choose(8) ? bytes : bytes.subarray(0, choose(bytes.length + 1));
}

const NUMBERS =
  '0 -1 1 2 0.25 1e-9 1e-320 1e308 72 -72 74 75 99 100 255 1e6 2147483648 99999999999'.split(' ');
const MARKS = [
  '',
  '"',
  '\n',
  '|',
  ',',
  '(',
  ')',
  '{',
  '}',
  '\\',
  '__proto__',
  'constructor',
  '\ud800',
  'é日',
];

export function damageText(original, choose) {
  let text = original;
  for (let count = 1 + choose(3); count > 0; count--) {
    const kind = choose(5);
    const pattern = [/^.+$/gm, /[a-z_]+/gi, /./gs][kind] ?? /\d+(\.\d+)?/g;
    const parts = [...text.matchAll(pattern)];
    if (parts.length === 0) continue;
    const { 0: old, index } = pick(choose, parts);
    const other =
      kind > 2 ? pick(choose, NUMBERS) : choose(2) ? pick(choose, parts)[0] : pick(choose, MARKS);
    text = text.slice(0, index) + other + text.slice(index + old.length);
  }
  return text;
}
