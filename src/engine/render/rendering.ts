import type { SoundFailure } from '../../score/score.ts';
import type { Silenced } from '../../score/silenced.ts';
import type { Metadata } from '../../soundfile/base/metadata.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import type { NativeArrangement, NativePlan, SourceLayout } from '../../system/addon-types.ts';
import type { Loudness } from '../mix/loudness.ts';

/** A part of a plan, and what a file of it should say about itself. */
export interface Rendering {
  readonly plan: NativePlan;
  readonly rate: number;
  readonly firstFrame: number;
  readonly frameCount: number;
  readonly metadata: Metadata;
  readonly silenced?: Silenced;
  /** Damage that is found in them on the way is reported. */
  readonly sounds?: readonly (Soundfile | SoundFailure)[];
  /** Set where the plan only plays all of this compressed sound, just as it is. */
  readonly verbatim?: SourceLayout;
  /** Makes stereo of a ring of speakers. */
  readonly foldsDown?: boolean;
  /** Makes that stereo for headphones. */
  readonly isBinaural?: boolean;
  /** Gives the reverb alone. */
  readonly isWetOnly?: boolean;
  /** The gain that has been put into the plan to reach a target, and the loudness that results. */
  readonly levelling?: { readonly gainDecibels: number; readonly loudness: Loudness };
}

export function rearranged(rendering: Rendering, changes: Partial<NativeArrangement>): Rendering {
  const { plan } = rendering;
  return { ...rendering, plan: { ...plan, arrangement: { ...plan.arrangement, ...changes } } };
}

/** The gain goes into the output faders, and so ahead of the ceiling. */
export function amplified(rendering: Rendering, gain: number): Rendering {
  const { plan } = rendering;
  const { left, right } = plan.levels.output;
  const levels = { ...plan.levels, output: { left: left * gain, right: right * gain } };
  return { ...rendering, plan: { ...plan, levels } };
}
