#!/usr/bin/env node
/**
 * Starts the command from compiled code that the build has saved, which halves its start-up time.
 * Node 22 can do this by itself. Code saved by another Node is not used, and nothing is lost.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import Module from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const isSaving = process.env.QRT_SAVE_COMPILED === '1';

function load(name: string): unknown {
  if (!name.startsWith('./')) return require(name);
  const path = join(__dirname, name);
  const compiledPath = `${path}.${process.version}-${process.arch}.bin`;
  if (require.cache[path] || !(isSaving || existsSync(compiledPath))) return require(path);

  const script = new Script(Module.wrap(readFileSync(path, 'utf8')), {
    filename: path,
    cachedData: isSaving ? undefined : readFileSync(compiledPath),
  });
  // By the end, the functions that the run needed have been compiled too.
  if (isSaving) process.on('exit', () => writeFileSync(compiledPath, script.createCachedData()));
  const chunk = Object.assign(new Module(path), { filename: path, loaded: true });
  require.cache[path] = chunk;
  script.runInThisContext()(chunk.exports, load, chunk, path, __dirname);
  return chunk.exports;
}

load('./main.cjs');
