import { appendFile, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Metadata } from '../../soundfile/base/metadata.ts';
import { describeLosses } from '../../soundfile/metadata-losses.ts';
import {
  CD_RATE,
  checkBitrate,
  OUTPUT_FORMATS,
  sampleFormatOf,
} from '../../soundfile/output-format.ts';
import { writeSoundfile } from '../../soundfile/write-soundfile.ts';
import { causeOf, isAbort, QrtError, UsageError, wholeNumber } from '../../system/errors.ts';
import type { JobControls } from '../../system/job.ts';
import { makeFolder, refuseToReplace, writeOutputFile } from '../../system/output-file.ts';
import { SECTOR_FRAMES, SECTORS_PER_SECOND, twoDigits } from '../address.ts';
import { type Disc, isAudio } from '../disc.ts';
import { discIds } from '../disc-ids.ts';
import { cueTypeOf, RIP_FORMATS } from '../image/file-types.ts';
import { encodeInf } from '../image/inf.ts';
import { cueTexts } from '../image/write-image.ts';
import type { Drive } from '../mmc/drive.ts';
import { readCapabilities } from '../mmc/drive-state.ts';
import { patiently } from '../mmc/patient-reader.ts';
import { formatRipLog, isDoubtful } from './rip-log.ts';
import { metadataOf } from './rip-metadata.ts';
import { type Portion, parseSpans, portionsOf, wholeTracks } from './span.ts';
import { steadyReader } from './steady-reader.ts';
import { type ReadChoices, type TrackResult, TrackRipper } from './track-ripper.ts';

export interface RipChoices extends ReadChoices, JobControls {
  /** As cdparanoia spells it; the whole disc by default. */
  readonly span?: string;
  readonly format?: (typeof RIP_FORMATS)[number];
  /** In kbit/s, for MP3, Ogg Vorbis and Opus. */
  readonly bitrate?: number;
  /** One file and a cue sheet, in place of a file a track. */
  readonly single?: boolean;
  readonly inf?: boolean;
  /** Whether the whole disc includes audio before track 1. On by default. */
  readonly hidden?: boolean;
  readonly speed?: number;
  /** Told of what the format cannot hold. */
  readonly onWarning?: (message: string) => void;
}

export interface RipReport {
  /** False if any place is in doubt, or the rip was not verified. */
  readonly isGood: boolean;
  readonly isDoubtful: boolean;
  readonly tracks: readonly (TrackResult & { readonly path: string })[];
  readonly logPath: string;
}

function choosePortions(disc: Disc, { span, hidden = true, single }: RipChoices): Portion[] {
  if (span !== undefined) return portionsOf(disc, parseSpans(span));
  // Many discs start a few sectors late, with nothing in them.
  return wholeTracks(disc).filter(
    ({ number, endLba }) => number > 0 || (hidden && (single || endLba >= SECTORS_PER_SECOND)),
  );
}

/** The disc that one file of these portions makes. */
function discOfSingle(
  disc: Disc,
  portions: readonly Portion[],
  { deemphasis, span }: RipChoices,
): Disc {
  const firstLba = portions[0]?.firstLba ?? 0;
  const tracks = [...new Set(portions.map(({ track }) => track))].map((track, at) => {
    const startLba = Math.max(track.startLba, firstLba);
    const pregapLba =
      at === 0 && span !== undefined ? Math.min(startLba, firstLba) : track.pregapLba;
    const indexLbas = track.indexLbas.filter((lba) => lba > startLba);
    return {
      ...track,
      pregapLba,
      startLba,
      indexLbas,
      preemphasis: track.preemphasis && !deemphasis,
    };
  });
  return { ...disc, tracks };
}

/** Each file appears once it is whole, and the log however the rip ends. `write` must resample, for a format without a CD's rate. */
export async function ripDisc(
  drive: Drive,
  disc: Disc,
  folder: string,
  choices: RipChoices,
  write: typeof writeSoundfile<void> = writeSoundfile,
): Promise<RipReport> {
  const { format = 'wav', single = false, verify = true, speed } = choices;
  wholeNumber('offset', choices.offset ?? 0, -20_000, 20_000);
  wholeNumber('retries', choices.retries ?? 0, 0, 200);
  wholeNumber('cacheSectors', choices.cacheSectors ?? 0, 0, 20_000);
  if (!RIP_FORMATS.includes(format))
    throw new UsageError(`a rip is one of ${RIP_FORMATS.join(', ')}`);
  const output = OUTPUT_FORMATS[format];
  checkBitrate(output, output.codec?.nearestRate(CD_RATE) ?? CD_RATE, choices.bitrate);
  if (single && choices.inf) throw new UsageError('.inf files go with a file a track');
  const portions = choosePortions(disc, choices);
  const sounds = portions.filter(({ track }) => isAudio(track));
  if (
    single &&
    sounds.some(({ firstLba }, at) => firstLba !== (sounds[at - 1]?.endLba ?? firstLba))
  ) {
    throw new QrtError('one file needs tracks that follow one another; choose a span');
  }
  if (speed) wholeNumber('speed', speed, 1, 300);
  const capabilities = await patiently(drive, () => readCapabilities(drive), choices.signal);
  const reader = await steadyReader(drive, disc, choices);
  const oldLog = await readFile(join(folder, 'rip.log'), 'utf8').catch(() => undefined);
  if (oldLog?.includes('MusicBrainz') && !oldLog.includes(discIds(disc).musicbrainzId)) {
    throw new QrtError(`${folder} holds the rip of another disc; choose another folder`);
  }
  await makeFolder(folder);

  const total = portions.reduce((sum, { firstLba, endLba }) => sum + endLba - firstLba, 0);
  let done = 0;
  const ripper = new TrackRipper(reader, disc, capabilities.c2Pointers, choices, (count) => {
    done += count;
    choices.onProgress?.(done / total);
  });
  const paths = new Map<number, string>();
  const claim = async (name: string): Promise<string> => {
    const path = join(folder, name);
    await refuseToReplace(path, drive.sourcePaths);
    return path;
  };
  const writeText = async (name: string, content: string | Uint8Array): Promise<void> =>
    writeOutputFile(await claim(name), (path) => writeFile(path, content));

  const ripAudio = async (group: readonly Portion[]): Promise<void> => {
    const [{ number, track, firstLba, isWhole }] = group as [Portion];
    const endLba = group.at(-1)?.endLba ?? 0;
    const stem = single ? 'disc' : `track${twoDigits(number)}`;
    const shape = {
      rate: CD_RATE,
      channelCount: 2,
      frameCount: (endLba - firstLba) * SECTOR_FRAMES,
    };
    const audio = {
      ...shape,
      format: sampleFormatOf(output, 16),
      metadata: metadataOf(disc, group, choices),
      bitrate: choices.bitrate,
    };
    const soundPath = await claim(`${stem}.${format}`);
    await write(
      soundPath,
      output,
      audio,
      async ({ path }) => {
        for (const portion of group) {
          for await (const bytes of ripper.audio(portion))
            await appendFile(path, output.bigEndian ? bytes.swap16() : bytes);
        }
      },
      { signal: choices.signal },
    );
    for (const portion of group) paths.set(portion.number, soundPath);
    if (choices.inf && isWhole && number > 0) {
      const preemphasis = track.preemphasis && !choices.deemphasis;
      await writeText(`${stem}.inf`, encodeInf(disc, { ...track, preemphasis }, endLba));
    }
    if (!single || group.every((portion) => portion.number === 0)) return;
    const file = {
      name: `${stem}.${format}`,
      type: cueTypeOf(output),
      spans: [[firstLba, endLba] as const],
    };
    for (const [name, bytes] of cueTexts(
      discOfSingle(disc, group, choices),
      [file],
      `${stem}.cue`,
      stem,
    ))
      await writeText(name, bytes);
  };
  const ripData = async (portion: Portion): Promise<void> => {
    const isoPath = await claim(`track${twoDigits(portion.number)}.iso`);
    await writeOutputFile(isoPath, async (path) => {
      for await (const bytes of ripper.data(portion)) await appendFile(path, bytes);
    });
    paths.set(portion.number, isoPath);
  };
  const finishedTracks = (): RipReport['tracks'] =>
    ripper.results
      .filter(({ number }) => paths.has(number))
      .map((result) => ({ ...result, path: paths.get(result.number) ?? '' }))
      .sort((a, b) => a.number - b.number);
  const lossyName = output.codec?.bitrates && output.name;

  const groups = single && sounds.length > 0 ? [sounds] : sounds.map((each) => [each]);
  // A file's name has its track's number, and one file's cue sheet has everything.
  const unsaid = (single ? [] : groups).map((group): Metadata => {
    const {
      tags: { track: _, ...tags },
      cues,
    } = metadataOf(disc, group, choices);
    return { tags, cues };
  });
  for (const warning of describeLosses(unsaid, output)) choices.onWarning?.(warning);

  try {
    for (const group of groups) await ripAudio(group);
    for (const portion of portions.filter(({ track }) => !isAudio(track))) await ripData(portion);
  } catch (error) {
    const log = formatRipLog(capabilities.model, disc, finishedTracks(), choices, lossyName, {
      cause: isAbort(error) ? 'cancelled' : causeOf(error),
      numbersLeft: portions.map(({ number }) => number).filter((number) => !paths.has(number)),
    });
    // An older log still describes the files that were not replaced. The first failure is the news.
    await writeText('rip.log', oldLog ? `${oldLog}\n${log}` : log).catch(() => undefined);
    throw error;
  }

  const tracks = finishedTracks();
  await writeText('rip.log', formatRipLog(capabilities.model, disc, tracks, choices, lossyName));
  const hasDoubts = tracks.some(isDoubtful);
  return {
    isGood: verify && !hasDoubts,
    isDoubtful: hasDoubts,
    tracks,
    logPath: join(folder, 'rip.log'),
  };
}
