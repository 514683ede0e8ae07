import type { Command } from 'commander';
import { formatMsf } from '../../cd/address.ts';
import { TEXT_FIELDS } from '../../cd/disc.ts';
import { UsageError } from '../../system/errors.ts';
import type { DiscInfo, DiscOptions } from '../../tools/disc/read-disc.ts';
import { formatTable, printJson, runJob, warn } from '../terminal.ts';
import { deviceOption, encodingOption, lookupOptions } from './options.ts';

function trackRows({ tracks, sessionCount }: DiscInfo): string[][] {
  return tracks.flatMap((track) => {
    const { number, session, mode, pregapLba, startLba, indexLbas, endLba, isrc = '' } = track;
    const notes = [
      mode !== 'audio' && `data (${mode})`,
      sessionCount > 1 && `session ${session}`,
      track.preemphasis && 'pre-emphasis',
      track.copy && 'copy',
      track.fourChannel && 'four channels',
    ];
    const pregap = startLba > pregapLba ? formatMsf(startLba - pregapLba) : '';
    const name = [track.performer, track.title].filter(Boolean).join(' – ');
    const times = [String(startLba), formatMsf(startLba), formatMsf(endLba - startLba), pregap];
    return [
      [String(number), ...times, isrc, notes.filter(Boolean).join(', '), name],
      ...indexLbas.map((lba, at) => ['', String(lba), formatMsf(lba), `index ${at + 2}`]),
    ];
  });
}

function formatInfo(info: DiscInfo): string {
  const facts = [
    ...TEXT_FIELDS.map((field) => [field, info[field] ?? '']),
    ['catalogue', info.catalog ?? ''],
    ['length', formatMsf(info.leadOutLba)],
    ['languages', info.text.length > 1 ? `${info.text.length}; --json has them all` : ''],
    ['MusicBrainz', info.musicbrainzId],
    ['freedb', info.freedbId],
    ['AccurateRip', info.accurateRipId],
    ['submit at', info.submissionUrl],
    ...(info.releases ?? []).map(({ artist, title, date = '', id }) => [
      'release',
      `${artist} – ${title} ${date} (${id})`,
    ]),
  ];
  const headings = ['track', 'LBA', 'start', 'length', 'pregap', 'ISRC', '', ''];
  const tracks = formatTable([headings, ...trackRows(info)], [0, 1]);
  return `${formatTable(facts.filter(([, value]) => value))}\n\n${tracks}`;
}

async function info(paths: string[], options: DiscOptions & { json?: boolean }): Promise<void> {
  const [image] = paths;
  if (image && options.device) throw new UsageError('give an image or a drive, not both');
  const { discInfo } = await import('../../tools/disc/read-disc.ts');
  const place =
    image?.startsWith('virtual:') || image?.startsWith('/dev/')
      ? { device: image }
      : { image: image && paths };
  const found = await runJob('reading', ({ signal }) => discInfo({ ...options, ...place, signal }));
  for (const warning of found.warnings) warn(warning);
  if (options.json) printJson(found);
  else console.log(formatInfo(found));
}

export function addDiscInfo(cd: Command): void {
  const command = cd
    .command('info')
    .description('describe an image, or the disc in a drive')
    .argument('[image...]', 'a disc image, a DDP folder, or a set of .inf files')
    .addOption(deviceOption())
    .option('--json', 'print JSON')
    .addOption(encodingOption())
    .action(info);
  for (const option of lookupOptions()) command.addOption(option);
}
