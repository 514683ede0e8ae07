/** The codecs of AIFF-C, CAF and MP4, which share QuickTime's four-letter names. */
import type { SampleFormat } from '../../system/addon-types.ts';
import type { FormatError } from '../base/byte-source.ts';
import { A_LAW, floatFormat, integerFormat, MU_LAW, unsupportedCodec } from '../base/header.ts';

const FOREIGN: Readonly<Record<string, string>> = {
  mac3: 'MACE 3:1',
  mac6: 'MACE 6:1',
  qdmc: 'QDesign Music',
  qdm2: 'QDesign Music 2',
  qclp: 'Qualcomm PureVoice',
  dwvw: 'DWVW',
  'gsm ': 'GSM 6.10',
  agsm: 'GSM 6.10',
  g722: 'G.722 ADPCM',
  ilbc: 'iLBC',
  samr: 'AMR',
  ima4: 'IMA ADPCM',
  dtsc: 'DTS',
  'ac-3': 'Dolby AC-3',
  'ec-3': 'Dolby E-AC-3',
  drms: 'copy-protected AAC',
  enca: 'copy-protected audio',
};

export function foreignCodec(code: string): FormatError {
  const name = FOREIGN[code.toLowerCase()];
  return unsupportedCodec(name ? `${name} ("${code}")` : `"${code}"`);
}

/** `byteCount` is the stated width, which some of the names override. */
export function plainFormatOf(code: string, byteCount: number): SampleFormat {
  switch (code.toLowerCase()) {
    case 'none':
    case 'twos':
      return integerFormat(byteCount, true);
    case 'sowt':
      return integerFormat(byteCount, false);
    case 'raw ':
      return integerFormat(byteCount, true, 'unsigned');
    case 'in24':
    case '42ni':
      return integerFormat(3, code === 'in24');
    case 'in32':
    case '23ni':
      return integerFormat(4, code === 'in32');
    case 'fl32':
      return floatFormat(4, true);
    case 'fl64':
      return floatFormat(8, true);
    case 'alaw':
      return A_LAW;
    case 'ulaw':
      return MU_LAW;
    default:
      throw foreignCodec(code);
  }
}
