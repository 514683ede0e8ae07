/** Behind the Burn CD dialog. A disc is made from files, or from the text as it stands, loaded or not. */

import { basename } from 'node:path';
import { SECTORS_PER_SECOND } from '../../cd/address.ts';
import { burnProblems } from '../../cd/burn/burn.ts';
import {
  BUSY_DRIVE,
  type DriveInfo,
  describeDrive,
  describeMedium,
  driveObstacle,
  listDrives,
  VIRTUAL_PREFIX,
} from '../../cd/devices.ts';
import { type Disc, leadOutOf } from '../../cd/disc.ts';
import { isImagePath } from '../../cd/image/open-image.ts';
import { checkDisc, type DiscProblem, USUAL_CAPACITY_SECTORS } from '../../cd/rules.ts';
import type { Mix } from '../../engine/mix/mix.ts';
import { describeRender, type RenderReport, warningsOf } from '../../engine/render/report.ts';
import type { Handlers } from '../../ipc/contract.ts';
import type { CdDriveView } from '../../ipc/tools.ts';
import { isError } from '../../score/diagnostics.ts';
import { sentence } from '../../score/literals.ts';
import { QrtError } from '../../system/errors.ts';
import { openDiscSource } from '../../tools/disc/disc-source.ts';
import { burnDisc, describeBurn, writeDiscImage } from '../../tools/disc/make-disc.ts';
import { discOfMix, withSourceProblems } from '../../tools/disc/mix-disc.ts';
import { publishClipping } from './clipping.ts';
import type { Services } from './services.ts';

const secondsOf = (sectors: number): number => sectors / SECTORS_PER_SECOND;

function viewOf({ device, capabilities, medium, error, isBusy }: DriveInfo): CdDriveView {
  return {
    device,
    name:
      isImagePath(device) && !device.startsWith(VIRTUAL_PREFIX)
        ? basename(device)
        : `${capabilities?.model ?? 'Drive'} (${basename(device) || device})`,
    status: sentence(isBusy ? BUSY_DRIVE : (error ?? describeMedium(medium))),
    maxWriteSpeed: capabilities?.maxWriteSpeed ?? 0,
    needsErasing: medium?.kind === 'CD-RW' && medium.state !== 'blank',
  };
}

/** `isBroken` means that the rules of a disc are not worth checking yet. */
type Planned = { disc: Disc; problems: DiscProblem[]; isBroken?: boolean };

const asError = (message: string): DiscProblem => ({ severity: 'error', message });

function planOfMix(mix: Mix): Planned {
  const { disc, problems, remarks } = discOfMix(mix);
  const faults = mix.diagnostics
    .filter(isError)
    .map(({ line, message }) => `line ${line}: ${message}`);
  if (faults.length === 0 && mix.score.frameCount === 0) faults.push('the mix has no notes');
  const all = [...faults.slice(0, 5).map(asError), ...problems, ...remarks];
  return { disc, problems: all, isBroken: faults.length > 0 };
}

async function planOfFiles(files: readonly string[], gapless?: boolean): Promise<Planned> {
  const problems: DiscProblem[] = [];
  const onWarning = (message: string): unknown => problems.push({ severity: 'warning', message });
  return { disc: (await openDiscSource(files, { gapless, onWarning })).disc, problems };
}

export function burningHandlers({
  hub,
  driver,
  jobs,
}: Services): Pick<Handlers, 'listCdDrives' | 'planDisc' | 'burnDisc' | 'saveDiscImage'> {
  let drives: DriveInfo[] = [];
  const onWarning = (message: string): void => hub.log('warning', message);
  const onRendered = (report: RenderReport): void =>
    hub.log('info', `mixed ${describeRender(report)}`);
  const listeners = { onWarning, onRendered, measure: true };
  return {
    async listCdDrives({ also }) {
      // A question in the middle of a burn could spoil it.
      if (!hub.state.job) {
        const found = await listDrives();
        const isExtra = also && !found.some(({ device }) => device === also);
        drives = isExtra ? [...found, await describeDrive(also)] : found;
      }
      return { drives: drives.map(viewOf), obstacle: driveObstacle() };
    },

    async planDisc(choices) {
      const { files, gapless } = choices;
      const planned = files ? await planOfFiles(files, gapless) : planOfMix(await driver.draft());
      const disc = choices.text ? planned.disc : { ...planned.disc, text: [] };
      const { capabilities, medium, error } =
        drives.find(({ device }) => device === choices.device) ?? {};
      const obstacle =
        error ?? (capabilities && !medium ? 'put a blank disc in the drive' : undefined);
      const own = planned.problems;
      const problems = [
        ...withSourceProblems(
          own,
          planned.isBroken ? [] : burnProblems(disc, choices, capabilities, medium),
        ),
        ...(obstacle ? [asError(obstacle)] : []),
      ];
      return {
        tracks: disc.tracks.map(({ number, startLba, endLba }) => ({
          number,
          startSeconds: secondsOf(startLba),
          seconds: secondsOf(Math.max(0, endLba - startLba)),
        })),
        seconds: secondsOf(leadOutOf(disc)),
        capacitySeconds: secondsOf(medium?.capacitySectors ?? USUAL_CAPACITY_SECTORS),
        problems: problems.map((problem) => ({ ...problem, message: sentence(problem.message) })),
        canMakeImage: [...own, ...checkDisc(disc)].every(({ severity }) => severity !== 'error'),
      };
    },

    async burnDisc(choices) {
      const mix = await driver.draft();
      publishClipping(hub, mix);
      const refuseClipping = (report: RenderReport): void => {
        onRendered(report);
        if (!report.clipping || choices.allowClipping || choices.testWrite) return;
        publishClipping(hub, mix, report);
        const advice = 'choose a lower Level, or tick Allow clipping';
        throw new QrtError(
          `nothing was burned, because of ${warningsOf(report)[0]}. To go on, ${advice}`,
        );
      };
      const speed = choices.speed || undefined;
      const options = { ...choices, speed, ...listeners, onRendered: refuseClipping };
      const risk = choices.testWrite
        ? undefined
        : 'A disc that is stopped while it is being written is spoilt.';
      const report = await jobs.run(
        'Burning',
        (controls) => {
          const askToReload = (request: string): boolean => {
            controls.onStage(request);
            return true;
          };
          return burnDisc(choices.files ?? mix, { ...options, ...controls, askToReload });
        },
        risk,
      );
      if (!report) return undefined;
      const summary = describeBurn(report, choices).replace(/^./, (first) => first.toUpperCase());
      const isInDoubt = Boolean(report.whyNotVerified);
      hub.log(isInDoubt ? 'warning' : 'info', summary);
      return { summary: `${summary}.`, isInDoubt };
    },

    async saveDiscImage({ path, ...choices }) {
      const mix = await driver.draft();
      let rendered: RenderReport | undefined;
      const keepReport = (report: RenderReport): void => {
        onRendered(report);
        rendered = report;
      };
      const paths = await jobs.run(`Writing ${basename(path)}`, (controls) =>
        writeDiscImage(choices.files ?? mix, path, {
          ...choices,
          ...listeners,
          onRendered: keepReport,
          ...controls,
        }),
      );
      publishClipping(hub, mix, paths && rendered);
      if (paths) hub.log('info', `wrote ${paths.join(', ')}`);
    },
  };
}
