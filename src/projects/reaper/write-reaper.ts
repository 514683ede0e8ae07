/** A timeline as a REAPER project. */
import { productOf } from '../../score/envelopes.ts';
import type { Faders } from '../../score/statements.ts';
import type { ProjectWriter, Track } from '../timeline.ts';
import { markerLines } from './markers.ts';
import { ALWAYS_MIX } from './overlaps.ts';
import { BALANCE, balanceOf, scaled } from './pan.ts';
import { chunk, line, quoted } from './syntax.ts';
import { tempoLines } from './tempos.ts';
import { envelopeChunk, itemChunks, SOUND_FOLDER, TOLERANCE } from './write-items.ts';

function trackChunk(
  track: Track,
  output: Faders,
  endSeconds: number,
  leftOut: Set<string>,
): string {
  const { name, faders, isMuted = false, isSolo, envelopes, items } = track;
  const { gain, pan } = balanceOf(faders);
  // The master cannot invert, nor a track one side alone, so the items do what those cannot.
  const signOf = (side: keyof Faders): number => Math.sign(faders[side] * output[side] * gain) || 1;
  const signs = { left: signOf('left'), right: signOf('right') };
  return chunk('TRACK', [
    line('NAME', quoted(name, leftOut)),
    line('PANLAWFLAGS', BALANCE.taper),
    line('VOLPAN', Math.abs(gain), pan, -1, -1, 1),
    line('MUTESOLO', isMuted, isSolo ? 2 : 0, 0),
    line('IPHASE', gain < 0),
    'NCHAN 2',
    'MAINSEND 1 0',
    envelopes.length > 0 &&
      envelopeChunk('VOLENV2', productOf(envelopes, 0, endSeconds, TOLERANCE)),
    ...items.flatMap((item) => itemChunks({ ...item, gains: scaled(item.gains, signs) }, leftOut)),
  ]);
}

export const REAPER_WRITER: ProjectWriter = {
  program: 'REAPER',
  variesSpeed: true,
  pansItems: true,
  soundFolder: () => SOUND_FOLDER,
  write(timeline) {
    const { rate, tracks, output, tempos } = timeline;
    const leftOut = new Set<string>();
    const endSeconds = tracks
      .flatMap(({ items }) => items)
      .reduce((end, item) => Math.max(end, item.atSeconds + item.lengthSeconds), 0);
    const { gain, pan } = balanceOf(output);
    const text = chunk('REAPER_PROJECT 0.1 "7.0/QRt" 0', [
      line('ITEMMIX', ALWAYS_MIX),
      line('PANLAW', BALANCE.centre),
      'PANMODE 3',
      line('PANLAWFLAGS', BALANCE.taper),
      line('RECORD_PATH', quoted(SOUND_FOLDER, leftOut), '""'),
      line('SAMPLERATE', rate, 1, 0),
      line('MASTER_VOLUME', Math.abs(gain), pan, -1, -1, 1),
      line('MASTER_PANLAWFLAGS', BALANCE.taper),
      ...tempoLines(tempos),
      ...markerLines(timeline, endSeconds, leftOut),
      ...tracks.map((track) => trackChunk(track, output, endSeconds, leftOut)),
    ]);
    return { text: `${text}\n`, leftOut: [...leftOut] };
  },
};
