// After any edit, every other note has its time, its track and its sound, and no comment is lost.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Mix } from '../../src/engine/mix/mix.ts';
import { renderSamples } from '../../src/index.ts';
import { EDITS } from '../../src/score/edit/carry-out.ts';
import { STATEMENTS } from '../../src/score/vocabulary.ts';
import { worstError } from '../support/audio.js';
import { carriedOut, versionOf } from '../support/edits.js';
import { everyWord, RATE, seconds, writeSounds } from '../support/every-word.js';
import { scratchFolder } from '../support/scratch.js';

const { at, mixOf } = scratchFolder();
writeSounds(at);
const { sounds } = await mixOf(`${fc.sample(everyWord, 1)}\nsound(9, "long.wav")`);
// Loading renders only the nested scripts that this one sample happens to play.
for (const { nested } of sounds.values()) await nested?.render();

test('the generated scripts use every word', () => {
  const lines = fc.sample(everyWord, 300).join('\n').split('\n');
  const unused = Object.entries(STATEMENTS).flatMap(([name, term]) => {
    const own = lines.filter((line) => new RegExp(`^${name}\\b`).test(line)).join();
    const words = [name, ...Object.keys(term.arguments ?? {})];
    return words
      .filter((word) => !new RegExp(`\\b${word}\\b`).test(own))
      .map((word) => `${name} ${word}`);
  });
  expect(unused).toEqual([]);
});

const ofNote =
  (...values) =>
  ({ note }) => ({ values: [note, ...values], given: [note] });
const withCurve =
  (...values) =>
  (it) => {
    const note = it.notes.find(({ written }) => written.amp) ?? it.note;
    fc.pre(note.written.amp !== undefined);
    return { values: [note, ...values], given: [note] };
  };
const onTrack = (track) => (note) => note.track === track;
const all = () => true;
const ofTrackamp =
  (valuesFor) =>
  ({ script, score }) => {
    const [curve] = score.trackCurves;
    return { values: valuesFor(script, curve, score), reshapes: onTrack(curve.track) };
  };
const isMusical = ({ written, fit }) =>
  typeof written.at === 'object' || written.mark || written.inBeats || fit;
const retime = (valuesFor) => (it) => ({
  values: [it.script, it.score, ...valuesFor(it)],
  given: it.notes.filter(isMusical),
  reshapes: onTrack(1),
});
const ofChange = (valuesFor) =>
  retime(({ score }) => {
    fc.pre(score.tempo.sections.length > 1);
    return valuesFor(score.tempo.sections[1]);
  });
const splice =
  (lengthSeconds) =>
  ({ script, score, notes, time }) => {
    const [from, frames] = [Math.round(time * RATE), lengthSeconds * RATE];
    const to = from + Math.max(0, -frames);
    return {
      values: [script, score, time, Math.abs(lengthSeconds)],
      given: notes.filter(
        (note) => note.startFrame < to && note.startFrame + note.frameCount >= from,
      ),
      frameOf: (frame) => (frame < from ? frame : frame + frames),
      reshapes: ({ startFrame }) => startFrame >= from,
    };
  };

/**
 * For each edit, its values, and what it may change: the notes that it is `given`, those that it
 * `reshapes` in sound alone, and where `frameOf` and `trackOf` take the rest. What `cuts` has no
 * followers.
 */
const CASES = {
  moveNotes: ({ score, some, time, track }) => ({
    values: [score, some, { seconds: time - 1, tracks: track - 2 }],
    given: some,
  }),
  trimNote: (it) => ofNote(it.track === 1 ? 'start' : 'end', it.time)(it),
  stretchNote: (it) => ofNote(it.track === 1 ? 'start' : 'end', it.time)(it),
  slipNote: ofNote(0.1),
  scaleGain: ofNote(0.5),
  changeFade: ofNote('fadeout', { seconds: 0.1 }),
  setGain: ofNote(2),
  setPitch: (it) => ofNote(it.track === 1 ? 36 : -12)(it),
  setStretch: ofNote(3),
  setPan: ofNote(1),
  setReversed: ofNote(true),
  setSkip: ofNote(0.3),
  setLooped: (it) => ofNote(it.note.written.loop === undefined)(it),
  setLoopCrossfade: ofNote(0.05),
  removeCurve: ofNote('gliss'),
  setFilter: ofNote('lowpass', 500),
  setQ: ofNote(3),
  setSend: (it) => ofNote(it.score.setup, 0.5)(it),
  addBand: ofNote(),
  changeBand: ofNote(0, 'hz', 200),
  removeBand: ofNote(0),
  addCurvePoint: ofNote(0.1, 'gliss'),
  moveCurvePoint: withCurve(1, { time: 0.05, value: 0.5 }),
  removeCurvePoint: withCurve(1),

  addNotes: ({ script, score, time, track }) => ({
    values: [script, score, [{ snd: 1, track, atSeconds: time }]],
  }),
  addLines: ({ script }) => ({ values: [script, ['playnote(snd=1, at=last)']] }),
  copyNotes: ({ script, score, some, time, track }) => ({
    values: [script, score, some, { seconds: time, tracks: track - 1 }],
  }),
  typeLine: ({ script }) => ({ values: [script, undefined, 'playnote(snd=1, track=9)'] }),
  deleteNotes: ({ some }) => ({ values: [some], given: some }),
  crossfadeNotes: ({ score, some }) => ({ values: [score, some], given: some }),
  splitNotes: ({ script, score, some, note }) => ({
    values: [script, score, [...new Set([note, ...some])], note.atSeconds + 0.2],
    given: [note, ...some],
    cuts: true,
  }),
  splitAtSilences: ({ script, score, note }) => {
    const pieces = [0.01, 0.1].map((start) => ({
      start: note.skipSeconds + start,
      end: note.skipSeconds + start + 0.05,
    }));
    fc.pre(note.written.loop === undefined);
    return { values: [script, score, note, pieces, true], given: [note], cuts: true };
  },
  setAzimuth: ofNote(90),
  setPath: ofNote([0, 360]),
  setAllChannels: ofNote(true),
  setSpeakers: ({ script, score, track }) => ({
    values: [script, score, track > 1 ? [0, 90, 180] : [30, -30]],
    reshapes: all,
  }),
  nameNote: (it) => ofNote(`${it.note.line.content.comment} `)(it),
  setDuck: ({ script, score, track }) => ({
    values: [script, score, 1, track > 1 ? { under: track, by: 0.5, attack: 0, release: 1 } : null],
  }),
  putEndToEnd: ({ score, some, track }) => ({
    values: [score, some, (track - 2) * 0.05],
    given: some,
  }),
  nestNotes: ({ script, score, some }) => ({
    values: [{ script, score }, some, { track: 9, atSeconds: 0 }, 'long.wav'],
    given: some,
  }),
  quantizeNotes: ({ score, some }) => ({ values: [score, some, 0.5], given: some }),
  setTempo: retime(({ track }) => [track - 1, { bpm: 90 }]),
  setTempoAt: retime(({ note }) => [note, 171]),
  moveTempo: ofChange(({ beats }) => [beats, beats + 12]),
  removeTempo: ofChange(({ beats }) => [beats]),
  fitSound: ({ script, score, notes }) => ({
    values: [script, score, 1, 100],
    given: notes.filter(({ written }) => written.snd === 1),
  }),
  insertTime: splice(0.5),
  removeTime: splice(-0.25),

  insertTrack: ({ script, score, track }) => ({
    values: [script, score, track],
    trackOf: (old) => old + Number(old >= track),
  }),
  removeTrack: ({ script, score, notes, track }) => ({
    values: [script, score, track],
    given: notes.filter(onTrack(track)),
    trackOf: (old) => old - Number(old > track),
    reshapes: () => score.setup.trackControls.get(track)?.solo,
  }),
  moveTrack: ({ script, score }) => ({
    values: [script, score, 1, 3],
    trackOf: (old) => [3, 1, 2][old - 1] ?? old,
  }),
  changeTracks: ({ script, notes, track, time }) =>
    time < 1
      ? { values: [script, [track], { left: 1, right: 1, mute: false }], reshapes: onTrack(track) }
      : { values: [script, [track], { layers: time < 2 }], frees: notes.filter(onTrack(track)) },
  setSetting: ({ script }) => ({ values: [script, 'tracks', 20] }),
  setResponse: ({ script }) => ({ values: [script, 1], reshapes: all }),
  setRoomValue: ({ script }) => ({ values: [script, 'decay', 0.2], reshapes: all }),
  addTrackampPoint: ({ script, score, track, time }) => ({ values: [script, score, track, time] }),
  moveTrackampPoint: ofTrackamp((_, curve, score) => [score, curve, 0, { time: 0.1, value: 0.5 }]),
  removeTrackampPoint: ofTrackamp((script, curve) => [script, curve, 0]),

  appendSounds: ({ script }) => ({ values: [script, ['long.wav']] }),
  insertSounds: ({ script }) => ({ values: [script, 2, ['long.wav']] }),
  changeSound: ({ score, notes, track }) => ({
    values: [score.setup.sounds.get(1).line, { path: track === 1 ? null : 'long.wav' }],
    given: notes.filter(({ written }) => written.snd === 1),
  }),
  removeRows: ({ script, notes }) => ({
    values: [script, [1]],
    given: notes.filter(({ written }) => written.snd === 1),
  }),

  addMarks: ({ script, score, time }) => ({
    values: [script, score, [{ name: '', seconds: time }]],
  }),
  moveMark: ({ score, notes, time }) => ({
    values: [score, score.marks[0], time],
    given: notes.filter(({ written }) => written.mark),
  }),
  renameMark: ({ script, score }) => ({ values: [script, score, score.marks[0], 'n'] }),
  removeMark: ({ script, score }) => ({ values: [script, score, score.marks[0]] }),
  addCdTrack: ({ script, score }) => ({ values: [script, score, 9] }),
  moveCdTrack: ({ score }) => ({ values: [score, score.cdTracks[0], 1] }),
  removeCdTrack: ({ script, score }) => ({ values: [script, score.cdTracks[0]] }),
  setCdText: ({ script, score }) => ({ values: [script, score, 1, 'title', 'x'] }),
};

test('every edit has a case', () => {
  expect(Object.keys(CASES).sort()).toEqual(Object.keys(EDITS).sort());
});

const idOf = ({ line }) => line.content.comment;
const errorsOf = ({ diagnostics }) => diagnostics.filter(({ severity }) => severity === 'error');
const saysOff = ({ setup }, track) =>
  (setup.trackControls.get(track)?.layers ?? setup.layers?.value) === false;

/** The ceiling and ducking are left off, since they let one note's change reach the others. */
async function samplesOf({ script, score }, notes) {
  const setup = {
    ...score.setup,
    output: { left: 1, right: 1, ...score.setup.output, ceiling: undefined },
  };
  const mix = new Mix(
    'test',
    script,
    sounds,
    {},
    { ...score, setup, notes, duckCurves: new Map(), frameCount: 12 * RATE },
  );
  return (await renderSamples(mix, { threads: 1 })).samples;
}

async function expectLaw(
  before,
  after,
  { given = [], frees = [], reshapes, cuts, frameOf, trackOf },
) {
  expect(errorsOf(after.score)).toEqual([]);
  for (const { content } of before.script.lines)
    expect(after.script.text).toContain(content.comment);

  // Of a note's pieces and copies, the first is on its own line.
  const now = new Map(after.score.notes.toReversed().map((note) => [idOf(note), note]));
  const hasFollowers = !cuts && !frameOf && !trackOf;
  const moved = new Set(given);
  const still = [];
  const playnotes = before.script.lines.filter(
    ({ content }) => content.statement?.kind === 'playnote',
  );
  for (const old of before.score.notes) {
    const note = now.get(idOf(old));
    const isComment = new RegExp(`^// .*${idOf(old)}`, 'm').test(after.script.text);
    if (given.includes(old) || (old.fate === 'dropped' && isComment)) continue;
    expect(note.track).toBe(trackOf?.(old.track) ?? old.track);
    const isRelative = note.written.at === 'last' || note.written.overlap !== undefined;
    const above = playnotes[playnotes.indexOf(old.line) - 1];
    const leader = before.score.notes.find(({ line }) => line === above);
    // A note on a `null` sound hands on the end of the one above it.
    const mayFollow = hasFollowers && (leader ? moved.has(leader) : moved.size > 0);
    if (note.startFrame === (frameOf?.(old.startFrame) ?? old.startFrame)) still.push([old, note]);
    else {
      expect(mayFollow, `${idOf(old)} has moved`).toBe(true);
      expect(!leader || now.has(idOf(leader))).toBe(true);
      expect(isRelative || after.layeredTracks.length > 0).toBe(true);
      moved.add(old);
    }
  }

  const isTouched = (track) => [...moved].some(onTrack(track));
  const kept = still.filter(([old, note]) => {
    if (
      frees.includes(old) ||
      (saysOff(after.score, note.track) && note.frameCount !== old.frameCount)
    )
      return false;
    // A note may be let go by the one that cut it, and gain or lose the frame that rounding adds.
    if (
      old.fate !== 'whole' &&
      hasFollowers &&
      isTouched(old.track) &&
      note.frameCount > old.frameCount
    )
      return false;
    expect(Math.abs(note.frameCount - old.frameCount), idOf(old)).toBeLessThanOrEqual(
      Number(old.fate === 'whole'),
    );
    return note.frameCount === old.frameCount && !reshapes?.(old);
  });
  const was = await samplesOf(
    before,
    kept.map(([old]) => old),
  );
  const is = await samplesOf(
    after,
    kept.map(([, note]) => note),
  );
  // A fade that has become points of `amp` strays by 1e-4, and a cut's by half a microsecond.
  expect(worstError(is, (index) => was[index] ?? 0)).toBeLessThan(5e-4);
}

const choice = fc.record({
  text: everyWord,
  picks: fc.array(fc.nat(), { minLength: 2, maxLength: 4 }),
  time: seconds(0, 3),
  track: fc.integer({ min: 1, max: 3 }),
});

test.each(Object.keys(CASES))('%s keeps the law', async (name) => {
  const property = fc.asyncProperty(choice, async ({ text, picks, ...rest }) => {
    const before = versionOf(text, sounds);
    const { notes } = before.score;
    fc.pre(errorsOf(before.score).length === 0);
    const picked = picks.map((pick) => notes[pick % notes.length]);
    const some = notes.filter((note) => picked.slice(1).includes(note));
    const { values, ...mayChange } = CASES[name]({
      ...before,
      ...rest,
      notes,
      note: picked[0],
      some,
    });
    let edits;
    try {
      edits = EDITS[name](...values);
    } catch (error) {
      fc.pre(
        !/turn on its Layers|select two notes|No selected note starts|within a bar|too short for|true-stereo/.test(
          error.message,
        ),
      );
      throw error;
    }
    await expectLaw(before, carriedOut(before, edits), mayChange);
  });
  await fc.assert(property, { numRuns: Number(process.env.QRT_RUNS ?? 20) });
});
