export const FORMAT_TAGS = { pcm: 1, float: 3, extensible: 0xfffe } as const;

/** The GUID of a WAVE-EX subformat, after the four bytes of its format tag. */
export const SUBFORMAT_SUFFIX = Buffer.from('00001000800000aa00389b71', 'hex');
