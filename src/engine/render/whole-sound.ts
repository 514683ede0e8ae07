import { UNITY } from '../../score/setup.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { ArrangementBuilder, PLAIN_NOTE } from '../plan/arrangement-builder.ts';
import { pickChannels } from '../plan/channel-weights.ts';
import type { Rendering } from './rendering.ts';

/** A soundfile as it is, for measuring: a rendering for each pair of its channels. */
export function pairsOf(sound: Soundfile): Rendering[] {
  const { channelCount, frameCount, metadata } = sound;
  const rate = Math.round(sound.rate);
  return Array.from({ length: frameCount > 0 ? Math.ceil(channelCount / 2) : 0 }, (_, pair) => {
    const builder = new ArrangementBuilder(rate);
    const weights = pickChannels(channelCount, 2 * pair + 1, 2 * pair + 2);
    const input = builder.addInput(sound, weights, [0, 1]);
    const pitchCurve = builder.addCurve([{ time: 0, value: 0 }]);
    builder.addNote({ ...PLAIN_NOTE, input, frameCount, pitchCurve });
    const arrangement = builder.build({ channelCount: 2, trackCount: 1, frameCount });
    const plan = { arrangement, levels: { sounds: [1], tracks: [UNITY], output: UNITY } };
    return { plan, rate, firstFrame: 0, frameCount, metadata };
  });
}
