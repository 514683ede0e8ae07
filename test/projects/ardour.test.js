import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exportProject, importScript } from '../../src/index.ts';
import {
  EXAMPLES,
  exampleMix,
  list,
  peakDifference,
  region,
  route,
  session,
  stereoOf,
  TEMPO_MAP,
  withoutCeiling,
} from '../support/ardour.js';
import { signal, writeWav } from '../support/audio.js';
import { everyWord, RATE, writeSounds } from '../support/every-word.js';
import { scratchFolder } from '../support/scratch.js';
import { CORPUS } from '../support/tools.js';

const { at, mixOf, render } = scratchFolder();
writeSounds(at);
writeWav(at('one.wav'), [signal(RATE, () => 1)], { rate: RATE });

function imported(text) {
  writeFileSync(at('s.ardour'), text);
  return importScript(at('s.ardour'));
}
const TRACK = { to: 'Master', playlist: 9 };
const WHOLE = region('position="0" length="8000"');
const sessionOf = (parts) =>
  session({ file: 'one.wav', routes: [route('T', TRACK)], regions: [WHOLE], ...parts });
const heard = async (parts) => render((await imported(sessionOf(parts))).script);
const law = (share) => share * (1.831783 - 0.831783 * share);
const near = (values) => values.map((value) => expect.closeTo(value, 3));

describe('import', () => {
  const strip = (settings) => ({ routes: [route('T', { ...TRACK, ...settings })] });
  const solo = '<Controllable name="solo" self-solo="1"/>';
  test.each([
    ['a balance', strip({ pan: 0.75, gain: 0.5 }), [0.25, 0.5]],
    ['a mono panner', strip({ inputs: 1, pan: 0.25 }), [law(0.75), law(0.25)]],
    [
      'a stereo panner',
      strip({ panner: 'http://ardour.org/plugin/panner_2in2out', pan: 0.4, width: 0.4 }),
      [law(0.8) + law(0.4), law(0.2) + law(0.6)],
    ],
    [
      'pan automation',
      strip({ inputs: 1, pannable: list('pan-azimuth', 'Linear', '0 0 16000 1') }),
      [law(0.75), law(0.25)],
    ],
    ['polarity', strip({ more: '<Controllable name="phase" phase-invert="01"/>' }), [-1, 1]],
    [
      'trim',
      strip({
        more: '<Processor type="trim"><Controllable name="trimcontrol" value="3"/></Processor>',
      }),
      [3, 3],
    ],
    ['a mute', strip({ more: '<MuteMaster muted="yes"/>' }), [0, 0]],
    [
      'a solo elsewhere',
      { routes: [route('T', TRACK), route('B', { to: 'Master', more: solo })] },
      [0, 0],
    ],
    [
      'a bus',
      {
        routes: [
          route('T', { ...TRACK, to: 'B' }),
          route('B', { to: 'Master', gain: 0.5, pan: 0, more: solo }),
        ],
      },
      [0.5, 0],
    ],
    [
      'a VCA',
      {
        ...strip({ more: '<Slavable><Master number="1"/></Slavable>' }),
        more: '<VCAManager><VCA number="1"><Controllable name="gaincontrol" value="0.25"/></VCA></VCAManager>',
      },
      [0.25, 0.25],
    ],
    [
      'version 5',
      {
        version: 3002,
        routes: [
          route('T', { ...TRACK, more: '<Diskstream playlist="p" channels="1"/>' }).replace(
            'audio-playlist="9"',
            '',
          ),
        ],
      },
      [law(0.5), law(0.5)],
    ],
  ])('obeys %s', async (_, parts, expected) => {
    expect((await heard(parts)).map((samples) => samples[4000])).toEqual(near(expected));
  });

  test('an opaque region replaces what is below it, unless it is muted', async () => {
    const over = (position, more) =>
      region(`position="${position}" length="1000"`, {
        more: `layering-index="1" scale-amplitude="0.25" ${more}`,
      });
    const [left] = await heard({
      regions: [over(1000, ''), WHOLE, over(3000, 'opaque="0"'), over(5000, 'muted="1"')],
    });
    expect([999, 1000, 1999, 2000, 3500, 5500].map((frame) => left[frame])).toEqual(
      near([1, 0.25, 0.25, 1, 1.25, 1]),
    );
  });

  test('beats follow the tempo', async () => {
    const { script } = await imported(
      sessionOf({ regions: [region('length="b960@b9600"')], more: TEMPO_MAP }),
    );
    expect(script).toMatch(/at=3, .*dur=0.5/);
    expect(script).toContain('tempo(60, at=2|1)');
  });

  test('names what is left out', async () => {
    const { report } = await imported(
      sessionOf(
        strip({
          more: '<Processor type="lv2" name="EQ &lt;&#49;&#x3e; &amp;lt; &x;"/><Processor type="intsend" name="Hall"/>',
        }),
      ),
    );
    expect(report).toEqual([
      'Left out of track “T”: the plug-in EQ <1> &lt; &x; and the send Hall.',
    ]);
  });

  test.each([
    [(text) => text.split('\n').slice(0, 7).join('\n'), 'line 7: the file is cut off'],
    [(text) => text.replace('</Sources>', '</Sauces>'), 'line 3: the XML is damaged'],
    [
      (text) => text.replace('"8000"', '"fast"'),
      'line 2: the sample-rate of this Session is not a number',
    ],
    [
      (text) => text.replace('\n', '\n<!DOCTYPE a [<!ENTITY b "c">]>'),
      'line 2: a session has no DOCTYPE',
    ],
    [
      (text) => text.replace('<Sources>', '<a>'.repeat(64)),
      'line 3: elements are nested more than 64 deep',
    ],
  ])('a fault gives its line: %#', async (damage, message) => {
    await expect(imported(damage(sessionOf()))).rejects.toThrow(`s.ardour: ${message}`);
  });

  test.skipIf(!CORPUS).each(['ardour6-samples', 'ardour6-stretch'])(
    '%s comes with all its audio regions',
    async (name) => {
      const path = join(CORPUS, 'projects', `${name}.ardour`);
      const text = readFileSync(path, 'utf8');
      const regions = [...text.matchAll(/audio-playlist="(\d+)"/g)].flatMap(([, id]) => {
        const [playlist] = new RegExp(`<Playlist id="${id}"([^>]*/>|.*?</Playlist>)`, 's').exec(
          text,
        );
        return [...playlist.matchAll(/<Region name="([^"]*)"/g)].map((match) => match[1]);
      });
      const { script } = await importScript(path);
      const labels = [...script.matchAll(/playnote\(.*\/\/ (.*?)(, covered)?( \(muted\))?$/gm)].map(
        (match) => match[1],
      );
      expect(regions.length).toBeGreaterThan(0);
      expect(new Set(labels)).toEqual(new Set(regions));
      expect(labels.length).toBeGreaterThanOrEqual(regions.length);
      expect(
        (await mixOf(script)).diagnostics.filter(
          ({ message }) => !/cannot (read|open|find)/.test(message),
        ),
      ).toEqual([]);
    },
  );
});

describe('export, then import', () => {
  let count = 0;
  async function roundTrip(mix) {
    const path = at(`trip ${++count}`, 'piece.ardour');
    const { report } = await exportProject(mix, path);
    const { script } = await importScript(path);
    expect(peakDifference(await stereoOf(await mixOf(script)), await stereoOf(mix))).toBeLessThan(
      -80,
    );
    return { script, report };
  }

  test.each(EXAMPLES)(
    'gives the mix of %s',
    async (name) => {
      await roundTrip(await exampleMix(name));
    },
    120_000,
  );

  test('gives the mix of any script', async () => {
    const holds = async (text) => {
      const mix = await mixOf(withoutCeiling(text));
      fc.pre(!mix.diagnostics.some(({ severity }) => severity === 'error'));
      await roundTrip(mix);
    };
    await fc.assert(fc.asyncProperty(everyWord, holds), { numRuns: 40, endOnFailure: true });
  }, 120_000);

  test('keeps fades, faders, marks, CD tracks, tempo and names', async () => {
    const kept = [
      'tempo(90, beats=3)',
      'tempo(100, at=2|2)',
      'mark(0.5, "<b> & c")',
      'disc(title="</album>")',
      'cdtrack(at=5, pregap=1, title="Two", composer="C")',
      'name="<i>&amp;"',
      'left=0.5, right=0.25',
      'fadein(0.2,trig)',
      'fadeout=0.3',
    ];
    const { script, report } = await roundTrip(
      await mixOf(`rate=${RATE}\nsound(1, "noise.wav")\ncdtrack(at=0)\n${kept.slice(0, 5).join('\n')}
track(1, ${kept[5]}, ${kept[6]})\ntrack(2, name="Master", left=5, right=5)
playnote(snd=1, ${kept[7]}, ${kept[8]})\nplaynote(snd=1, track=2, at=9)`),
    );
    for (const part of kept) expect(script).toContain(part);
    expect(report).toEqual(['Ardour cannot hold the track name “Master” (now “Master 2”).']);
  });
});
