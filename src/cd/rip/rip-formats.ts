import { CODEC_NAMES } from '../../soundfile/encoding/codecs.ts';
import { RIP_FORMATS } from '../image/file-types.ts';

export const RIP_FORMAT_NAMES = [...RIP_FORMATS, ...CODEC_NAMES] as const;
