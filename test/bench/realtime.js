// Playing on the virtual sound card: a heavy mix that is being edited, and the time to start.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listDevices, parseMix, play } from '../../src/index.ts';
import { lacks } from '../support/tools.js';
import { CARD_TOOLS, startVirtualCard } from '../support/virtual-card.js';
import { manyNotes, printTable, quantile, RATE, randomNumbers, writeNoise } from './measure.js';

const SECONDS = 60;

/** The longest run of digital silence between the first sound and the last. */
function longestGapFrames(samples) {
  let [longest, run] = [0, -Infinity];
  for (const sample of samples) {
    if (sample !== 0) longest = Math.max(longest, run);
    run = sample === 0 ? run + 1 : 0;
  }
  return Math.floor(longest / 2);
}

const SHAPED = {
  setup: 'reverb(decay=4)\noutput(ceiling=-30dB)',
  words: ', highpass=60, lowpass(0,400,1,9000), q=2, reverb=0.3',
};

async function editWhilePlaying(card, folder, noteCount, { setup = '', words: more = '' } = {}) {
  const mixFor = (edit) => {
    const notes = Array.from({ length: noteCount }, (_, index) => {
      const [from, to] = [7, 11].map((step) => ((index * step + edit) % 25) - 12);
      return `playnote(snd=1, track=${index + 1}, skip=${index / 8}, dur=${SECONDS}, gain=0.01, gliss(0,${from},1,${to}.5), amp(0,1,1,.5)${more})`;
    });
    return parseMix(['sound(1, "noise.wav")', setup, ...notes].join('\n'), { folder });
  };
  let underrunCount;
  const before = process.cpuUsage();
  const capture = await card.record(async () => {
    const playback = await play(await mixFor(0), {
      onStatus: (status) => ({ underrunCount } = status),
    });
    for (let edit = 1; edit < SECONDS; edit++) {
      await sleep(1000);
      playback.update(await mixFor(edit));
    }
    await playback.finished;
  });
  const { user, system } = process.cpuUsage(before);
  const share = `${((user + system) / 1e4 / SECONDS).toFixed(0)}%`;
  return [
    `${noteCount}${more && ', filtered, in a 4 s room, limited'}`,
    underrunCount,
    longestGapFrames(capture),
    share,
  ];
}

/** From the call to the first frame that the card has played. */
async function startMilliseconds(card, mix, from) {
  let askedFrame;
  const capture = await card.record(async (framesSoFar) => {
    askedFrame = framesSoFar();
    const playback = await play(mix, { from });
    await sleep(300);
    await playback.stop();
  }, 5);
  return ((capture.findIndex((sample) => sample !== 0) / 2 - askedFrame) / RATE) * 1000;
}

export default async function (folder) {
  if (lacks(...CARD_TOOLS)) return;
  writeNoise(join(folder, 'noise.wav'), 170);
  const card = await startVirtualCard(folder);
  const { HOME } = process.env;
  Object.assign(process.env, card.env);
  try {
    const plain = manyNotes(10_000, 3600);
    const shaped = `${SHAPED.setup}\n${plain.replaceAll(', gain=', `${SHAPED.words}, gain=`)}`;
    // As the workstation does when it opens.
    await listDevices();
    const starts = [];
    for (const [name, text] of [
      ['10,000 notes in an hour', plain],
      ['the same, filtered, in a 4 s room, limited', shaped],
    ]) {
      const mix = await parseMix(text, { folder });
      const random = randomNumbers();
      const times = [];
      while (times.length < 20) times.push(await startMilliseconds(card, mix, 3590 * random()));
      starts.push([
        name,
        ...[times[0], quantile(times, 0.5), quantile(times, 1)].map((ms) => `${ms.toFixed(0)} ms`),
      ]);
    }
    printTable(['start of play', 'first', 'median', 'worst'], starts);
    printTable(
      ['notes at once', 'underruns', 'longest gap, in frames', 'of one core'],
      [await editWhilePlaying(card, folder, 256), await editWhilePlaying(card, folder, 64, SHAPED)],
    );
  } finally {
    process.env.HOME = HOME;
    await card.stop();
  }
}
