import { mkdir, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { DEFAULT_LOOK_AHEAD } from '../../engine/play/playback.ts';
import { type Settings, settingsSchema } from '../../ipc/settings.ts';
import { causeOf, codeOf } from '../../system/errors.ts';
import { writeDurably } from '../../system/output-file.ts';
import { SerialQueue } from '../../system/serial-queue.ts';
import { plainText, readTextFile } from '../../system/text-file.ts';
import { userFolder } from '../../system/user-folders.ts';
import type { Hub } from '../hub.ts';
import { readResourceFile } from './resource-file.ts';

const DEFAULT_SETTINGS: Settings = {
  theme: 'dark',
  autoUpdate: true,
  tooltips: true,
  emacsKeys: true,
  showSetupLines: false,
  decibelFaders: true,
  autoscroll: true,
  snap: true,
  grid: 'Beats',
  showBars: true,
  click: false,
  binaural: false,
  showOverlaps: false,
  lookAhead: DEFAULT_LOOK_AHEAD,
  device: '',
  hostApi: '',
  cdReadOffset: 0,
  soundEditor: process.platform === 'darwin' ? 'open -W -a Audacity' : 'audacity',
  editorFont: '',
  trackMapFont: '',
  mapScript: 'beside',
  showInspector: true,
  sizes: {},
  recentFiles: [],
};

const RECENT_FILES = 10;

/**
 * Defaults, then `.qrtrc`, then what the user has chosen in the windows. Only the last is stored,
 * and fields that this release does not know are kept.
 */
export class SettingsStore {
  private readonly path = join(userFolder('config'), 'settings.json');
  private readonly writes = new SerialQueue();

  constructor(private readonly hub: Hub) {
    hub.publish({ settings: DEFAULT_SETTINGS, resources: { widgets: [] } });
  }

  async load(): Promise<void> {
    const { defaults, resources, warnings } = await readResourceFile();
    for (const warning of warnings) this.hub.log('warning', warning);
    const stored = await this.readStored();
    const valid = Object.entries(settingsSchema.shape).flatMap(([key, schema]) => {
      if (schema.safeParse(stored[key]).success) return [[key, stored[key]]];
      if (key in stored) this.hub.log('warning', `${this.path}: ${key} has a wrong value`);
      return [];
    });
    const settings = { ...DEFAULT_SETTINGS, ...defaults, ...Object.fromEntries(valid) };
    this.hub.publish({ settings, resources });
  }

  change(changes: Partial<Settings>): void {
    this.hub.publish({ settings: { ...this.hub.state.settings, ...changes } });
    const store = async (): Promise<void> => {
      // Read afresh, so as to keep what another instance has stored meanwhile.
      const merged = { ...(await this.readStored()), ...changes };
      await mkdir(dirname(this.path), { recursive: true });
      await writeDurably(this.path, `${JSON.stringify(merged, null, 2)}\n`, { isExpendable: true });
    };
    this.writes.run(store).catch((error) => {
      this.hub.log('warning', `settings will not be remembered: ${causeOf(error)}`);
    });
  }

  addRecentFile(path: string): void {
    const others = this.hub.state.settings.recentFiles.filter((each) => each !== path);
    this.change({ recentFiles: [path, ...others].slice(0, RECENT_FILES) });
  }

  flush(): Promise<void> {
    return this.writes.idle();
  }

  private async readStored(): Promise<Record<string, unknown>> {
    try {
      const { text } = await readTextFile(this.path, 1 << 20);
      const warnings: string[] = [];
      const stored = JSON.parse(plainText(text, this.path, warnings));
      for (const warning of warnings) this.hub.log('warning', warning);
      if (stored?.constructor === Object) return stored;
      throw new SyntaxError('it is not a JSON object');
    } catch (error) {
      if (codeOf((error as Error).cause)) return {};
      const aside = `${this.path}.damaged`;
      await rename(this.path, aside).catch(() => undefined);
      this.hub.log('warning', `the settings cannot be read (${causeOf(error)}); kept as ${aside}`);
      return {};
    }
  }
}
