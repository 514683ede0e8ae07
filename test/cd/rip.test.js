import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  burnDisc,
  discInfo,
  ripCd,
  scanCd,
  soundfileInfo,
  writeDiscImage,
} from '../../src/index.ts';
import { decibels, floatsOf, sine, writeWav } from '../support/audio.js';
import {
  ALBUM_AUDIO,
  ALBUM_PLACES,
  ALBUM_SCRIPT,
  audioOfWav,
  cdWav,
  filesIn,
  noiseSectors,
  placesOf,
  SECTOR,
  sectorsOf,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';
import { tool } from '../support/soundfiles.js';
import { lacks } from '../support/tools.js';

const { at, mixOf, qrt } = scratchFolder();
const put = filesIn(at);
let count = 0;

/** Noise, digital silence, a tone that repeats exactly, a whisper, and noise again. */
const MIXED = noiseSectors(1400, 9);
sectorsOf(MIXED, 200, 330).fill(0);
sectorsOf(MIXED, 500, 700).fill(MIXED.subarray(0, 400));
for (let at = 900 * SECTOR; at < 1100 * SECTOR; at++) MIXED[at] &= 1 - (at % 2);

beforeAll(async () => {
  put('album.wav', cdWav(ALBUM_AUDIO));
  await burnDisc(await mixOf(ALBUM_SCRIPT), { device: `virtual:${at('album.cue')}` });
  put('mixed.bin', MIXED);
  put(
    'mixed.cue',
    'FILE "mixed.bin" BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0\nTRACK 2 AUDIO\nINDEX 1 0:8:0',
  );
});

async function rip(device, options = {}) {
  const folder = at(`rip${++count}`);
  const report = await ripCd(folder, { device: `virtual:${at(device)}`, ...options });
  const paths = [...new Set(report.tracks.map(({ path }) => path))].filter((path) =>
    path.endsWith('.wav'),
  );
  return {
    ...report,
    folder,
    audio: Buffer.concat(paths.map((path) => audioOfWav(readFileSync(path)))),
  };
}

/** The frames that are wrong, and those of them that the report does not own up to. */
function faultsOf({ audio, tracks }, truth) {
  const [ours, right] = [floatsOf(audio, Int32Array), floatsOf(truth, Int32Array)];
  expect(ours.length).toBe(right.length);
  const doubted = new Uint8Array(right.length);
  for (const { firstFrame, frameCount } of tracks.flatMap(({ doubts }) => doubts))
    doubted.fill(1, firstFrame, firstFrame + frameCount);
  const wrong = [];
  for (let frame = 0; frame < right.length; frame++)
    if (ours[frame] !== right[frame]) wrong.push(frame);
  return { wrong: wrong.length, hidden: wrong.filter((frame) => !doubted[frame]).length };
}

describe('burn, then rip', () => {
  test('gives the same samples, indices and text', async () => {
    const { folder, isGood } = await rip('album.cue?binaryQ', { single: true });
    expect(isGood).toBe(true);
    await writeDiscImage(`${folder}/disc.cue`, at('copy.cue'));
    expect(readFileSync(at('copy.bin')).equals(ALBUM_AUDIO)).toBe(true);
    const info = await discInfo({ image: at('copy.cue') });
    expect(placesOf(info)).toEqual(ALBUM_PLACES);
    expect(info).toEqual(await discInfo({ image: at('album.cue') }));
  });

  test('gives a tagged file a track, the hidden one too, and a log', async () => {
    const { folder, audio, logPath } = await rip('album.cue', { inf: true });
    expect(audio.equals(ALBUM_AUDIO)).toBe(true);
    expect(readdirSync(folder).filter((name) => name.endsWith('.wav'))).toEqual(
      [0, 1, 2, 3].map((n) => `track0${n}.wav`),
    );
    expect((await soundfileInfo(`${folder}/track03.wav`)).tags).toEqual({
      title: 'A title that runs over three packs',
      artist: 'Guest',
      album: 'Night Pieces',
      albumartist: "Björk's Band",
      track: '3',
      isrc: 'USABC2500003',
      barcode: '1234567890123',
    });
    expect((await soundfileInfo(`${folder}/track02.wav`)).cues).toEqual([
      { frame: 44100, label: 'Index 2' },
      { frame: 105840, label: 'Index 3' },
    ]);
    expect(readFileSync(`${folder}/track01.inf`, 'latin1')).toMatch('Index0=\t375');
    expect(readFileSync(logPath, 'utf8')).toContain(
      crc32(sectorsOf(ALBUM_AUDIO, 1050)).toString(16),
    );
  });

  test.skipIf(lacks('sox')).each(['aiff', 'aifc', 'au', 'cdr'])(
    'as %s, which sox reads',
    async (format) => {
      const { tracks } = await rip('album.cue', { span: '3', format });
      expect(
        tool('sox', '-V1', tracks[0].path, '-t', 's16', '-L', '-').equals(
          sectorsOf(ALBUM_AUDIO, 1050),
        ),
      ).toBe(true);
    },
  );
});

describe('spans', () => {
  test.each([
    ['2', 600, 1050],
    ['0', 0, 75],
    ['-2', 75, 1050],
    ['2-', 600, 1500],
    ['2,3', 600, 1500],
    ['1:[2.35]', 260, 600],
    ['2[:1]-3[::2.10]', 675, 1211],
    ['-2:[.30]', 75, 631],
    ['3[1]-[2]', 1125, 1201],
  ])('%s', async (span, first, end) => {
    expect(
      (await rip('album.cue', { span })).audio.equals(sectorsOf(ALBUM_AUDIO, first, end)),
    ).toBe(true);
  });

  test.each([
    ['4', 1, 'there is no track 4'],
    ['1[9:00]', 1, 'is only 00:07:00 long'],
    ['3-1', 2, 'ends before it starts'],
    ['one', 2, 'is not a span'],
  ])('%s is refused', (span, status, message) => {
    expect(qrt(['cd', 'rip', span, '--device', 'album.cue', '-o', 'none'])).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
    expect(existsSync(at('none'))).toBe(false);
  });
});

describe('a faulty drive', () => {
  test.each([
    'jitter=1',
    'jitter=40',
    'jitter=900&cache=1100',
    'drops=0.2',
    'scratch=100-104,250,600-602,1000',
    'scratch=100-104,250,600-602,1000&noC2&cache=1000',
    'jitter=30&drops=0.1&scratch=400-410&cache=500&noC2',
  ])(
    'with %s gives every sample',
    async (settings) => {
      const result = await rip(`mixed.cue?${settings}`);
      expect(faultsOf(result, MIXED)).toEqual({ wrong: 0, hidden: 0 });
      expect(result.tracks.flatMap(({ doubts }) => doubts)).toEqual([]);
    },
    60_000,
  );

  test.each(['gouge=800-802', 'gouge=800-802&noC2&cache=1000', 'hole=800-802'])(
    'with %s says where it is wrong',
    async (settings) => {
      const result = await rip(`mixed.cue?${settings}`, { retries: 5 });
      expect(faultsOf(result, MIXED)).toEqual({
        wrong: expect.toSatisfy((wrong) => wrong > 0),
        hidden: 0,
      });
      const doubts = result.tracks[1].doubts;
      expect(doubts[0].firstFrame).toBeGreaterThanOrEqual(800 * 588);
      expect(doubts.at(-1).firstFrame + doubts.at(-1).frameCount).toBeLessThanOrEqual(803 * 588);
      expect([result.isGood, result.tracks[0].doubts]).toEqual([false, []]);
    },
  );

  test('over seeded faults is either exact or says where it is not', () => {
    const range = fc
      .tuple(fc.nat(1390), fc.nat(8))
      .map(([first, length]) => `${first}-${first + length}`);
    const faults = {
      jitter: fc.nat(700),
      drops: fc.constantFrom(0.05, 0.3),
      cache: fc.nat(1200),
      scratch: range,
      gouge: range,
      hole: range,
      stall: range,
      reset: range,
      noC2: fc.constant(1),
      seed: fc.nat(9999),
    };
    return fc.assert(
      fc.asyncProperty(fc.record(faults, { requiredKeys: ['seed'] }), async (settings) => {
        const query = Object.entries(settings)
          .map((entry) => entry.join('='))
          .join('&');
        const result = await rip(`mixed.cue?${query}`, { retries: 12 });
        const { wrong, hidden } = faultsOf(result, MIXED);
        expect(hidden).toBe(0);
        if (wrong > 0) expect(result.isGood).toBe(false);
      }),
      { numRuns: Number(process.env.QRT_RUNS ?? 15), endOnFailure: true },
    );
  }, 900_000);

  test('makes the command exit 1, and the log name the place', () => {
    const { status, stdout } = qrt([
      'cd',
      'rip',
      '--device',
      'virtual:mixed.cue?hole=700',
      '-o',
      'holed',
    ]);
    expect([status, stdout]).toEqual([1, expect.stringMatching(/track02.wav +DOUBTFUL/)]);
    expect(readFileSync(at('holed/rip.log'), 'utf8')).toMatch(
      '00:01:25, frames 58800 to 59387: unreadable',
    );
  });

  test('is never called good without verification', async () => {
    const { isGood, tracks } = await rip('mixed.cue?jitter=5', { verify: false });
    expect([isGood, tracks[0].rereadCount]).toEqual([false, 0]);
  });

  test('shows in a scan', async () => {
    const { isClean, tracks } = await scanCd({
      device: `virtual:${at('mixed.cue')}?gouge=10-11&hole=700`,
    });
    expect([isClean, tracks]).toMatchObject([
      false,
      [
        { damagedLbas: [10, 11], unreadableLbas: [] },
        { c2ByteCount: 0, unreadableLbas: [700] },
      ],
    ]);
    expect(qrt(['cd', 'scan', 'mixed.cue']).status).toBe(0);
  });

  test('fails the EDC of a data track', async () => {
    const data = noiseSectors(300).subarray(0, 310 * 2048);
    put('data.iso', data);
    const bad = await rip('data.iso?gouge=7-8');
    expect(bad.tracks[0].doubts.map(({ firstFrame }) => firstFrame / 588)).toEqual([7, 8]);
    expect(readFileSync((await rip('data.iso')).tracks[0].path).equals(data)).toBe(true);
  });
});

describe('the edges of the disc', () => {
  test.each([6, 667, -1164])('an offset of %i is corrected', async (offset) => {
    const options = { offset, overread: true };
    expect(faultsOf(await rip(`mixed.cue?offset=${offset}`, options), MIXED).wrong).toBe(0);
    const result = await rip(`mixed.cue?offset=${offset}&edges`, options);
    const firstFrame = offset > 0 ? 1400 * 588 - offset : 0;
    expect(result.tracks.flatMap(({ doubts }) => doubts)).toEqual([
      { firstFrame, frameCount: Math.abs(offset), reason: 'edge' },
    ]);
    expect(
      result.audio.equals(
        Buffer.from(MIXED).fill(0, firstFrame * 4, (firstFrame + Math.abs(offset)) * 4),
      ),
    ).toBe(true);
  });

  test('a disc that ends in silence is good, and the edge is still reported', async () => {
    put('quiet.bin', noiseSectors(300), Buffer.alloc(20 * SECTOR));
    put('quiet.cue', 'FILE "quiet.bin" BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0');
    const { isGood, tracks } = await rip('quiet.cue?offset=667&edges', { offset: 667 });
    expect([isGood, tracks[0].doubts]).toMatchObject([
      true,
      [{ frameCount: 667, reason: 'quietEdge' }],
    ]);
  });

  test('hidden audio that cannot be read is given up on', async () => {
    const { tracks, audio } = await rip('album.cue?edges');
    expect(tracks[0]).toMatchObject({
      sectorsRead: 0,
      doubts: [{ firstFrame: 0, frameCount: 44100 }],
    });
    expect(sectorsOf(audio, 75).equals(sectorsOf(ALBUM_AUDIO, 75))).toBe(true);
  });

  test('track 99', async () => {
    const lines = Array.from(
      { length: 99 },
      (_, n) => `TRACK ${n + 1} AUDIO\nINDEX 1 0:${Math.floor((n * 14) / 75)}:${(n * 14) % 75}\n`,
    );
    put('many.cue', 'FILE "mixed.bin" BINARY\n', ...lines);
    const { audio, tracks } = await rip('many.cue?edges', { span: '98-' });
    expect([tracks.map(({ number }) => number), audio.equals(sectorsOf(MIXED, 97 * 14))]).toEqual([
      [98, 99],
      true,
    ]);
  });
});

test.each([1000, 5000, 16000])('de-emphasis follows 50 and 15 µs at %i Hz', async (hz) => {
  writeWav(at('tone.wav'), [sine(hz, 44100, 4 * 44100, 0.9)]);
  await writeDiscImage(
    await mixOf('sound(1, "tone.wav")\nplaynote(snd=1)\ncdtrack(at=0, preemphasis)'),
    at('tone.cue'),
  );
  const samples = floatsOf(
    (await rip('tone.cue', { deemphasis: true })).audio,
    Int16Array,
  ).subarray(88200);
  const level =
    Math.sqrt((2 * samples.reduce((sum, value) => sum + value * value, 0)) / samples.length) /
    32768 /
    0.9;
  const [zero, pole] = [15e-6, 50e-6].map((seconds) => Math.hypot(1, 2 * Math.PI * hz * seconds));
  expect(Math.abs(decibels((level * pole) / zero))).toBeLessThan(0.07);
});

describe('MusicBrainz', () => {
  async function serve(...replies) {
    const requests = [];
    const server = createServer((request, response) => {
      const [status, body] =
        replies[
          requests.push({
            url: request.url,
            agent: request.headers['user-agent'],
            atMs: performance.now(),
          }) - 1
        ];
      response.writeHead(status).end(body);
    });
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close());
    return { requests, server: `http://127.0.0.1:${server.address().port}` };
  }

  test('is asked only on request, by name, and again no sooner than a second after a 503', async () => {
    const { musicbrainzId: id } = await discInfo({ image: at('mixed.cue') });
    const media = [
      { discs: [], tracks: [{ title: 'other disc' }] },
      { discs: [{ id }], tracks: [{ title: 'One' }, { title: 'Two' }] },
    ];
    const credit = [{ name: 'A', joinphrase: ' & ' }, { name: 'B' }];
    const { server, requests } = await serve(
      [503],
      [
        200,
        JSON.stringify({ releases: [{ id: 'r', title: 'Set', 'artist-credit': credit, media }] }),
      ],
    );
    await discInfo({ image: at('mixed.cue'), server });
    expect(requests).toEqual([]);
    expect(await discInfo({ image: at('mixed.cue'), server, lookup: true })).toMatchObject({
      title: 'Set',
      performer: 'A & B',
      tracks: [{ title: 'One' }, { title: 'Two' }],
    });
    expect(requests[1]).toMatchObject({
      url: expect.stringContaining(`/ws/2/discid/${id}?`),
      agent: expect.stringMatching(/^QRt\/\d/),
    });
    expect(requests[1].atMs - requests[0].atMs).toBeGreaterThan(900);
  });

  test('may not know the disc, or may talk nonsense', async () => {
    const { server } = await serve([404], [200, '<html>']);
    const ask = () => discInfo({ image: at('mixed.cue'), server, lookup: true });
    expect((await ask()).warnings).toEqual(['MusicBrainz does not know this disc']);
    await expect(ask()).rejects.toThrow('not a list of releases');
  });
});

test("a folder that holds another disc's rip is refused", async () => {
  const { folder } = await rip('album.cue', { span: '1' });
  await ripCd(folder, { device: at('album.cue'), span: '2' });
  await expect(ripCd(folder, { device: at('mixed.cue') })).rejects.toThrow(
    'the rip of another disc',
  );
});
