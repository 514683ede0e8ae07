import { formatMsf, SECTOR_BYTES } from '../../address.ts';
import { type Disc, isAudio } from '../../disc.ts';
import { tocTextLines } from './toc-text.ts';

const MODES = { audio: 'AUDIO', mode1: 'MODE1_RAW', mode2: 'MODE2_RAW' } as const;

const quote = (name: string): string => `"${name.replace(/["\\]/g, '\\$&')}"`;

/** The audio tracks lie end to end in one WAV file, and the data tracks in one raw file. */
export function formatToc(disc: Disc, audioName: string, dataName: string): string {
  const { tracks, catalog } = disc;
  const modes = tracks.map(({ mode }) => mode);
  const firstNumber = tracks[0]?.number ?? 1;
  const lines = [
    modes.includes('mode2') ? 'CD_ROM_XA' : modes.includes('mode1') ? 'CD_ROM' : 'CD_DA',
    ...(catalog ? [`CATALOG "${catalog}"`] : []),
    ...(firstNumber > 1 ? [`FIRST_TRACK_NO ${firstNumber}`] : []),
    ...tocTextLines(disc, 0),
  ];
  const used = { audio: 0, data: 0 };
  for (const track of tracks) {
    const { number, mode, isrc, pregapLba, startLba, indexLbas, endLba } = track;
    lines.push('', `// Track ${number}`, `TRACK ${MODES[mode]}`, track.copy ? 'COPY' : 'NO COPY');
    if (track.preemphasis) lines.push('PRE_EMPHASIS');
    if (track.fourChannel) lines.push('FOUR_CHANNEL_AUDIO');
    if (isrc) lines.push(`ISRC "${isrc}"`);
    const length = formatMsf(endLba - pregapLba);
    lines.push(
      ...tocTextLines(disc, number),
      isAudio(track)
        ? `FILE ${quote(audioName)} ${formatMsf(used.audio)} ${length}`
        : `DATAFILE ${quote(dataName)} #${used.data * SECTOR_BYTES} ${length}`,
    );
    used[isAudio(track) ? 'audio' : 'data'] += endLba - pregapLba;
    if (startLba > pregapLba) lines.push(`START ${formatMsf(startLba - pregapLba)}`);
    lines.push(...indexLbas.map((lba) => `INDEX ${formatMsf(lba - startLba)}`));
  }
  return `${lines.join('\n')}\n`;
}
