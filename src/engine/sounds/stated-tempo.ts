import { basename, extname } from 'node:path';
import { LIMITS } from '../../score/limits.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';

/** Without "bpm" beside it, a number in a name is taken for a tempo only in this range. */
const LIKELY_BPM = { min: 60, max: 200 };

function bpmInName(path: string): number | undefined {
  const name = basename(path, extname(path));
  const number = String.raw`(\d{2,3}(?:[.,]\d+)?)`;
  const [, before, after] =
    new RegExp(`${number}[ _-]?bpm|bpm[ _-]?${number}`, 'i').exec(name) ?? [];
  const marked = before ?? after;
  if (marked) return Number(marked.replace(',', '.'));
  const bare = name.split(/[^a-z\d]+/i).filter((word) => /^[1-9]\d+$/.test(word));
  return bare.map(Number).find((bpm) => bpm >= LIKELY_BPM.min && bpm <= LIKELY_BPM.max);
}

/** What a file says of its tempo, the likeliest first. */
export function statedTempos({
  path,
  metadata,
}: Pick<Soundfile, 'path' | 'metadata'>): { bpm: number; source: string }[] {
  const stated = [
    { bpm: metadata.bpm ?? NaN, source: 'ACID chunk' },
    { bpm: Number.parseFloat(metadata.tags.bpm?.replace(',', '.') ?? ''), source: 'tag' },
    { bpm: bpmInName(path) ?? NaN, source: 'name' },
  ];
  return stated.filter(
    ({ bpm }, index) =>
      bpm >= LIMITS.minBpm &&
      bpm <= LIMITS.maxBpm &&
      stated.findIndex((each) => each.bpm === bpm) === index,
  );
}
