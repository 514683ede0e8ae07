/** The kinds of file in which a disc is written out. Light, so that the commands can list them. */
import { CODEC_NAMES } from '../../soundfile/encoding/codecs.ts';
import type { OutputFormat } from '../../soundfile/output-format.ts';

export const RIP_FORMATS = ['wav', 'aiff', 'aifc', 'au', 'cdr', ...CODEC_NAMES] as const;
/** Those that a path's extension cannot choose. */
export const IMAGE_FORMATS = ['ddp'] as const;
export const CUE_ENCODINGS = ['utf-8', 'utf-8-bom', 'windows-1252'] as const;

/** What a cue sheet's FILE line calls it. */
export function cueTypeOf({ name }: OutputFormat): 'WAVE' | 'AIFF' | 'MP3' | 'BINARY' | 'MOTOROLA' {
  if (name === 'MP3') return 'MP3';
  if (name === 'CDR') return 'MOTOROLA';
  if (name === 'raw') return 'BINARY';
  return name.startsWith('AIFF') ? 'AIFF' : 'WAVE';
}
