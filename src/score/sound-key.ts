/** A key tells one sound from another: a path as the script spells it, with any choice of stream. */

/** No path in a script has one. */
const SEPARATOR = '\n';

export const soundKeyOf = (path: string, stream?: number): string =>
  stream ? path + SEPARATOR + stream : path;

export function partsOfKey(key: string): { path: string; stream?: number } {
  const [path = '', stream] = key.split(SEPARATOR);
  return { path, stream: stream ? Number(stream) : undefined };
}
