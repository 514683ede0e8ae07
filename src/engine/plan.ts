/** Turns a mix into the plan that the native mixer plays. */
import { envelopesOf, panGains } from '../score/envelopes.ts';
import { pitchPoints } from '../score/pitch.ts';
import type { ChannelWeights, Note } from '../score/score.ts';
import type { Soundfile } from '../soundfile/open-soundfile.ts';
import type { NativePlan, NoteRow } from '../system/addon-types.ts';
import { ArrangementBuilder } from './arrangement-builder.ts';
import type { Mix } from './mix.ts';

export const STEREO = 2;

/** Weights that play two of a source's channels, counted from 1. */
export function pickChannels(channelCount: number, left: number, right: number): ChannelWeights {
  const only = (channel: number): number[] =>
    Array.from({ length: channelCount }, (_, index) => Number(index === channel - 1));
  return { left: only(left), right: only(right) };
}

function weightsOf({ sound, written }: Note): ChannelWeights {
  if (written.chan) return pickChannels(sound.channelCount, ...written.chan);
  return sound.foldDown ?? pickChannels(sound.channelCount, 1, Math.min(2, sound.channelCount));
}

function rowOf(note: Note, input: number, pitchCurve: number): NoteRow {
  const { written, sound } = note;
  const skipFrame = Math.round(note.skipSeconds * sound.rate);
  const stretchFrames = Math.round((note.endSeconds - note.skipSeconds) * sound.rate);
  const pan = panGains(typeof written.pan === 'number' ? written.pan : 0.5);
  return {
    input,
    sound: written.snd - 1,
    track: note.track - 1,
    startFrame: note.startFrame,
    frameCount: note.frameCount,
    sourceFrame: written.rev ? skipFrame + Math.max(0, stretchFrames - 1) : skipFrame,
    reversed: Number(written.rev),
    leftGain: written.gain * pan.left,
    rightGain: written.gain * pan.right,
    pitchCurve,
  };
}

/** Throws a ScriptError if the mix has errors. `notes` may be only some of the mix's. */
export function planOf(mix: Mix, notes = mix.score.notes): NativePlan {
  mix.throwIfErrors();
  const { rate, trackCurves, trackCount, frameCount } = mix.score;
  const builder = new ArrangementBuilder(rate);
  const inputs = new Map<string, number>();

  for (const note of notes) {
    if (note.frameCount === 0) continue;
    const { layout } = mix.sounds.get(note.path) as Soundfile;
    const inputKey = `${note.written.snd} ${note.written.chan ?? ''}`;
    const input = inputs.get(inputKey) ?? builder.addInput(layout, weightsOf(note));
    inputs.set(inputKey, input);

    const rateOctaves = Math.log2(note.sound.rate / rate);
    const octaves = pitchPoints(note.written, note.lengthSeconds).map(({ time, value }) => ({
      time,
      value: value / 12 + rateOctaves,
    }));
    builder.addNote(rowOf(note, input, builder.addCurve(octaves)), envelopesOf(note, rate));
  }
  for (const { track, points } of trackCurves) builder.addTrackCurve(track - 1, points);

  return {
    arrangement: builder.build({ channelCount: STEREO, trackCount, frameCount }),
    levels: mix.levels,
  };
}
