import { z } from 'zod';

/** The steps of Snap where there is a tempo, in beats. */
export const GRIDS = {
  Bars: 'bar',
  Beats: 1,
  '1/2 beat': 1 / 2,
  '1/3 beat': 1 / 3,
  '1/4 beat': 1 / 4,
  '1/6 beat': 1 / 6,
  '1/8 beat': 1 / 8,
  Seconds: undefined,
} as const;

/** Stored settings outlive releases: add fields freely, but never change what one means. */
export const settingsSchema = z.object({
  theme: z.enum(['dark', 'light']),
  autoUpdate: z.boolean(),
  tooltips: z.boolean(),
  emacsKeys: z.boolean(),
  showSetupLines: z.boolean(),
  decibelFaders: z.boolean(),
  autoscroll: z.boolean(),
  snap: z.boolean(),
  grid: z.enum(Object.keys(GRIDS) as (keyof typeof GRIDS)[]),
  showBars: z.boolean(),
  click: z.boolean(),
  showOverlaps: z.boolean(),
  lookAhead: z.int().min(1).max(6),
  /** Empty for the system's default. */
  device: z.string(),
  /** Empty for the usual one. */
  hostApi: z.string(),
  binaural: z.boolean(),
  /** In frames. */
  cdReadOffset: z.int().min(-20_000).max(20_000),
  soundEditor: z.string(),
  /** A family and a size, as "Courier New, 14". Empty for QRt's own. */
  editorFont: z.string(),
  trackMapFont: z.string(),
  /** Where the Track Map window shows the script. */
  mapScript: z.enum(['beside', 'below', 'hidden']),
  showInspector: z.boolean(),
  /** For each group of panes or table columns, the size of each by name. */
  sizes: z.record(z.string(), z.record(z.string(), z.number())),
  recentFiles: z.array(z.string()),
});

export type Settings = z.infer<typeof settingsSchema>;

export type SwitchSetting = {
  [Key in keyof Settings]: Settings[Key] extends boolean ? Key : never;
}[keyof Settings];
