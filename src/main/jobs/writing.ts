/** Behind Write Mix, Export Project and Collect Sounds. */
import { basename } from 'node:path';
import type { Mix } from '../../engine/mix/mix.ts';
import { renderTracks } from '../../engine/render/album.ts';
import { renderToFile } from '../../engine/render/mixdown.ts';
import { describeRender, type RenderReport, warningsOf } from '../../engine/render/report.ts';
import { renderStems } from '../../engine/render/stems.ts';
import type { Handlers } from '../../ipc/contract.ts';
import { countOf } from '../../score/literals.ts';
import { describeSilenced } from '../../score/silenced.ts';
import { collectSounds } from '../../tools/collect.ts';
import { exportProject } from '../../tools/export.ts';
import { publishClipping } from './clipping.ts';
import { formatOffers } from './format-offers.ts';
import type { Services } from './services.ts';

export function writingHandlers({
  hub,
  driver,
  jobs,
}: Services): Pick<
  Handlers,
  'listFormats' | 'writeMix' | 'writeStems' | 'writeTracks' | 'collectSounds' | 'exportProject'
> {
  const logWritten = (path: string, report: RenderReport): void => {
    hub.log('info', `wrote ${path}: ${describeRender(report)}`);
    for (const warning of warningsOf(report)) hub.log('warning', warning);
  };
  // Last, so that it stays in the status bar.
  const logSilenced = ({ silenced }: Mix): void => {
    if (silenced)
      hub.log('warning', `in what was written, ${describeSilenced(silenced).join('; ')}`);
  };
  return {
    listFormats: async ({ rate }) => formatOffers(rate),

    async writeMix({ path, ...options }) {
      const mix = await driver.soundingForFile();
      const report = await jobs.run(`Writing ${basename(path)}`, (controls) =>
        renderToFile(mix, path, { ...options, ...controls, measure: true }),
      );
      publishClipping(hub, mix, report);
      if (!report) return;
      logWritten(path, report);
      logSilenced(mix);
    },

    async writeStems({ folder, ...options }) {
      const mix = await driver.soundingForFile();
      const reports = await jobs.run('Writing stems', (controls) =>
        renderStems(mix, folder, {
          onWarning: (text) => hub.log('warning', text),
          ...options,
          ...controls,
        }),
      );
      for (const report of reports ?? []) logWritten(report.path, report);
      if (reports) logSilenced(mix);
    },

    async writeTracks({ folder, ...options }) {
      const mix = await driver.soundingForFile();
      const onWarning = (text: string): void => hub.log('warning', text);
      const report = await jobs.run('Writing tracks', (controls) =>
        renderTracks(mix, folder, { ...options, ...controls, onWarning, measure: true }),
      );
      publishClipping(hub, mix, report);
      if (!report) return;
      logWritten(`${countOf(report.tracks.length, 'track')} in ${folder}`, report);
      logSilenced(mix);
    },

    async exportProject({ path }) {
      const mix = await driver.soundingForFile();
      // The file dialog has asked.
      const exported = await jobs.run(`Exporting ${basename(path)}`, (controls) =>
        exportProject(mix, path, { ...controls, replace: true }),
      );
      if (exported)
        hub.log('info', `wrote ${path}, with ${countOf(exported.soundPaths.length, 'sound')}`);
      return exported?.report;
    },

    async collectSounds({ folder }) {
      const mix = await driver.draft();
      const report = await jobs.run('Collecting sounds', (controls) =>
        collectSounds(mix, folder, controls),
      );
      if (!report) return;
      hub.log(
        'info',
        `wrote ${report.scriptPath}, with ${countOf(report.soundPaths.length, 'sound')}`,
      );
    },
  };
}
