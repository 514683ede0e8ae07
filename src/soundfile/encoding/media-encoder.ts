/** LAME and libvorbis. Their package would fetch and compile one again for each file. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createEncoder, type WasmMediaEncoder } from 'wasm-media-encoders';

const NAMES = { 'audio/mpeg': 'mp3', 'audio/ogg': 'ogg' } as const;
const modules = new Map<string, WebAssembly.Module>();

/** Each has memory of its own, so a file does not depend on what its thread encoded before. */
export async function openMediaEncoder<Type extends keyof typeof NAMES>(
  type: Type,
): Promise<WasmMediaEncoder<Type>> {
  const path = createRequire(import.meta.url).resolve(`wasm-media-encoders/wasm/${NAMES[type]}`);
  const compiled = modules.get(path) ?? (await WebAssembly.compile(readFileSync(path)));
  modules.set(path, compiled);
  return createEncoder(type, compiled);
}
