/** Pictures, which go from file to file as the body of FLAC's PICTURE block. */
import { FieldReader, FieldWriter } from '../base/fields.ts';
import type { Extra } from '../base/metadata.ts';

export interface Picture {
  /** As ID3 and FLAC number them. */
  readonly role: number;
  readonly mediaType: string;
  readonly description: string;
  readonly image: Uint8Array;
}

export const FRONT_COVER = 3;
/** Width, height, depth and colours, which may be left at zero. */
const SHAPE_BYTES = 16;

export const isPicture = ({ home }: Extra): boolean => home === 'picture';

export function readPicture({ body }: Pick<Extra, 'body'>): Picture {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const fields = new FieldReader(bytes, true, 'picture');
  const role = fields.unsigned(4);
  const mediaType = fields.ascii(fields.unsigned(4));
  const description = fields.text(fields.unsigned(4));
  fields.bytes(SHAPE_BYTES);
  return { role, mediaType, description, image: fields.bytes(fields.unsigned(4)) };
}

/** Throws a FormatError if the block is damaged. */
export function pictureOfBlock(body: Buffer): Extra {
  readPicture({ body });
  return { name: 'picture', home: 'picture', id: '', body };
}

export function pictureOf(image: Buffer, stated: Partial<Picture> = {}): Extra {
  const mark = image.toString('latin1', 0, 4).toLowerCase();
  const kind = /png|gif/.exec(mark)?.[0] ?? (mark.startsWith('bm') ? 'bmp' : 'jpeg');
  const { role = FRONT_COVER, mediaType = `image/${kind}`, description = '' } = stated;
  const fields = new FieldWriter(true).integer(4, role, mediaType.length).ascii(mediaType);
  fields.integer(4, Buffer.byteLength(description)).bytes(Buffer.from(description));
  fields.bytes(Buffer.alloc(SHAPE_BYTES)).integer(4, image.length).bytes(image);
  return pictureOfBlock(fields.toBuffer());
}
