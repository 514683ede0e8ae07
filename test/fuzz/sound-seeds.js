// A small healthy file for each parser of soundfiles.
import { readFileSync } from 'node:fs';
import { be16, be32, bytesOf, ffmpeg, le32 } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const FRAGMENTS = '-frag_duration 20000 -movflags';
/** An extension, a codec and other options for ffmpeg. */
const CODINGS = [
  ...['wav pcm_u8', 'wav pcm_s24le', 'wav pcm_s16le -rf64 always -write_bext 1', 'w64 pcm_s16le'],
  ...['wav adpcm_ms', 'wav adpcm_ima_wav', 'wav libmp3lame', 'aiff adpcm_ima_qt'],
  ...['aiff pcm_f32be -write_id3v2 1', 'au pcm_s8', 'sf pcm_s16le'],
  ...['caf pcm_s16le', 'caf alac', 'caf adpcm_ima_qt'],
  'flac flac -frame_size 256 -metadata_header_padding 0',
  'flac flac -frame_size 192 -sample_fmt s32 -ac 3 -metadata_header_padding 0',
  ...['m4a aac', 'm4a alac -movflags faststart', 'mov pcm_s24be', 'mov aac -ac 6'],
  ...[`m4a aac ${FRAGMENTS} empty_moov`, `m4a aac ${FRAGMENTS} frag_keyframe`],
  ...['mp4 flac', 'mp4 libopus', 'mp4 libmp3lame'],
  ...['mka aac', 'mka flac', 'mka pcm_s16le', 'mka mp2', 'webm libvorbis', 'webm libopus -live 1'],
  ...['aac aac', 'aac aac -ac 4', 'mp3 libmp3lame', 'mp3 libmp3lame -write_xing 0', 'mp2 mp2'],
  ...['ogg libvorbis -page_duration 1', 'opus libopus', 'opus libopus -ac 6', 'oga flac'],
  ...['wv wavpack', 'wv wavpack -sample_fmt fltp -ac 3'],
];

/** Its frames may hold any bits. */
const amr = (mark, type, byteCount) =>
  bytesOf(
    mark,
    ...Array.from({ length: 6 }, (_, frame) =>
      bytesOf(Buffer.of((type << 3) | 4), Buffer.alloc(byteCount, 37 * frame)),
    ),
  );

const flacBlock = (type, ...parts) =>
  bytesOf(be32(type * 2 ** 24 + bytesOf(...parts).length), ...parts);
const afterStreamInfo = (flac, block) => bytesOf(flac.subarray(0, 42), block, flac.subarray(42));

export const SHEET = `FILE "a.wav" WAVE\nTRACK 01 AUDIO\nTITLE "a"\nINDEX 01 00:00:00
TRACK 02 AUDIO\nFLAGS PRE\nINDEX 00 00:00:01\nINDEX 01 00:00:02`;

export function withSheetText(flac, text) {
  const comment = Buffer.from(`CUESHEET=${text}`);
  return afterStreamInfo(flac, flacBlock(4, le32(0, 1, comment.length), comment));
}

export function withSheetBlock(flac, alter = (tracks) => tracks) {
  const track = (frame, number, ...indices) =>
    bytesOf(
      be32(0, frame),
      Buffer.of(number),
      'USABC2500003',
      Buffer.alloc(14),
      Buffer.of(indices.length),
      ...indices.map((index, place) => be32(0, 588 * place, index << 24)),
    );
  const tracks = bytesOf('\x03', track(0, 1, 1), track(588, 2, 0, 1), track(2352, 170));
  return afterStreamInfo(flac, flacBlock(5, '1234567890123'.padEnd(395, '\0'), alter(tracks)));
}

/** Packets of raw AAC, with a table of their sizes. */
function aacInCaf(adts) {
  const packets = [];
  for (let at = 0; at < adts.length; at += packets.at(-1).length + 7) {
    packets.push(adts.subarray(at + 7, at + ((adts.readUInt32BE(at + 2) >> 5) & 0x1fff)));
  }
  const chunk = (id, ...parts) => bytesOf(id, be32(0, bytesOf(...parts).length), ...parts);
  const sizes = packets.map(({ length }) => Buffer.of(0x80 | (length >> 7), length & 127));
  return bytesOf(
    'caff',
    be16(1, 0),
    chunk('desc', be32(0x40e58880, 0), 'aac ', be32(0, 0, 1024, 2, 0)),
    chunk('kuki', '\x03\x16\0\0\0\x04\x11\x40', Buffer.alloc(12), '\x05\x02', be16(0x1210)),
    chunk('pakt', be32(0, packets.length, 0, 2352, 1024, 0), ...sizes),
    chunk('data', be32(0), ...packets),
  );
}

/** By name. `wav` is the path of four sectors of CD audio. */
export function makeSounds(wav) {
  const sounds = {
    wav: readFileSync(wav),
    amr: amr('#!AMR\n', 7, 31),
    'wide amr': amr('#!AMR-WB\n', 2, 32),
  };
  if (lacks('ffmpeg')) return sounds;
  const pathOf = (coding) => `${wav}-${CODINGS.indexOf(coding)}.${coding.split(' ')[0]}`;
  const common = '-metadata title=x -strict -2 -fflags +bitexact -c:a'.split(' ');
  const outputs = CODINGS.map((coding) => [common, coding.split(' ').slice(1), pathOf(coding)]);
  ffmpeg('-i', wav, outputs.flat(2));
  for (const coding of CODINGS) sounds[coding] = readFileSync(pathOf(coding));
  const first = (start) => sounds[CODINGS.find((coding) => coding.startsWith(start))];
  return {
    ...sounds,
    flac: first('flac'),
    'flac with a sheet': withSheetBlock(withSheetText(first('flac'), SHEET)),
    'caf aac': aacInCaf(first('aac')),
    'ogg chain': bytesOf(first('opus'), first('oga'), first('ogg')),
    'mpeg chain': bytesOf(first('mp3'), first('mp2')),
    'adts chain': bytesOf(first('aac'), first('aac aac -ac')),
  };
}
