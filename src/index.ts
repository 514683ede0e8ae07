/// <reference types="node" preserve="true" />
/** The library. Everything exported here is a promise to the programs that use it. */

export { type DriveInfo, listDrives } from './cd/devices.ts';
export { loadMix, parseMix } from './engine/load/load-mix.ts';
export type { LevelOptions, Loudness } from './engine/mix/loudness.ts';
export { type Mix, type ParseOptions, ScriptError } from './engine/mix/mix.ts';
export type { DeviceChoice } from './engine/play/device-choice.ts';
export { listDevices, listHostApis } from './engine/play/devices.ts';
export {
  type Playback,
  type PlayControls,
  type PlayOptions,
  type PlayStatus,
  play,
} from './engine/play/playback.ts';
export {
  type AlbumOptions,
  type AlbumReport,
  type AlbumTrack,
  renderTracks,
} from './engine/render/album.ts';
export {
  type FileRenderOptions,
  type RenderOptions,
  renderSamples,
  renderToFile,
} from './engine/render/mixdown.ts';
export type { NoteLevel } from './engine/render/note-levels.ts';
export type { Clipping, RenderReport } from './engine/render/report.ts';
export { renderStems, type StemOptions, type StemReport } from './engine/render/stems.ts';
export type { SoundfileInfo } from './engine/sounds/soundfile-info.ts';
export type { Imported } from './projects/imported.ts';
export {
  type CdTrackArguments,
  type CurveValues,
  type PlaynoteArguments,
  ScriptBuilder,
} from './score/builder.ts';
export { type Diagnostic, formatDiagnostic } from './score/diagnostics.ts';
export type { NamedTime } from './score/edit/marks.ts';
export type { Silenced } from './score/silenced.ts';
export type { Cue, Metadata } from './soundfile/base/metadata.ts';
export type { OutputDevice } from './system/addon-types.ts';
export { QrtError } from './system/errors.ts';
export { type MixSummary, type NoteSummary, summarize } from './tools/check.ts';
export { type CollectReport, collectSounds } from './tools/collect.ts';
export { type ConvertOptions, type ConvertReport, convert } from './tools/convert/convert.ts';
export {
  type BurnOptions,
  burnDisc,
  type DiscImageOptions,
  writeDiscImage,
} from './tools/disc/make-disc.ts';
export {
  type DiscInfo,
  type DiscOptions,
  discInfo,
  ripCd,
  scanCd,
} from './tools/disc/read-disc.ts';
export { type Exported, type ExportOptions, exportProject } from './tools/export.ts';
export { type ImportOptions, importScript } from './tools/import.ts';
export { soundfileInfo } from './tools/info.ts';
export { type LabelOptions, readLabelFile, writeLabelFile } from './tools/labels.ts';
export { exportMarks, importMarks } from './tools/marks.ts';
export { type MatchOptions, matchLoudness } from './tools/match.ts';
export { type SplitOptions, type SplitReport, splitRecording } from './tools/split/split.ts';
export { type CrossfadeOptions, type CrossfadeReport, crossfade } from './tools/xfade/xfade.ts';
