/** Turns a mix into the plan that the native mixer plays. */
import { fitCurve } from '../score/curve.ts';
import { envelopesOf, panGains } from '../score/envelopes.ts';
import { pitchPoints } from '../score/pitch.ts';
import type { ChannelWeights, Note } from '../score/score.ts';
import type { Soundfile } from '../soundfile/open-soundfile.ts';
import type { NativePlan, NoteRow } from '../system/addon-types.ts';
import { ArrangementBuilder } from './arrangement-builder.ts';
import type { Mix } from './mix.ts';
import { frontPairOf, nativeSpeakersOf } from './speakers.ts';

/** Weights that play two of a source's channels, counted from 1. */
function pickChannels(channelCount: number, left: number, right: number): ChannelWeights {
  const only = (channel: number): number[] =>
    Array.from({ length: channelCount }, (_, index) => Number(index === channel - 1));
  return { left: only(left), right: only(right) };
}

function weightsOf({ sound, written }: Note): ChannelWeights {
  if (written.chan) return pickChannels(sound.channelCount, ...written.chan);
  return sound.foldDown ?? pickChannels(sound.channelCount, 1, Math.min(2, sound.channelCount));
}

function rowOf(
  note: Note,
  input: number,
  pitchCurve: number,
  azimuthCurve: number,
  gain: number,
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
    leftGain: gain * pan.left,
    rightGain: gain * pan.right,
    pitchCurve,
    stretch: written.stretch,
    azimuthCurve,
  };
}

/** Throws a ScriptError if the mix has errors. `notes` may be only some of the mix's. */
export function planOf(mix: Mix, notes = mix.score.notes): NativePlan {
  mix.throwIfErrors();
  const { rate, trackCurves, trackCount, frameCount } = mix.score;
  const builder = new ArrangementBuilder(rate);
  const { channels, widthDegrees } = frontPairOf(mix.speakers);
  const inputs = new Map<string, number>();

  for (const note of notes) {
    if (note.frameCount === 0) continue;
    const soundfile = mix.sounds.get(note.path) as Soundfile;
    const inputKey = `${note.written.snd} ${note.written.chan ?? ''}`;
    const input = inputs.get(inputKey) ?? builder.addInput(soundfile, weightsOf(note), channels);
    inputs.set(inputKey, input);

    const rateOctaves = Math.log2(note.sound.rate / rate);
    const octaves = pitchPoints(note.written, note.lengthSeconds).map(({ time, value }) => ({
      time,
      value: value / 12 + rateOctaves,
    }));
    const { azimuth, gain } = note.written;
    const azimuthCurve = azimuth ? builder.addCurve(fitCurve(azimuth, note.lengthSeconds)) : -1;
    // A lone speaker gets the mean of the two sides.
    const share = widthDegrees === 0 && !azimuth ? 0.5 : 1;
    builder.addNote(
      rowOf(note, input, builder.addCurve(octaves), azimuthCurve, gain * share),
      envelopesOf(note, rate),
    );
  }
  for (const { track, points } of trackCurves) builder.addTrackCurve(track - 1, points);

  return {
    arrangement: builder.build(
      { channelCount: mix.speakers.length, trackCount, frameCount },
      { speakers: nativeSpeakersOf(mix.speakers), stereoWidth: widthDegrees },
    ),
    levels: mix.levels,
  };
}
