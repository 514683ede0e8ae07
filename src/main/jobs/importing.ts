/** Behind the dialog that imports from a CD or an image. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { SECTORS_PER_SECOND } from '../../cd/address.ts';
import { isAudio } from '../../cd/disc.ts';
import { isImagePath } from '../../cd/image/open-image.ts';
import { describeDoubt, isDoubtful } from '../../cd/rip/rip-log.ts';
import { wholeTracks } from '../../cd/rip/span.ts';
import type { Handlers } from '../../ipc/contract.ts';
import { countOf } from '../../score/literals.ts';
import { openSoundfile } from '../../soundfile/open-soundfile.ts';
import { safeFileName } from '../../system/find-file.ts';
import { type DiscInfo, discInfoForRip, ripCd } from '../../tools/disc/read-disc.ts';
import { mixOfSound } from '../playing/playables.ts';
import type { Services } from './services.ts';

const PREVIEW_SECONDS = 20;

/** Each import has a folder of its own, since every disc has a track01. */
function freeFolder(parent: string, name: string): string {
  for (let count = 1; ; count++) {
    const path = join(parent, count === 1 ? name : `${name} ${count}`);
    if (!existsSync(path)) return path;
  }
}

export function importingHandlers(
  services: Services,
): Pick<Handlers, 'describeDisc' | 'previewCdTrack' | 'importCdTracks'> {
  const { hub, jobs, sounds, transport, scratch } = services;
  let previewCount = 0;
  const onWarning = (message: string): void => hub.log('warning', message);
  let described: DiscInfo | undefined;
  return {
    async describeDisc(options) {
      const info = await jobs.run('Reading the disc', ({ signal }) =>
        discInfoForRip({ ...options, signal }),
      );
      described = info;
      if (!info) return undefined;
      info.warnings.forEach(onWarning);
      const nameOf = ({ performer, title }: { performer?: string; title?: string } = {}): string =>
        [performer, title].filter(Boolean).join(' – ');
      const tracks = wholeTracks(info).map(({ number, track, firstLba, endLba }) => ({
        number,
        name:
          number === 0
            ? 'Hidden before track 1'
            : nameOf(info.tracks.find((each) => each.number === number)),
        isAudio: isAudio(track),
        startSeconds: firstLba / SECTORS_PER_SECOND,
        seconds: (endLba - firstLba) / SECTORS_PER_SECOND,
      }));
      return { title: nameOf(info), tracks, warnings: info.warnings };
    },

    async previewCdTrack({ device, number }) {
      await transport.stop();
      const portion = described && wholeTracks(described).find((each) => each.number === number);
      const isLong =
        portion && portion.endLba - portion.firstLba > (PREVIEW_SECONDS + 1) * SECTORS_PER_SECOND;
      const span = isLong ? `${number}-${number}[${PREVIEW_SECONDS}]` : String(number);
      const folder = await scratch.subfolder(`preview ${++previewCount}`);
      const report = await jobs.run(`Reading track ${number}`, (controls) =>
        ripCd(folder, { device, span, verify: false, ...controls }),
      );
      const path = report?.tracks[0]?.path;
      if (!path) return;
      const name = `the start of CD track ${number}`;
      await transport.play({
        subject: { kind: 'cdTrack', number },
        name,
        mix: mixOfSound(await openSoundfile(path), name),
      });
    },

    async importCdTracks({ numbers, ...options }) {
      await transport.stop();
      const folder = freeFolder(
        sounds.ownFolder,
        safeFileName(described?.title ?? '')
          .slice(0, 60)
          .trim() || 'CD',
      );
      const choices = {
        span: numbers.join(),
        offset: isImagePath(options.device) ? 0 : hub.state.settings.cdReadOffset,
        deemphasis: true,
        onWarning,
      };
      const report = await jobs.run('Importing', (controls) =>
        ripCd(folder, { ...options, ...choices, ...controls }),
      );
      if (!report) return undefined;
      const doubts = report.tracks
        .filter(isDoubtful)
        .flatMap((track) =>
          track.doubts
            .slice(0, 3)
            .map((doubt) => `Track ${track.number} at ${describeDoubt(track, doubt)}`),
        );
      for (const track of report.tracks) {
        for (const doubt of track.doubts.filter(({ reason }) => reason === 'padded'))
          onWarning(`track ${track.number} at ${describeDoubt(track, doubt)}`);
      }
      const verdict = report.isGood ? 'all verified' : `some in doubt, as ${report.logPath} says`;
      hub.log(
        report.isGood ? 'info' : 'warning',
        `imported ${countOf(numbers.length, 'track')} into ${folder}: ${verdict}`,
      );
      return { paths: report.tracks.map(({ path }) => sounds.spell(path)), doubts };
    },
  };
}
