import { type Command, Option } from 'commander';
import type { Mix } from '../engine/mix/mix.ts';
import type { AlbumOptions, AlbumReport } from '../engine/render/album.ts';
import { type FileRenderOptions, renderToFile } from '../engine/render/mixdown.ts';
import { renderStems } from '../engine/render/stems.ts';
import { countOf } from '../score/literals.ts';
import {
  FORMAT_NAMES,
  type FormatName,
  OUTPUT_FORMATS,
  outputFormatOf,
} from '../soundfile/output-format.ts';
import { UsageError } from '../system/errors.ts';
import { type JobControls, partOf } from '../system/job.ts';
import {
  binauralOption,
  bitrateOption,
  bitsOption,
  ditherOption,
  fromOption,
  loudnessOption,
  normalizeOption,
  qualityOption,
  rateOption,
  scriptArgument,
  toOption,
  wholeValue,
  withExamples,
} from './options.ts';
import { readPlayableMix } from './read-mix.ts';
import { printJson, reportWritten, runJob, warn, warnOfSilenced } from './terminal.ts';

interface Flags extends FileRenderOptions {
  readonly output?: string;
  readonly stems?: string;
  readonly tracks?: string;
  readonly format?: FormatName;
  readonly watch?: boolean;
  readonly json?: boolean;
}

function formatNameOf(path: string): FormatName | undefined {
  return FORMAT_NAMES.find((name) => OUTPUT_FORMATS[name] === outputFormatOf(path));
}

async function write(mix: Mix, flags: Flags, controls: JobControls): Promise<void> {
  const { output, stems, tracks, json } = flags;
  warnOfSilenced(mix);
  const format = flags.format ?? (output ? formatNameOf(output) : undefined);
  const parts = [
    { target: output, format: output && formatNameOf(output) },
    { target: stems, format: format ?? 'wav' },
    { target: tracks, format: format ?? 'flac' },
  ].filter(({ target }) => target);
  const isLossy = (part?: (typeof parts)[number]): boolean =>
    Boolean(part?.format && OUTPUT_FORMATS[part.format].codec?.bitrates);
  let partsBegun = 0;
  // A bit rate is for the lossy parts, where only some are.
  const nextOptions = () => ({
    ...flags,
    ...(parts.some(isLossy) && !isLossy(parts[partsBegun]) && { bitrate: undefined }),
    format,
    onWarning: warn,
    ...partOf(controls, partsBegun++ / parts.length, 1 / parts.length),
  });

  const report = output ? await renderToFile(mix, output, nextOptions()) : undefined;
  if (output && report) reportWritten(output, report);
  const stemReports = stems ? await renderStems(mix, stems, nextOptions()) : undefined;
  for (const stem of stemReports ?? []) reportWritten(stem.path, stem);
  const album = tracks ? await writeTracks(mix, tracks, nextOptions()) : undefined;
  if (json) printJson({ path: output, ...album, ...report, stems: stemReports });
}

async function writeTracks(mix: Mix, folder: string, options: AlbumOptions): Promise<AlbumReport> {
  const { renderTracks } = await import('../engine/render/album.ts');
  const album = await renderTracks(mix, folder, options);
  reportWritten(`${countOf(album.tracks.length, 'track')} in ${folder}`, album);
  return album;
}

async function render(script: string, flags: Flags): Promise<void> {
  const { output, stems, tracks, format } = flags;
  if (!output && !stems && !tracks) {
    throw new UsageError(
      'say where to write, with --output FILE or --stems FOLDER or --tracks FOLDER',
    );
  }
  const named = output && formatNameOf(output);
  if (format && format !== named && !stems && !tracks) {
    throw new UsageError(`--format is for --stems and --tracks; end the file's name in .${format}`);
  }
  if (!flags.watch) {
    const mix = await readPlayableMix(script);
    return runJob('mixing', (controls) => write(mix, flags, controls));
  }
  if (script === '-') throw new UsageError('standard input cannot be watched; name a file');
  const { watchScript } = await import('./watch.ts');
  return runJob('mixing', (controls) =>
    watchScript(script, controls.signal, (mix, signal) =>
      write(mix, flags, { ...controls, signal }),
    ),
  );
}

export function addRender(program: Command): void {
  withExamples(
    program
      .command('render')
      .description('write the mix to a soundfile')
      .addArgument(scriptArgument())
      .option('-o, --output <file>', 'the file, whose extension picks its format')
      .option('--stems <folder>', 'write a file for each track; they add up to the mix')
      .option('--tracks <folder>', 'write a tagged file for each cdtrack; they join as the mix')
      .addOption(new Option('--format <name>', 'of the stems or tracks').choices(FORMAT_NAMES))
      .addOption(bitsOption('24 by default'))
      .addOption(bitrateOption())
      .addOption(rateOption("the script's by default"))
      .addOption(fromOption())
      .addOption(toOption())
      .option('--stereo', 'fold a ring of speakers down')
      .addOption(binauralOption().conflicts('stereo'))
      .addOption(ditherOption())
      .addOption(qualityOption())
      .addOption(new Option('--measure', 'report the loudness, its range and the true peak'))
      .addOption(loudnessOption())
      .addOption(normalizeOption())
      .option('--watch', 'write it again whenever the script or a sound changes')
      .option('--threads <count>', 'every core by default', wholeValue(1, 1024))
      .option('--json', 'print the report as JSON')
      .action(render),
    'qrt render piece.qrt -o piece.wav',
    'qrt render piece.qrt -o opening.aiff --bits 16 --to 0:10',
    'qrt render album.qrt --tracks album --format mp3',
    'qrt render piece.qrt -o master.wav --loudness -16 --quality best',
  );
}
