/** What playing and rendering do for compressed sources. A mix without any loads none of the rest. */
import { DAMAGED } from '../../soundfile/base/header.ts';
import { isFoundDamaged, type Soundfile } from '../../soundfile/open-soundfile.ts';
import type { NativePlan } from '../../system/addon-types.ts';
import type { Frames } from './read-ahead.ts';

/** Until the function that it gives is called, keeps decoding what `ahead` says will be mixed next. */
export function readAhead(
  intervalMs: number,
  ahead: () => readonly [NativePlan, readonly Frames[]],
): () => void {
  let reader: import('./read-ahead.ts').ReadAhead | undefined;
  let isStopped = false;
  const look = async (): Promise<void> => {
    if (!ahead()[0].arrangement.sources.some(({ blockFrames }) => blockFrames)) return;
    const { ReadAhead } = await import('./read-ahead.ts');
    reader ??= new ReadAhead();
    if (!isStopped) reader.want(...ahead());
  };
  const timer = setInterval(look, intervalMs).unref();
  void look();
  return () => {
    isStopped = true;
    clearInterval(timer);
    reader?.stop();
  };
}

/** Damage that has come to light since these sounds were opened, at any depth of nesting. */
export function newDamage(sounds: Iterable<Soundfile | { readonly error: string }>): string[] {
  const damaged = [...sounds]
    .flatMap((sound) => ('error' in sound ? [] : (sound.nested?.soundfiles ?? sound)))
    .filter(({ warnings, layout }) => !warnings.includes(DAMAGED) && isFoundDamaged(layout));
  return [...new Set(damaged.map(({ path }) => `${path}: ${DAMAGED}`))];
}
