/** Behind the commands that arrange notes. The window makes the edits. */
import { dirname } from 'node:path';
import { matchingGains } from '../../engine/render/note-levels.ts';
import type { Handlers } from '../../ipc/contract.ts';
import { noteOnLine } from '../../score/score.ts';
import { parseScript } from '../../score/script.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { portablePath } from '../../system/find-file.ts';
import { respeltText } from '../../tools/respell.ts';
import { writeScript } from '../../tools/script-output.ts';
import { findPieces } from '../../tools/split/find-pieces.ts';
import { measureLevels } from '../../tools/split/levels.ts';
import { arrangeSongs } from '../../tools/xfade/arrange.ts';
import { readSongs } from '../../tools/xfade/songs.ts';
import type { Services } from './services.ts';

export function arrangingHandlers({
  hub,
  driver,
  jobs,
  sounds,
}: Services): Pick<Handlers, 'findPieces' | 'arrangeSet' | 'matchLoudness' | 'writeNested'> {
  const measured = new WeakMap<Soundfile, Promise<Float32Array | undefined>>();
  return {
    async findPieces({ sound: written, start, end, ...options }) {
      const sound = await sounds.audible(written);
      const measuring =
        measured.get(sound) ??
        jobs.run('Listening for silences', (controls) => measureLevels(sound, controls));
      measured.set(sound, measuring);
      const levels = await measuring.finally(() => measured.delete(sound));
      if (levels) measured.set(sound, measuring);
      return levels && findPieces(levels, { start, end }, options);
    },

    async matchLoudness({ lines, loudness }) {
      const mix = await driver.draft();
      const notes = lines.flatMap((line) => noteOnLine(mix.score.notes, line) ?? []);
      for (const key of new Set(notes.map(({ soundKey }) => soundKey))) await sounds.audible(key);
      return jobs.run('Measuring loudness', (controls) =>
        matchingGains(mix, notes, loudness, controls),
      );
    },

    async writeNested({ path, text }) {
      const mix = await driver.draft();
      const script = respeltText(parseScript(text), (_, key) => {
        const sound = mix.sounds.get(key);
        return sound && 'path' in sound ? portablePath(sound.path, dirname(path)) : undefined;
      });
      await writeScript(path, script, [hub.state.file.path ?? [], mix.sourcePaths].flat());
      return sounds.spell(path);
    },

    async arrangeSet({ paths, ...options }) {
      const placed = arrangeSongs(await readSongs(paths, {}), options);
      return placed.map(({ song, note, cdTrack }) => ({
        path: sounds.spell(song.sound.path),
        note,
        cdTrack,
      }));
    },
  };
}
