/** The requests behind the dialogs for writing, discs, splitting and crossfading. */
import { z } from 'zod';
import type { CdTrackArguments, PlaynoteArguments } from '../score/builder.ts';
import type { SourcePiece } from '../score/slices.ts';
import { FADE_SHAPES } from '../score/vocabulary.ts';

const text = z.string().min(1);
const seconds = z.number().min(0).max(1e6);
const trackNumber = z.int().min(0).max(99);

const mastering = z.object({
  loudness: z.number().optional(),
  normalize: z.number().optional(),
  quality: z.enum(['standard', 'best']).optional(),
});
export type Mastering = z.infer<typeof mastering>;

const fileChoices = mastering.extend({
  bits: z.enum(['16', '24', '32', '32f']).optional(),
  rate: z.int().positive().optional(),
  bitrate: z.int().positive().optional(),
  dither: z.boolean().optional(),
  stereo: z.boolean().optional(),
  binaural: z.boolean().optional(),
  from: seconds.optional(),
  to: seconds.optional(),
});

const folderChoices = fileChoices.extend({
  folder: text,
  format: z.enum(['wav', 'aiff', 'aifc', 'au', 'raw', 'cdr', 'flac', 'mp3', 'ogg', 'opus']),
});

/** The disc is made of the mix or, if there are `files`, of one of those a track. */
const discSource = mastering.extend({
  files: z.array(text).optional(),
  gapless: z.boolean().optional(),
});

const burnChoices = discSource.extend({
  device: z.string(),
  speed: z.int().min(0).max(300),
  trackAtOnce: z.boolean(),
  testWrite: z.boolean(),
  verify: z.boolean(),
  text: z.boolean(),
  erase: z.boolean(),
  eject: z.boolean(),
  allowClipping: z.boolean(),
});
export type BurnChoices = z.infer<typeof burnChoices>;

export const TOOL_REQUESTS = {
  /** For a mix at this rate. */
  listFormats: z.object({ rate: z.number().positive() }),
  writeMix: fileChoices.extend({ path: text }),
  writeStems: folderChoices,
  writeTracks: folderChoices,
  exportProject: z.object({ path: text }),
  collectSounds: z.object({ folder: text }),

  /** `also` is a device that the system does not list, such as a virtual one. */
  listCdDrives: z.object({ also: z.string().optional() }),
  /** Judges the text as it stands, against what `listCdDrives` last found. */
  planDisc: burnChoices,
  burnDisc: burnChoices,
  saveDiscImage: discSource.extend({
    path: text,
    text: z.boolean(),
    format: z.literal('ddp').optional(),
  }),
  describeDisc: z.object({ device: text, lookup: z.boolean() }),
  previewCdTrack: z.object({ device: text, number: trackNumber }),
  importCdTracks: z.object({
    device: text,
    numbers: z.array(trackNumber).min(1),
    overread: z.boolean().optional(),
    lookup: z.boolean(),
  }),

  findPieces: z.object({
    sound: text,
    start: seconds,
    end: seconds,
    threshold: z.number().max(0).optional(),
    delay: seconds.positive(),
    minLength: seconds,
  }),
  matchLoudness: z.object({ lines: z.array(z.int()), loudness: z.number() }),
  /** `text` has the open script's paths. */
  writeNested: z.object({ path: text, text }),
  arrangeSet: z.object({ paths: z.array(text), fadeTime: seconds, fadeShape: z.enum(FADE_SHAPES) }),
};

export interface CdDriveView {
  readonly device: string;
  readonly name: string;
  /** The state of its disc, or why it cannot be used. */
  readonly status: string;
  readonly maxWriteSpeed: number;
  readonly needsErasing: boolean;
}

export interface CdTrackView {
  readonly number: number;
  readonly startSeconds: number;
  readonly seconds: number;
}

export interface FormatOffer {
  /** The first is the default. */
  readonly rates: readonly { readonly rate: number; readonly bitrates: readonly number[] }[];
  /** A lossy format has none. */
  readonly depths: readonly NonNullable<z.infer<typeof fileChoices>['bits']>[];
  readonly isStereoAtMost: boolean;
}

export interface ToolResults {
  /** By the format's usual extension. */
  listFormats: Record<string, FormatOffer>;
  /** The report, or nothing if it is cancelled. */
  exportProject: readonly string[] | undefined;
  /** `obstacle` says why there can be no real drive here. */
  listCdDrives: { drives: CdDriveView[]; obstacle?: string };
  planDisc: {
    tracks: CdTrackView[];
    seconds: number;
    capacitySeconds: number;
    problems: { severity: 'error' | 'warning'; track?: number; message: string }[];
    /** False if the fault is in the disc itself, and not only in the drive or the blank. */
    canMakeImage: boolean;
  };
  /** These give nothing if they are cancelled. */
  burnDisc: { summary: string; isInDoubt: boolean } | undefined;
  describeDisc:
    | {
        title: string;
        tracks: (CdTrackView & { name: string; isAudio: boolean })[];
        warnings: readonly string[];
      }
    | undefined;
  importCdTracks: { paths: string[]; doubts: string[] } | undefined;
  findPieces: { threshold: number; pieces: readonly SourcePiece[] } | undefined;
  /** A silent note has no gain. */
  matchLoudness: readonly { line: number; gain?: number; isByPeak: boolean }[] | undefined;
  /** Its spelling in the open script. */
  writeNested: string;
  arrangeSet: {
    path: string;
    note: Omit<PlaynoteArguments, 'snd' | 'at'> & { at: number };
    cdTrack: CdTrackArguments;
  }[];
}
