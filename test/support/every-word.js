// Generates scripts that use every word of the language. A test holds it to the vocabulary.
import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { noise, sine, writeWav } from './audio.js';

export const RATE = 8000;

/** Puts the sounds that the scripts name in a folder. Each lasts a second. */
export function writeSounds(at) {
  writeWav(at('noise.wav'), [noise(RATE, 1, 0.2), noise(RATE, 2, 0.2)], { rate: RATE });
  writeWav(at('tone.wav'), [sine(200, 11_025, 11_025, 0.2)], { rate: 11_025 });
  writeWav(
    at('four.wav'),
    [1, 2, 3, 4].map((seed) => noise(200, seed)),
    { rate: RATE },
  );
  writeWav(at('long.wav'), [sine(300, RATE, 2 * RATE, 0.2)], { rate: RATE });
  writeFileSync(
    at('ramp.raw'),
    Int16Array.from({ length: RATE }, (_, frame) => frame),
  );
  writeFileSync(
    at('ring.qrt'),
    `rate=${RATE}\nspeakers(0, 120, -120)\nsound(1, "noise.wav")\nplaynote(snd=1, azimuth(0,0,1,300))`,
  );
  writeFileSync(
    at('inner.qrt'),
    `rate=${RATE}\nlayers=on\nsound(1, "noise.wav")\nplaynote(snd=1)\nplaynote(snd=1, at=0.5, dur=0.2)`,
  );
}

export const seconds = (least, most) =>
  fc.integer({ min: least * 1e5, max: most * 1e5 }).map((ticks) => ticks / 1e5);
const oneOf = fc.constantFrom;
const nothing = (weight) => ({ weight, arbitrary: fc.constant('') });
const maybe = (...choices) => fc.oneof(nothing(1), oneOf(...choices));
const seldom = (...choices) => fc.oneof(nothing(5), oneOf(...choices));
const named = (name, value) => value.map((each) => `${name}=${each}`);
const call = (name, ...parts) =>
  fc.tuple(...parts).map((all) => `${name}(${all.filter(Boolean).join(', ')})`);

const effects = [
  seldom('lowpass=900', 'highpass=300, q=2', 'bandpass=700', 'eq(500,-6dB,1, 900,3dB,2)'),
  seldom('reverb=0.3'),
];
const note = call(
  'playnote',
  fc.oneof(
    { weight: 12, arbitrary: oneOf('snd=1', 'snd=2') },
    oneOf('snd=3', 'snd=4', 'snd=5'),
    oneOf('snd=7', 'snd=8'),
  ),
  oneOf('', 'track=2', 'track=3', 'track=auto'),
  fc.oneof(
    { weight: 3, arbitrary: named('at', seconds(0, 3)) },
    { weight: 2, arbitrary: oneOf('at=last', 'at=last', 'overlap=-0.1', 'overlap=0.1', 'at="m"') },
    oneOf('at=1|2', 'at=1|3.333333', 'at=2|1.5', 'overlap=0.25b'),
  ),
  fc.oneof(nothing(1), named('skip', seconds(0, 0.25))),
  fc.oneof(
    nothing(1),
    named('dur', seconds(0.25, 0.5)),
    named('end', seconds(0.5, 1)),
    oneOf('end=0.5, loop=0, dur=0.9', 'end=0.6, loop=0.1, dur=1.1', 'dur=0.75b'),
  ),
  seldom('gain=-6dB'),
  seldom('transp=3', 'gliss(0,-2,1,2)', 'stretch=1.3'),
  seldom('rev=1', 'chan=1', 'chan=all'),
  seldom('amp(0,0,1,1,3,0.2)', 'amp(0,0,0.1,1,|,0,1,0.1,0)', 'ampl(0,1,1,0)', 'ampr(0,0,1,1)'),
  seldom('pan=0.2', 'pan(0,0,1,1)', 'azimuth(0,0,1,200)'),
  seldom('fadein=0.1', 'fadeout(0.2, exp)', 'fadein=0.25b', 'fadeout(0.5b, trig)'),
  ...effects,
);
const track = (number) =>
  fc.oneof(
    nothing(1),
    call(
      'track',
      fc.constant(String(number)),
      maybe('left=0.5, right=0.25'),
      seldom('mute', 'solo', 'name="Voice"'),
      seldom('layers=on', 'layers=off'),
      ...effects,
    ),
  );
const CD_TEXT = 'title="t", performer="p", songwriter="s", composer="c", arranger="a", message="m"';
const setup = fc.tuple(
  fc.constant(`rate=${RATE}`),
  seldom('tracks=12', 'timescale=0.1'),
  maybe('layers=on', 'layers=on', 'layers=off'),
  oneOf('tempo(120)', 'tempo(133, beats=3)'),
  maybe('tempo(150, at=2|2)', 'tempo(100, beats=5, at=3|1)'),
  seldom('speakers(45, -45, 135, -135)'),
  oneOf('sound(1, "noise.wav")', 'sound(1, "noise.wav", gain=0.5, on)'),
  fc.constant('sound(2, "tone.wav", stream=1)'),
  oneOf('sound(3, null)', 'sound(3, "tone.wav", off)'),
  fc.constant(`sound(4, "ramp.raw", raw="s16le,${RATE},1")`),
  fc.constant('sound(5, "inner.qrt")'),
  fc.constant('sound(6, "four.wav")'),
  fc.constant('sound(7, "noise.wav", bpm=120)'),
  fc.constant('sound(8, "ring.qrt")'),
  ...[1, 2, 3].map(track),
  oneOf(
    'reverb(decay=0.1, predelay=0.01, damping=0.2)',
    'reverb(snd=2)',
    'reverb(snd=6, truestereo)',
  ),
  seldom('output(left=0.5, right=0.7)', 'output(ceiling=-12dB)'),
  oneOf('mark(0.7, "m")', 'mark(1|2.5, "m")'),
  fc.constant(`disc(${CD_TEXT}, catalog="0123456789012")`),
  oneOf(
    'cdtrack(at="m")',
    `cdtrack(at=0.5, pregap=0.1, index(2), isrc="", preemphasis, copy, ${CD_TEXT})`,
  ),
  oneOf('trackamp(1, 0.2,1, 1.5,0.3)', 'trackamp(2, 0,0.1)', 'trackamp(1, 1|2,1, 2|1,0.3)'),
  seldom('duck(1, under=2)', 'duck(2, under=3, by=0.5, attack=0.1, release=0)'),
  // So that `overlap` has something to follow.
  fc.constant('playnote(snd=2, track=4, at=0.3)'),
);
const scoreLine = fc.oneof(
  { weight: 12, arbitrary: note },
  oneOf('offset=0.25', 'addoffset=0.125'),
);

/** Every line has a comment of its own, by which it can be found after an edit. */
export const everyWord = fc
  .tuple(setup, fc.array(scoreLine, { minLength: 2, maxLength: 7, size: 'max' }))
  .map((parts) =>
    parts
      .flat()
      .filter(Boolean)
      .map((line, index) => `${line} // <${index}>`)
      .join('\n'),
  );
