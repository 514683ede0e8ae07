import { partsOfKey } from '../../score/sound-key.ts';

/** Of a path, or of a sound's key. */
export function soundName(key: string): string {
  const { path, stream } = partsOfKey(key);
  return path.replace(/^.*[\\/]/, '') + (stream ? ` (${stream})` : '');
}
