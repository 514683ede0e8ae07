/** Turns a mix into the plan that the native mixer plays. */
import { fitCurve } from '../../score/curve.ts';
import { filtersOf, sendOf } from '../../score/effects.ts';
import { type Envelope, envelopesOf, hasSameEnvelopes, panGains } from '../../score/envelopes.ts';
import { pitchPoints } from '../../score/pitch.ts';
import type { Note } from '../../score/score.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import type { NativePlan, NativeReverb, NoteRow } from '../../system/addon-types.ts';
import type { Mix } from '../mix/mix.ts';
import { frontPairOf, nativeSpeakersOf } from '../mix/speakers.ts';
import { ArrangementBuilder } from './arrangement-builder.ts';
import { type Voice, voicesOf } from './channel-weights.ts';

const STILL = [{ time: 0, value: 0 }];
const HALVES = [0.5, 0.5] as const;

/**
 * A loop is whole frames, so it misses the tempo that it was made at by a hair. It then plays that
 * much faster, which is under a fifth of a cent, and is spared the vocoder.
 */
function hairOf({ fit, written }: Note): number {
  return fit && Math.abs(written.stretch - 1) < 1e-4 ? written.stretch : 1;
}

function rowOf(
  note: Note,
  input: number,
  pitchCurve: number,
  azimuthCurve: number,
  [left, right]: Voice['sides'],
  send: number,
): NoteRow {
  const { written, sound } = note;
  const skipFrame = Math.round(note.skipSeconds * sound.rate);
  const excerptFrames = Math.round((note.endSeconds - note.skipSeconds) * sound.rate);
  const pan = panGains(typeof written.pan === 'number' ? written.pan : 0.5);
  return {
    input,
    sound: written.snd - 1,
    track: note.track - 1,
    startFrame: note.startFrame,
    frameCount: note.frameCount,
    sourceFrame: written.rev ? skipFrame + Math.max(0, excerptFrames - 1) : skipFrame,
    reversed: Number(written.rev),
    leftGain: written.gain * left * pan.left,
    rightGain: written.gain * right * pan.right,
    pitchCurve,
    stretch: written.stretch / hairOf(note),
    azimuthCurve,
    loopFrames: written.loop === undefined ? 0 : Math.max(1, excerptFrames),
    seamFrames: Math.round((written.loop ?? 0) * sound.rate),
    send,
  };
}

/** A sound that is read again is another object, and may be another response. */
const stamps = new WeakMap<object, string>();
let stampCount = 0;

function reverbOf({ score: { reverb, rate }, sounds, speakers }: Mix): NativeReverb | undefined {
  if (!reverb) return undefined;
  const { frameCount } = reverb;
  if ('room' in reverb) {
    const { decay, predelay, damping } = reverb.room;
    return {
      frameCount,
      decaySeconds: Math.max(decay, 1 / rate),
      predelaySeconds: predelay,
      damping,
    };
  }
  const sound = sounds.get(reverb.soundKey) as Soundfile;
  const sourceStamp = stamps.get(sound.layout) ?? String(++stampCount);
  stamps.set(sound.layout, sourceStamp);
  return {
    frameCount,
    source: sound.layout,
    sourceOctaves: Math.log2(sound.rate / rate),
    sourceStamp,
    trueStereoLeft: reverb.isTrueStereo ? frontPairOf(speakers).channels[0] : -1,
  };
}

/** Throws a ScriptError if the mix has errors. `notes` may be only some of the mix's. */
export function planOf(mix: Mix, notes = mix.score.notes): NativePlan {
  mix.throwIfErrors();
  const { rate, trackCurves, trackCount, frameCount, setup } = mix.score;
  const builder = new ArrangementBuilder(rate);
  const { channels, widthDegrees } = frontPairOf(mix.speakers);
  const inputs = new Map<string | number, (Voice & { input: number })[]>();
  let shaped: { note: Note; envelopes: Envelope[] } | undefined;

  for (const note of notes) {
    if (note.frameCount === 0) continue;
    const soundfile = mix.sounds.get(note.soundKey) as Soundfile;
    const { snd, chan } = note.written;
    const inputKey = chan ? `${snd} ${chan}` : snd;
    const voices =
      inputs.get(inputKey) ??
      voicesOf(note.sound, note.written.chan, mix.speakers).map((voice) => ({
        ...voice,
        input: builder.addInput(soundfile, voice.weights, channels, voice.ringChannel),
      }));
    inputs.set(inputKey, voices);
    if (!shaped || !hasSameEnvelopes(shaped.note, note))
      shaped = { note, envelopes: envelopesOf(note, rate) };

    const rateOctaves = Math.log2(note.sound.rate / rate / hairOf(note));
    const octaves = pitchPoints(note.written, note.lengthSeconds).map(({ time, value }) => ({
      time,
      value: value / 12 + rateOctaves,
    }));
    const pitchCurve = builder.addCurve(octaves);
    const turning = note.written.azimuth && fitCurve(note.written.azimuth, note.lengthSeconds);
    for (const { input, azimuth, sides } of voices) {
      const path =
        azimuth === undefined
          ? turning
          : (turning ?? STILL).map(({ time, value }) => ({ time, value: value + azimuth }));
      // A lone speaker gets the mean of the two sides.
      const shares = widthDegrees === 0 && !path ? HALVES : sides;
      builder.addNote(
        rowOf(
          note,
          input,
          pitchCurve,
          path ? builder.addCurve(path) : -1,
          shares,
          sendOf(note, setup),
        ),
        shaped.envelopes,
        filtersOf(note, setup),
      );
    }
  }
  for (const { track, points } of trackCurves) builder.addTrackCurve(track - 1, points);
  for (const [track, points] of mix.score.duckCurves) builder.addTrackCurve(track - 1, points);

  const arrangement = builder.build(
    { channelCount: mix.speakers.length, trackCount, frameCount },
    { speakers: nativeSpeakersOf(mix.speakers), stereoWidth: widthDegrees },
  );
  const effects = { reverb: reverbOf(mix), ceiling: setup.output?.ceiling ?? 0 };
  return { arrangement: { ...arrangement, ...effects }, levels: mix.levels };
}
