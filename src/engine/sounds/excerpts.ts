import { UNITY } from '../../score/setup.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { ArrangementBuilder, PLAIN_NOTE } from '../plan/arrangement-builder.ts';
import { weightsOf } from '../plan/channel-weights.ts';
import { renderingToMemory } from '../render/run-mixer.ts';

/**
 * `frameCount` frames from each of `firstFrames`, end to end, as the left and right that a plain
 * note would play. What lies outside the file is silence.
 */
export async function readExcerpts(
  sound: Soundfile,
  firstFrames: readonly number[],
  frameCount: number,
  signal?: AbortSignal,
): Promise<Float32Array> {
  const rate = Math.round(sound.rate);
  const builder = new ArrangementBuilder(rate);
  const input = builder.addInput(sound, weightsOf(sound), [0, 1]);
  const pitchCurve = builder.addCurve([{ time: 0, value: 0 }]);
  firstFrames.forEach((first, index) => {
    const [sourceFrame, end] = [Math.max(0, first), Math.min(sound.frameCount, first + frameCount)];
    if (end <= sourceFrame) return;
    const startFrame = index * frameCount + sourceFrame - first;
    const place = { startFrame, frameCount: end - sourceFrame, sourceFrame };
    builder.addNote({ ...PLAIN_NOTE, input, pitchCurve, ...place }, []);
  });
  const total = firstFrames.length * frameCount;
  const arrangement = builder.build({ channelCount: 2, trackCount: 1, frameCount: total });
  const plan = { arrangement, levels: { sounds: [], tracks: [], output: UNITY } };
  const { metadata } = sound;
  const rendering = { plan, rate, firstFrame: 0, frameCount: total, sounds: [sound], metadata };
  return (await renderingToMemory(rendering, { signal })).samples;
}
