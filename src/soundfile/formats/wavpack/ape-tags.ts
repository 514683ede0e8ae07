import type { ByteSource } from '../../base/byte-source.ts';
import type { Tags } from '../../base/metadata.ts';
import { apeTagging } from '../../tags/ape.ts';

export const apeTags = (source: ByteSource): Tags => apeTagging(source).tags;
