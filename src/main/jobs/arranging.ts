/** Behind Split at Silences and Crossfade Set. The window makes the edits. */
import type { Handlers } from '../../ipc/contract.ts';
import type { Soundfile } from '../../soundfile/open-soundfile.ts';
import { findPieces } from '../../tools/split/find-pieces.ts';
import { measureLevels } from '../../tools/split/levels.ts';
import { arrangeSongs } from '../../tools/xfade/arrange.ts';
import { readSongs } from '../../tools/xfade/songs.ts';
import type { Services } from './services.ts';

export function arrangingHandlers({
  jobs,
  sounds,
}: Services): Pick<Handlers, 'findPieces' | 'arrangeSet'> {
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
