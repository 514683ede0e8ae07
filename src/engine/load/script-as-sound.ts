/** A script's mix as a soundfile. Its facts are known at once, and its frames once it is rendered. */
import { foldDownOf } from '../../soundfile/base/channels.ts';
import { floatFormat } from '../../soundfile/base/header.ts';
import { type FoldDown, type Metadata, NO_METADATA } from '../../soundfile/base/metadata.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { OUTPUT_FORMATS } from '../../soundfile/output-format.ts';
import type { SourceLayout } from '../../system/addon-types.ts';
import { newLoanPath, takeLoan } from '../../system/cache-loan.ts';
import { fileError } from '../../system/errors.ts';
import { isStill } from '../../system/file-stamp.ts';
import type { JobControls } from '../../system/job.ts';
import type { Mix } from '../mix/mix.ts';
import { frontPairOf } from '../mix/speakers.ts';
import { pickChannels } from '../plan/channel-weights.ts';
import { newDamage } from '../plan/coded-sources.ts';
import { renderingFor } from '../render/mixdown.ts';
import { writeFrames } from '../render/run-mixer.ts';
import { identityOf, isScriptSound, type ScriptSound } from './files-behind.ts';
import { warningsByOrigin } from './nested-warnings.ts';
import { scriptsToRender, stepsOf, workFramesOf } from './render-nested.ts';

const FLOATS = floatFormat(4, false);

interface Frames {
  readonly layout: SourceLayout;
  isRendered?: boolean;
  /** The render that is under way. It never rejects. */
  busy?: Promise<void>;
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

/** Each caller has its own signal, so one that waits takes over if another's render is cancelled. */
async function renderOnce(
  frames: Frames,
  render: () => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  signal?.throwIfAborted();
  while (frames.busy) {
    const { busy } = frames;
    await new Promise<void>((resolve) => {
      const wake = (): void => {
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      signal?.addEventListener('abort', wake);
      void busy.then(wake);
    });
    signal?.throwIfAborted();
  }
  if (frames.isRendered) return;
  const rendered = render()
    .then(() => {
      frames.isRendered = true;
    })
    .finally(() => {
      frames.busy = undefined;
    });
  frames.busy = rendered.catch(() => undefined);
  await rendered;
}

/** Two speakers are the script's left and right, in whichever order it lists them. */
function sidesOf({ speakers }: Mix, metadata: Metadata): FoldDown | undefined {
  const [left, right] = frontPairOf(speakers).channels;
  if (speakers.length === 2 && left > right) return pickChannels(2, left + 1, right + 1);
  return foldDownOf(speakers.length, metadata);
}

/** False if a render that has just ended may not be what these sounds stood for when opened. */
function areAsOpened(soundfiles: readonly Soundfile[]): boolean {
  return (
    soundfiles.every(({ path, identity }) => isStill(path, identity)) &&
    newDamage(soundfiles).length === 0
  );
}

/** `mix` has no errors. `identity` changes whenever its samples may. */
export async function scriptSoundOf(
  path: string,
  identity: string,
  { mix, encoding }: Pick<ScriptSound['nested'], 'mix' | 'encoding'>,
): Promise<ScriptSound> {
  const frames = await framesFor(identity, mix);
  const { layout } = frames;
  const { frameCount, channelCount } = layout;
  const inner = [...mix.sounds.values()].filter(isScriptSound);
  const rendering = frameCount > 0 ? renderingFor(mix, OUTPUT_FORMATS.wav, {}) : undefined;
  const metadata = rendering?.metadata ?? NO_METADATA;

  const soundfiles = [
    ...new Set(
      [...mix.sounds.values()].flatMap((sound) =>
        'error' in sound ? [] : (sound.nested?.soundfiles ?? sound),
      ),
    ),
  ];
  const used = [...scriptsToRender(mix.script, mix.sounds).values()];
  const workFrames = frameCount + workFramesOf(used);

  const fill = async (controls: JobControls): Promise<boolean> => {
    if (!rendering) return false;
    const step = stepsOf(controls, workFrames);
    for (const { nested } of used) await nested.render(step(nested.workFrames));
    const target = { path: layout.path, name: `the mix of ${mix.name}`, dataOffset: 0 };
    await writeFrames(rendering, FLOATS, target, step(frameCount));
    return areAsOpened(soundfiles);
  };
  const render = async (controls: JobControls = {}): Promise<void> => {
    const byteCount = frameCount * channelCount * FLOATS.byteCount;
    const borrow = (): Promise<void> =>
      takeLoan(layout, identity, byteCount, () => fill(controls)).catch((error) => {
        throw fileError('keep the mix of', mix.name, error);
      });
    await renderOnce(frames, borrow, controls.signal);
    controls.onProgress?.(1);
  };
  const warnings = warningsByOrigin(mix, await identityOf(path));
  const depth = 1 + Math.max(0, ...inner.map(({ nested }) => nested.depth));
  return {
    path,
    identity,
    container: 'QRt script',
    encoding: '32-bit float',
    rate: mix.score.rate,
    channelCount,
    frameCount,
    metadata,
    cues: metadata.cues,
    foldDown: sidesOf(mix, metadata),
    azimuths: mix.speakers,
    warnings: [...warnings.values()],
    layout,
    nested: {
      mix,
      encoding,
      depth,
      sourcePaths: [...new Set(mix.sourcePaths)],
      soundfiles,
      warningsByOrigin: warnings,
      workFrames,
      isRendered: () => Boolean(frames.isRendered),
      render,
    },
  };
}
