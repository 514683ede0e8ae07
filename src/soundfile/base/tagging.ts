/** Tags with their repeated values, and what lies beside them. */
import { type Extra, type Metadata, type TagEntry, tagsOf, valuesByName } from './metadata.ts';

export type Tagging = Pick<Metadata, 'tags' | 'tagValues' | 'extras'>;

export const NO_TAGGING: Tagging = { tags: {} };

/** Has every field, so that it replaces all of another that it is spread over. */
export function taggingOf(entries: readonly TagEntry[], extras: readonly Extra[] = []): Tagging {
  const repeated = [...valuesByName(entries)].filter(([, values]) => values.length > 1);
  const tagValues = repeated.length > 0 ? Object.fromEntries(repeated) : undefined;
  return { tags: tagsOf(entries), tagValues, extras };
}

export function valuesOf({ tags, tagValues = {} }: Tagging): [string, readonly string[]][] {
  const repeated = new Map(Object.entries(tagValues));
  return Object.entries(tags).map(([name, text]) => [name, repeated.get(name) ?? [text]]);
}

/** A later one's tag replaces all the values of an earlier one's. */
export function mergeTaggings(...taggings: (Tagging | undefined)[]): Tagging {
  const present = taggings.filter((tagging) => tagging !== undefined);
  return taggingOf(
    [...new Map(present.flatMap(valuesOf))],
    present.flatMap(({ extras = [] }) => extras),
  );
}

export function filterTagging(
  tagging: Tagging,
  keepsTag: (name: string) => boolean,
  keepsExtra: (extra: Extra) => boolean,
): Tagging {
  return taggingOf(
    valuesOf(tagging).filter(([name]) => keepsTag(name)),
    tagging.extras?.filter(keepsExtra),
  );
}

/** Something that can be named, but not copied. */
export const uncopied = (name: string): Extra => ({ name, id: '', body: new Uint8Array() });
