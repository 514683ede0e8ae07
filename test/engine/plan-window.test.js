import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PlanWindow } from '../../src/engine/plan-window.ts';
import '../support/seed.js';

const RATE = 1000;

test('a window has every note that is heard in the 15 s from any frame that it serves', () => {
  const shape = fc.record({
    gap: fc.integer({ min: 1, max: 400 }),
    tail: fc.nat(60 * RATE),
    starts: fc.array(fc.nat(100), { minLength: 1, maxLength: 3 }),
    steps: fc.array(fc.integer({ min: -20 * RATE, max: 90 * RATE }), { minLength: 8 }),
  });
  let partCount = 0;
  const property = ({ gap, tail, starts, steps }) => {
    const notes = Array.from({ length: 6000 }, (_, index) => ({
      startFrame: ((index * 7) % 6000) * gap,
      frameCount: index % 500 ? 300 : 200 * RATE,
    }));
    const frames = starts.map((percent) => percent * 60 * gap);
    const window = new PlanWindow({ notes, rate: RATE, reverb: { frameCount: tail } }, frames);
    expect(window.serves(frames)).toBe(true);
    const planned = new Set(window.notes);
    if (planned.size < notes.length) partCount++;
    for (const frame of frames.flatMap((start) => [0, ...steps].map((step) => start + step))) {
      if (!window.serves([frame])) continue;
      const isHeard = ({ startFrame, frameCount }) =>
        startFrame < frame + 15 * RATE && startFrame + frameCount + tail > frame;
      expect(notes.filter((note) => isHeard(note) && !planned.has(note))).toEqual([]);
    }
  };
  fc.assert(fc.property(shape, property));
  expect(partCount).toBeGreaterThan(50);
});
