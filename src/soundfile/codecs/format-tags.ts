export const FORMAT_TAGS = {
  pcm: 1,
  msAdpcm: 2,
  float: 3,
  aLaw: 6,
  muLaw: 7,
  imaAdpcm: 0x11,
  mpeg: 0x50,
  mp3: 0x55,
  extensible: 0xfffe,
} as const;

/** Codecs that are refused. */
export const FOREIGN_TAGS: Readonly<Record<number, string>> = {
  16: 'OKI ADPCM',
  20: 'G.723 ADPCM',
  34: 'TrueSpeech',
  49: 'GSM 6.10',
  56: 'NMS ADPCM',
  64: 'G.721 ADPCM',
  69: 'G.726 ADPCM',
  146: 'Dolby AC-3',
  255: 'AAC in WAV',
  352: 'Windows Media Audio',
  353: 'Windows Media Audio',
  655: 'G.722 ADPCM',
  8192: 'Dolby AC-3',
  8193: 'DTS',
};

/** The GUID of a WAVE-EX subformat, after the four bytes of its format tag. */
export const SUBFORMAT_SUFFIX = Buffer.from('00001000800000aa00389b71', 'hex');
