import { maskBits } from './base/channels.ts';
import type { Metadata } from './base/metadata.ts';
import type { OutputFormat } from './output-format.ts';

/** The names of the tags and extras that are in `before` and not in `after`. */
export function lostTagging(before: Metadata, after: Metadata): string[] {
  const kept = new Set(after.extras);
  return [
    ...Object.keys(before.tags).filter((name) => !Object.hasOwn(after.tags, name)),
    ...(before.extras ?? []).filter((extra) => !kept.has(extra)).map(({ name }) => name),
    ...(before.isBFormat && !after.isBFormat ? ['B-format mark'] : []),
  ];
}

/** A tag's name is its file's own text, and may have anything in it. */
export function listOf(names: readonly string[]): string {
  return [...new Set(names)].join(', ').replace(/\p{Cc}/gu, '?');
}

function lossesOf(metadata: Metadata, output: OutputFormat): string[] {
  const kept = output.keep(metadata);
  const hasSheet = output.codec?.id === 'flac' && kept.tags.cuesheet !== undefined;
  const counts = ({ cues, sampler, channelMask = 0, ...rest }: Metadata) => ({
    cues: hasSheet ? 0 : cues.length,
    'lengths of regions': kept.cues.length && cues.filter((cue) => cue.frameCount).length,
    'sampler settings': sampler ? 1 + sampler.loops.length : 0,
    'bext chunk': Number(Boolean(rest.broadcast)),
    'channel mask': Number(maskBits(channelMask).length > 2),
    'speaker angles': Number(Boolean(rest.speakers)),
    'LaserBoy chunk': Number(Boolean(rest.laserBoy)),
  });
  const after: Record<string, number> = counts(kept);
  return [
    ...lostTagging(metadata, kept),
    ...Object.entries(counts(metadata)).flatMap(([what, count]) =>
      count > (after[what] ?? 0) ? what : [],
    ),
  ];
}

/** What a format leaves out of some files' metadata, as a warning. */
export function describeLosses(all: readonly Metadata[], output: OutputFormat): string[] {
  const lost = all.flatMap((metadata) => lossesOf(metadata, output));
  return lost.length > 0 ? [`${output.name} cannot hold, and leaves out: ${listOf(lost)}`] : [];
}
