import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PlanWindow } from '../../src/engine/plan/plan-window.ts';
import { Playback } from '../../src/engine/play/playback.ts';
import { signal, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import '../support/seed.js';

const { at, mixOf } = scratchFolder();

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

test('the player always has the coming notes, through seeks, loops, edits and pauses', async () => {
  writeWav(at('tick.wav'), [signal(441, () => 0.5)]);
  const startsOf = (lead) => Array.from({ length: 5000 }, (_, index) => lead + index * 50);
  const versions = [];
  for (const starts of [startsOf(0), startsOf(7)]) {
    const notes = starts.map((frame) => `playnote(snd=1, at=${frame / RATE})`);
    const mix = await mixOf([`rate=${RATE}`, 'sound(1, "tick.wav")', ...notes].join('\n'));
    versions.push({ starts, mix });
  }
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const step = fc.oneof(
    fc.record({ seconds: fc.nat(14) }),
    fc.record({ seconds: fc.constant(14) }),
    fc.record({ from: fc.nat(200), length: fc.integer({ min: 1, max: 200 }) }),
    fc.record({ version: fc.constantFrom(...[0, 1]) }),
  );
  const property = (startAt, steps) => {
    let [frame, version, planned, controls] = [startAt * RATE, versions[0]];
    const setPlan = ({ arrangement }) => {
      planned = new Set(arrangement.notes.startFrame);
    };
    const setControls = (given) => {
      controls = given;
    };
    const start = (plan, given) => [setPlan(plan), setControls(given)];
    const player = { rate: RATE, start, setPlan, setControls, status: () => ({ frame }) };
    const playback = new Playback(player, { startAt, loop: true }, version.mix);
    for (const { seconds = 0, from, length, version: next } of steps) {
      if (from !== undefined) playback.setControls({ from, to: from + length });
      if (next !== undefined) {
        version = versions[next];
        playback.update(version.mix);
      }
      // JavaScript hears nothing of these seconds until they are over.
      for (let second = 0; second < seconds; second++, frame += RATE) {
        if (frame >= controls.endFrame || frame < controls.firstFrame) frame = controls.firstFrame;
        const due = version.starts.filter((each) => each >= frame && each < frame + RATE);
        expect(due.filter((each) => !planned.has(each))).toEqual([]);
      }
      vi.advanceTimersByTime(40);
    }
    vi.clearAllTimers();
  };
  fc.assert(fc.property(fc.nat(240), fc.array(step, { minLength: 20 }), property), { numRuns: 12 });
});
