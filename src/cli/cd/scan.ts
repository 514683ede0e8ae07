import type { Command } from 'commander';
import { formatMsf } from '../../cd/address.ts';
import { UsageError } from '../../system/errors.ts';
import { formatTable, printJson, runJob, warn } from '../terminal.ts';
import { deviceOption, speedOption } from './options.ts';

async function scan(
  image: string | undefined,
  { json, ...options }: { json?: boolean; device?: string; speed?: number },
): Promise<void> {
  if (image && options.device) throw new UsageError('give an image or a drive, not both');
  const { scanCd } = await import('../../tools/disc/read-disc.ts');
  const device = image ?? options.device;
  const report = await runJob('scanning', (controls) =>
    scanCd({ ...options, device, ...controls, onWarning: warn }),
  );
  if (!report.hasC2Pointers) warn('the drive has no C2 pointers, so only unreadable audio shows');
  if (!report.isClean) process.exitCode = 1;
  if (json) return printJson(report);
  const rows = report.tracks.map(
    ({ number, sectorCount, c2ByteCount, damagedLbas, unreadableLbas, speed }) => {
      const first = Math.min(damagedLbas[0] ?? Infinity, unreadableLbas[0] ?? Infinity);
      const counts = [number, sectorCount, c2ByteCount, damagedLbas.length, unreadableLbas.length];
      return [
        ...counts.map(String),
        `${speed.toFixed(1)}×`,
        first < Infinity ? formatMsf(first) : '',
      ];
    },
  );
  const headings = [
    'track',
    'sectors',
    'C2 bytes',
    'damaged',
    'unreadable',
    'speed',
    'first fault',
  ];
  console.log(formatTable([headings, ...rows], [0, 1, 2, 3, 4, 5]));
}

export function addScan(cd: Command): void {
  cd.command('scan')
    .description("report a disc's C2 errors and read speed")
    .argument('[image]', 'in place of a drive')
    .addOption(deviceOption())
    .addOption(speedOption())
    .option('--json', 'print JSON')
    .action(scan);
}
