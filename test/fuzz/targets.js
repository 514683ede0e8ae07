// Each target takes a seed, and rejects only on a fault in QRt: an error that is not for the user.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { convert, parseMix, QrtError, renderSamples, soundfileInfo } from '../../src/index.ts';
import { parseHints } from '../../src/tools/xfade/marks.ts';
import { noise, writeWav } from '../support/audio.js';
import { ffmpeg } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';
import { makeDiscTargets } from './disc-targets.js';
import { chooserOf, damageBytes, damageText, pick } from './mutations.js';

const SCRIPT = `rate=44100\ntracks=8\nspeakers(45,-45,135)\nsound(1, "short.wav", gain=-3dB)
track(2, left=0.5, right=1)\noutput(left=1)\noffset=0.01\ntrackamp(1, 0,1,0.05,0)
playnote(snd=1, skip=0.001, end=0.02, amp(0,0,1,1,|,2,1,3,0), gliss(0,0,1,5,1,-3,2,7), transp=2)
playnote(snd=1, track=auto, overlap=0.01, stretch=2, azimuth(0,0,1,400), rev=1, fadein(0.01, trig))
playnote(snd=1, track=2, at=last, dur=0.01, pan(0,0,1,1), chan(2,1), fadeout=0.5, gain=2)
disc(title="a")\ncdtrack(at=0, pregap=0, index(1,2))`;

const CODINGS =
  'wav pcm_u8,wav pcm_s24le,aiff pcm_f32be,au pcm_s8,caf pcm_s16le,sf pcm_s16le,wav adpcm_ms,aiff adpcm_ima_qt,flac flac,oga flac,m4a alac,mp3 libmp3lame,ogg libvorbis,opus libopus,m4a aac';

export async function makeTargets(folder) {
  const at = (name) => join(folder, name);
  const put = (name, content) => {
    writeFileSync(at(name), content);
    return at(name);
  };

  writeWav(at('short.wav'), [noise(1000, 1), noise(1000, 2)], { bits: '16' });
  const sounds = (lacks('ffmpeg') ? [] : CODINGS.split(',')).map((coding) => {
    const [extension, codec] = coding.split(' ');
    ffmpeg('-i', at('short.wav'), '-c:a', codec, '-metadata', 'title=x', at(`coded.${extension}`));
    return readFileSync(at(`coded.${extension}`));
  });

  const targets = {
    async script(choose) {
      const mix = await parseMix(damageText(SCRIPT, choose), { folder });
      const { samples } = await renderSamples(mix, { to: 0.1, measure: true, threads: 1 });
      if (!samples.every(Number.isFinite)) throw new Error('the mix is not finite');
    },
    async soundfile(choose) {
      const path = put(
        'damaged',
        damageBytes(pick(choose, [...sounds, readFileSync(at('short.wav'))]), choose),
      );
      await soundfileInfo(path);
      await convert(path, at('converted.wav'));
    },
    hint: (choose) =>
      parseHints(damageText('start 10\nfade_in 1:02.5 trig\nsig 3s last', choose), 'hint', 44_100),
    ...(await makeDiscTargets(folder)),
  };
  const tolerant = (target) => async (seed) => {
    try {
      await target(chooserOf(seed));
    } catch (error) {
      if (!(error instanceof QrtError)) throw error;
    }
  };
  return Object.fromEntries(
    Object.entries(targets).map(([name, target]) => [name, tolerant(target)]),
  );
}
