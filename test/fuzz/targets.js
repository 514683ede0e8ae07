// Each target takes a seed, and rejects only on a fault in QRt: an error that is not for the user.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { QrtError, readLabelFile } from '../../src/index.ts';
import { FormatError } from '../../src/soundfile/base/byte-source.ts';
import { parseHints } from '../../src/tools/xfade/marks.ts';
import { noise, writeWav } from '../support/audio.js';
import { ardourTarget } from './ardour-target.js';
import { makeDiscTargets } from './disc-targets.js';
import { makeImportTargets } from './import-targets.js';
import { chooserOf, damageBytes, damageText, pick } from './mutations.js';
import { expectFiniteMix, makeSoundTargets } from './sound-targets.js';

const NOTES = `rate=44100\ntracks=8\nspeakers(45,-45,135)\nsound(1, "short.wav", gain=-3dB)
track(2, left=0.5, right=1)\noutput(left=1)\noffset=0.01\ntrackamp(1, 0,1,0.05,0)
playnote(snd=1, skip=0.001, end=0.02, amp(0,0,1,1,|,2,1,3,0), gliss(0,0,1,5,1,-3,2,7), transp=2)
playnote(snd=1, track=auto, overlap=0.01, stretch=2, azimuth(0,0,1,400), rev=1, fadein(0.01, trig))
playnote(snd=1, track=2, at=last, dur=0.01, pan(0,0,1,1), chan(2,1), fadeout=0.5, gain=2)
disc(title="a")\ncdtrack(at=0, pregap=0, index(1,2))`;

const effectsIn = (room) => `sound(1, "short.wav")\nreverb(${room})\noutput(ceiling=-1dB)
track(1, name="a", highpass=80, eq(900,2,1), reverb=-9dB)\nmark(0.01, "in")
playnote(snd=1, at="in", skip=0.001, end=0.02, loop=0.005, dur=0.08, lowpass(0,300,1,6000), q=3)
playnote(snd=1, track=2, bandpass=1000, eq(250,-4dB,1.4,5000,6dB,8), reverb=0.5, gain=4, transp=1)`;

const NESTING = `sound(1, "inner.qrt", gain=2)\nmark(0.02, "in")
playnote(snd=1, at="in", skip="from", end="to", loop=0, dur=0.05, transp=-5)`;
const INNER = 'sound(1, "short.wav")\nplaynote(snd=1)\nmark(0.01, "from")\nmark(0.03, "to")';

export const SCRIPTS = [
  NOTES,
  effectsIn('decay=0.2, predelay=0.01, damping=0.5'),
  effectsIn('snd=1'),
  NESTING,
];

const LABELS = '0.5\t0.5\tone\n1,25\t2.000000\t"two ""é"""\n\\\t100.0\t200.0\n3 4 one\n1:05\t\t\n';

/** An error of the language's own is no message for the user, even with a file's name before it. */
const isForUser = (error) =>
  error instanceof FormatError ||
  (error instanceof QrtError &&
    !(error.cause instanceof RangeError || error.cause instanceof TypeError));

/** Also gives `sounds`, the healthy files that the targets damage. */
export async function makeTargets(folder) {
  const put = (name, content) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  writeWav(join(folder, 'short.wav'), [noise(2352, 1), noise(2352, 2)], { bits: '16' });
  put('inner.qrt', INNER);
  const { sounds, targets: soundTargets } = makeSoundTargets(folder, put);

  const targets = {
    script: (choose) => expectFiniteMix(damageText(pick(choose, SCRIPTS), choose), folder),
    ...soundTargets,
    ...makeImportTargets(folder, put),
    async labels(choose) {
      const text = damageText(LABELS, choose);
      const bytes = Buffer.from(...pick(choose, [[text], [`\ufeff${text}`, 'utf16le']]));
      const path = put('labels.txt', choose(3) ? bytes : damageBytes(bytes, choose));
      const marks = await readLabelFile(path);
      if (!marks.every(({ seconds }) => seconds >= 0 && seconds <= 86_400))
        throw new Error('a mark is outside the mix');
      if (new Set(marks.map(({ name }) => name)).size < marks.length)
        throw new Error('two marks have one name');
    },
    hint: (choose) =>
      parseHints(damageText('start 10\nfade_in 1:02.5 trig\nsig 3s last', choose), 'hint', 44_100),
    ...(await makeDiscTargets(folder)),
    ardour: ardourTarget(put),
  };
  const tolerant = (target) => async (seed) => {
    try {
      await target(chooserOf(seed));
    } catch (error) {
      if (!isForUser(error)) throw error;
    }
  };
  const entries = Object.entries(targets).map(([name, target]) => [name, tolerant(target)]);
  return { sounds, targets: Object.fromEntries(entries) };
}
