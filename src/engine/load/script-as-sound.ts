/** A script's mix as a soundfile. Its facts are known at once, and its frames once it is rendered. */
import { foldDownOf } from '../../soundfile/base/channels.ts';
import { floatFormat } from '../../soundfile/base/header.ts';
import { NO_METADATA } from '../../soundfile/base/metadata.ts';
import { OUTPUT_FORMATS } from '../../soundfile/output-format.ts';
import type { SourceLayout } from '../../system/addon-types.ts';
import { newLoanPath, takeLoan } from '../../system/cache-loan.ts';
import { fileError } from '../../system/errors.ts';
import type { Mix } from '../mix/mix.ts';
import { renderingFor } from '../render/mixdown.ts';
import { writeFrames } from '../render/run-mixer.ts';
import { isScriptSound, type ScriptSound } from './files-behind.ts';

const FLOATS = floatFormat(4, false);

interface Frames {
  readonly layout: SourceLayout;
  rendered?: Promise<void>;
}

/** By key, so that all who use one mix share one render of it. */
const framesInUse = new Map<string, WeakRef<Frames>>();

async function framesFor(key: string, mix: Mix): Promise<Frames> {
  const path = await newLoanPath();
  const shape = { frameCount: mix.score.frameCount, channelCount: mix.speakers.length };
  const frames = framesInUse.get(key)?.deref() ?? {
    layout: { path, dataOffset: 0, ...shape, format: FLOATS },
  };
  framesInUse.set(key, new WeakRef(frames));
  return frames;
}

/** `mix` has no errors. `key` changes whenever its samples may. */
export async function scriptSoundOf(
  path: string,
  { mix, key, encoding }: Pick<ScriptSound['nested'], 'mix' | 'key' | 'encoding'>,
): Promise<ScriptSound> {
  const frames = await framesFor(key, mix);
  const { layout } = frames;
  const { frameCount, channelCount } = layout;
  const inner = [...mix.sounds.values()].filter(isScriptSound);
  const rendering = frameCount > 0 ? renderingFor(mix, OUTPUT_FORMATS.wav, {}) : undefined;
  const metadata = rendering?.metadata ?? NO_METADATA;

  const fill = async (): Promise<void> => {
    if (!rendering) return;
    for (const { nested } of inner) await nested.render();
    const target = { path: layout.path, name: `the mix of ${mix.name}`, dataOffset: 0 };
    await writeFrames(rendering, FLOATS, target, {});
  };
  const render = (): Promise<void> => {
    const byteCount = frameCount * channelCount * FLOATS.byteCount;
    frames.rendered ??= takeLoan(layout, key, byteCount, fill).catch((error) => {
      frames.rendered = undefined;
      throw fileError('keep the mix of', mix.name, error);
    });
    return frames.rendered;
  };
  const depth = 1 + Math.max(0, ...inner.map(({ nested }) => nested.depth));
  return {
    path,
    container: 'QRt script',
    encoding: '32-bit float',
    rate: mix.score.rate,
    channelCount,
    frameCount,
    metadata,
    cues: metadata.cues,
    foldDown: foldDownOf(channelCount, metadata),
    warnings: [
      ...(rendering ? [] : ['it has no notes, so it is empty']),
      ...(mix.silenced ? ['a mute, a solo or "off" leaves out some of its notes'] : []),
    ],
    layout,
    nested: { mix, key, encoding, depth, sourcePaths: [...new Set(mix.sourcePaths)], render },
  };
}
