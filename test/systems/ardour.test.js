// Ardour itself plays what we write, and makes sessions for us to read.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportProject, importScript } from '../../src/index.ts';
import {
  EXAMPLES,
  exampleMix,
  exampleText,
  list,
  peakDifference,
  stereoOf,
} from '../support/ardour.js';
import { readWav, sine, writeWav } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { lacks, ROOT } from '../support/tools.js';

const { at, mixOf } = scratchFolder();
const RATE = 48_000;
writeWav(at('tones.wav'), [sine(310, RATE, 2 * RATE, 0.4), sine(470, RATE, 2 * RATE, 0.4)], {
  rate: RATE,
});
const TONES = `rate=${RATE}\nlayers=on\nsound(1, "tones.wav")\n`;
const pathOf = (name) => at(name, 'piece.ardour');

/** It sometimes aborts when its work is done, so its files are judged and not its status. */
function ardour(tool, ...args) {
  mkdirSync(at('ardour-home'), { recursive: true });
  // Where the processor has AVX-512, 7.3's vector code adds stray samples after transparent regions.
  const env = { PATH: process.env.PATH, HOME: at('ardour-home'), ARDOUR_FPU_FLAGS: '0' };
  const run = () =>
    spawnSync(`ardour7-${tool}`, args, {
      env,
      encoding: 'utf8',
      timeout: 50_000,
      killSignal: 'SIGKILL',
    });
  let result = run();
  // Now and then an export hangs before its first sample.
  for (let tries = 1; tool === 'export' && result.error && tries < 3; tries++) result = run();
  expect(result.error, result.stdout + result.stderr).toBeUndefined();
  return result.stdout + result.stderr;
}

function renderedByArdour(name, rate) {
  const output = at(name, 'out.wav');
  const said = ardour('export', '-b', 'float', '-s', String(rate), '-o', output, at(name), 'piece');
  expect(existsSync(output), said).toBe(true);
  return readWav(output).channels;
}

async function exportDifference(name, mix) {
  await exportProject(mix, pathOf(name));
  return peakDifference(renderedByArdour(name, mix.score.rate), await stereoOf(mix));
}

async function importDifference(name, rate = RATE) {
  const { script } = await importScript(pathOf(name));
  return peakDifference(await stereoOf(await mixOf(script)), renderedByArdour(name, rate));
}

describe.skipIf(lacks('ardour7-export', 'ardour7-lua'))('Ardour', () => {
  test.each(EXAMPLES.filter((name) => !/^speakers/m.test(exampleText(name))))(
    'plays the export of %s',
    async (name) => {
      expect(await exportDifference(name, await exampleMix(name))).toBeLessThan(-80);
    },
  );

  test('plays an export that is beyond its limits', async () => {
    const mix =
      await mixOf(`${TONES}tempo(90, beats=3)\ntempo(133, at=1|2.5)\ntempo(70, beats=5, at=3|1)
track(1, name="a:b/<c> & d", left=5, right=2)\ntrack(2, name="Master", left=0.2, right=0.6)
track(3, name="Master", mute)\noutput(left=0.5, right=0.7)\nmark(1, "<m>")\ncdtrack(at=0, title="&")
playnote(snd=1, at=0.1, gain=0.2, fadein=0.0005, fadeout(0.003, exp))
playnote(snd=1, track=2, at=1, chan(2,1), gain=-0.2, amp(0,0,1,4))
playnote(snd=1, track=2, at=3, dur=0.2, fadein(0.1, invtrig), fadeout(0.1, trig))
playnote(snd=1, track=3)`);
    expect(await exportDifference('limits', mix)).toBeLessThan(-80);
  });

  test('its own fades and layers import', async () => {
    await exportProject(
      await mixOf(`${TONES}playnote(snd=1)\nplaynote(snd=1, track=2, at=18)`),
      pathOf('lua'),
    );
    const said = ardour('lua', join(ROOT, 'test/systems/ardour-layers.lua'), at('lua'), 'piece');
    expect(readFileSync(pathOf('lua'), 'utf8'), said).toContain('name="Mono"');
    expect(await importDifference('lua')).toBeLessThan(-60);
  });

  test('its automation and envelopes import', async () => {
    await exportProject(
      await mixOf(`${TONES}playnote(snd=1, at=0.1, amp(0,0.1,1,1,2,0.3))`),
      pathOf('moving'),
    );
    const automation = (id, style) =>
      `<Automation>${list(id, style, 'a0 0.5\na100000000 0.5\na300000000 0.8\na600000000 0.3')}</Automation>`;
    const text = readFileSync(pathOf('moving'), 'utf8')
      .replace('"Linear"', '"Exponential"')
      .replace(/(.*type="amp">)/s, `$1${automation('gain', 'Exponential')}`)
      .replace(/(.*<Pannable>)/s, `$1${automation('pan-azimuth', 'Linear')}`);
    writeFileSync(pathOf('moving'), text);
    expect(await importDifference('moving')).toBeLessThan(-60);
  });

  test.each([44_100, 96_000])('its gain automation is on time at %i Hz', async (rate) => {
    const name = `late${rate}`;
    writeWav(at(`${name}.wav`), [sine(310, rate, 2 * rate, 0.8)], { rate });
    await exportProject(
      await mixOf(`rate=${rate}\nsound(1, "${name}.wav")\nplaynote(snd=1)`),
      pathOf(name),
    );
    const ramp = list('gain', 'Linear', 'a0 0.3\na100000000 0.3\na400000000 0.8');
    const text = readFileSync(pathOf(name), 'utf8');
    writeFileSync(
      pathOf(name),
      text.replace(/(.*type="amp">)/s, `$1<Automation>${ramp}</Automation>`),
    );
    expect(await importDifference(name, rate)).toBeLessThan(-60);
  });
});
