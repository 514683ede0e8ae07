/** Opens a script that is a sound of another, and those within it. */
import { createHash } from 'node:crypto';
import { basename, dirname } from 'node:path';
import { isError } from '../../score/diagnostics.ts';
import { LIMITS } from '../../score/limits.ts';
import { countOf } from '../../score/literals.ts';
import { DAMAGED } from '../../soundfile/base/header.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { buildDigest } from '../../system/build-digest.ts';
import { fileError, QrtError } from '../../system/errors.ts';
import type { JobRunner } from '../../system/job.ts';
import { readTextFile } from '../../system/text-file.ts';
import type { Mix } from '../mix/mix.ts';
import { identityOf, type ScriptSound } from './files-behind.ts';
import { mixWith, openRow } from './open-sounds.ts';
import { scriptSoundOf } from './script-as-sound.ts';

interface Nesting {
  /** The scripts that lead here, from the outermost that has a file. */
  readonly chain: readonly { readonly identity: string; readonly name: string }[];
  /** How many scripts lie between this one and the outermost. */
  readonly depth: number;
  /** By path, so that a script that is reached in many ways is read once. */
  readonly opened: Map<string, Promise<ScriptSound>>;
  readonly runJob?: JobRunner;
}

function refuseErrors({ name, diagnostics }: Mix): void {
  const [first, ...others] = diagnostics.filter(isError);
  if (!first) return;
  const more = others.length > 0 ? ` (and ${countOf(others.length, 'more error')} in ${name})` : '';
  throw new QrtError(`${name}:${first.line}:${first.column}: ${first.message}${more}`);
}

async function read(path: string, name: string, within: Nesting): Promise<ScriptSound> {
  const { text, encoding } = await readTextFile(path, LIMITS.scriptBytes).catch((error) => {
    throw error.cause ? fileError('read', name, error.cause) : error;
  });
  // Another installation of QRt may mix differently.
  const states = [await buildDigest(), text];
  const open = async (key: string, raw?: string): Promise<Soundfile> => {
    const sound = await openRow(key, raw, dirname(path), (...file) => openWithin(...file, within));
    // Damage shows only in decoding, so a render of it is reused only while it is still known.
    states.push(`${sound.identity} ${sound.warnings.includes(DAMAGED)}`);
    return sound;
  };
  const mix = await mixWith(text, name, open, { isForFacts: true, runJob: within.runJob });
  refuseErrors(mix);
  const identity = createHash('sha256').update(JSON.stringify(states)).digest('hex');
  return scriptSoundOf(path, identity, { mix, encoding });
}

async function openWithin(path: string, name: string, nesting: Nesting): Promise<ScriptSound> {
  const { chain, depth, opened } = nesting;
  const identity = await identityOf(path);
  const start = chain.findIndex((link) => link.identity === identity);
  if (start >= 0) {
    const names = chain.slice(start).map((link) => link.name);
    throw new QrtError(`these scripts go round in a circle: ${[...names, name].join(' → ')}`);
  }
  if (depth < LIMITS.scriptDepth) {
    const within = { ...nesting, chain: [...chain, { identity, name }], depth: depth + 1 };
    const opening = opened.get(path) ?? read(path, name, within);
    opened.set(path, opening);
    const sound = await opening;
    if (depth + sound.nested.depth <= LIMITS.scriptDepth) return sound;
  }
  throw new QrtError(`with ${name}, scripts nest deeper than the limit of ${LIMITS.scriptDepth}`);
}

/** It is not yet rendered. `outerPath` is that of the script that names it, if that has a file. */
export async function openScriptSound(
  path: string,
  name: string,
  { path: outerPath, runJob }: { readonly path?: string; readonly runJob?: JobRunner } = {},
): Promise<ScriptSound> {
  const chain = outerPath
    ? [{ identity: await identityOf(outerPath), name: basename(outerPath) }]
    : [];
  return openWithin(path, name, { chain, depth: 0, opened: new Map(), runJob });
}
