import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { discIds } from '../../src/cd/disc-ids.ts';
import { Drive } from '../../src/cd/mmc/drive.ts';
import { readDisc } from '../../src/cd/mmc/read-disc.ts';
import { SENSE, senseBytes } from '../../src/cd/mmc/sense.ts';
import { ripDisc } from '../../src/cd/rip/rip.ts';
import { discInfo, ripCd, scanCd, soundfileInfo } from '../../src/index.ts';
import {
  audioOfWav,
  filesIn,
  noiseSectors,
  placesOf,
  SECTOR,
  sectorsOf,
  spiedDrive,
} from '../support/discs.js';
import { scratchFolder } from '../support/scratch.js';

const { at, qrt } = scratchFolder();
const put = filesIn(at);
const AUDIO = noiseSectors(701);
const PLACES = [
  [0, 0, [], 300],
  [300, 375, [450], 701],
];
const [READ_CD, READ_TOC, READ_SUBCHANNEL, SET_SPEED] = [0xbe, 0x43, 0x42, 0xbb];
let count = 0;

beforeAll(() => {
  put('two.bin', AUDIO);
  put('data.iso', AUDIO.subarray(0, 300 * 2048));
  const audio = 'FILE two.bin BINARY\nTRACK 1 AUDIO\nINDEX 1 0:0:0\n';
  const data = (number) => `FILE data.iso BINARY\nTRACK ${number} MODE1/2048\nINDEX 1 0:0:0\n`;
  put('two.cue', audio, 'TRACK 2 AUDIO\nFLAGS PRE\nINDEX 0 0:4:0\nINDEX 1 0:5:0\nINDEX 2 0:6:0');
  put('enhanced.cue', 'REM SESSION 01\n', audio, 'REM SESSION 02\n', data(2));
  put(
    'game.cue',
    data(1),
    'FILE two.bin BINARY\nTRACK 2 AUDIO\nINDEX 1 0:0:0\nTRACK 3 AUDIO\nINDEX 1 0:5:0',
  );
});

const deviceOf = (name) => `virtual:${at(name)}`;
const withAudio = (report) => ({
  ...report,
  doubts: report.tracks.flatMap(({ doubts }) => doubts),
  log: readFileSync(report.logPath, 'utf8'),
  audio: Buffer.concat(report.tracks.map(({ path }) => audioOfWav(readFileSync(path)))),
});
const rip = async (name, options) =>
  withAudio(await ripCd(at(`rip${++count}`), { device: deviceOf(name), ...options }));
const silenced = (first, end) => Buffer.from(AUDIO).fill(0, first, end);

/** `meddle` may answer a command in the drive's place. */
async function meddledDrive(name, meddle = () => undefined) {
  const spy = await spiedDrive(at(name));
  const execute = async (command) => (await meddle(command, spy)) ?? spy.execute(command);
  const drive = new Drive('drive', { ...spy, execute });
  onTestFinished(() => drive.close());
  return { spy, drive, disc: await readDisc(drive, []) };
}
const failure = (sense) => ({ data: Buffer.alloc(0), sense: senseBytes(sense) });
const isLongReadPast = ({ cdb }, lba) =>
  cdb[0] === READ_CD && cdb.readInt32BE(2) > lba && cdb[8] > 8;

describe('a command that is cut short', () => {
  test.each([
    'timeout=100,520',
    'abort=100,520',
    'reset=100,520',
    'timeout=100,100&abort=100&reset=100',
    'maxTransfer=32768',
    'maxTransfer=8192',
    'aligned',
  ])('costs no sample with %s', async (settings) => {
    const { isGood, audio } = await rip(`two.cue?${settings}`);
    expect([isGood, audio.equals(AUDIO)]).toEqual([true, true]);
  });

  test('is counted in the log', async () => {
    const { tracks, log } = await rip('two.cue?timeout=101&abort=203');
    expect(tracks.map(({ interruptionCount }) => interruptionCount)).toEqual([2, 0]);
    expect(log).toMatch(/reads cut short +2/);
  });

  test('makes later transfers smaller, once that has helped', async () => {
    const { spy, drive, disc } = await meddledDrive('two.cue?maxTransfer=32768');
    await ripDisc(drive, disc, at('smaller'), {});
    expect(spy.refused.filter(({ cdb }) => cdb[0] === READ_CD)).toHaveLength(2);
  });

  test('every time leaves just that place in doubt', async () => {
    const { isDoubtful, doubts, audio } = await rip('two.cue?stall=500-501');
    expect([isDoubtful, doubts]).toEqual([
      true,
      [{ firstFrame: 500 * 588, frameCount: 2 * 588, reason: 'missing' }],
    ]);
    expect(audio.equals(silenced(500 * SECTOR, 502 * SECTOR))).toBe(true);
  });

  test('does not stop a data track or a scan', async () => {
    const device = deviceOf('data.iso?reset=40&stall=90');
    const { tracks } = await ripCd(at('data'), { device });
    expect(tracks[0].doubts).toEqual([
      { firstFrame: 90 * 588, frameCount: 588, reason: 'badData' },
    ]);
    const scan = await scanCd({ device: deviceOf('two.cue?aligned&timeout=40&stall=90&gouge=91') });
    expect(scan.tracks).toMatchObject([
      { unreadableLbas: [90], damagedLbas: [91] },
      { unreadableLbas: [], damagedLbas: [] },
    ]);
  });

  test('is sent again, whatever it was', async () => {
    const seen = new Set();
    const { drive, disc } = await meddledDrive('two.cue', ({ cdb }) => {
      const isFirst = !seen.has(cdb[0]) && seen.add(cdb[0]);
      return isFirst || cdb[0] === READ_SUBCHANNEL ? failure(SENSE.aborted) : undefined;
    });
    expect(placesOf(disc)).toEqual(PLACES);
    expect((await ripDisc(drive, disc, at('again'), { speed: 4 })).isGood).toBe(true);
  });

  test('by a reset has the speed set again', async () => {
    const { spy, drive, disc } = await meddledDrive('two.cue?reset=101');
    await ripDisc(drive, disc, at('slow'), { speed: 4 });
    expect(spy.sent(SET_SPEED).map(({ cdb }) => cdb.readUInt16BE(2))).toEqual([708, 708]);
  });

  test('by a reset does not hide a change of disc', async () => {
    const other = await spiedDrive(at('game.cue'));
    onTestFinished(() => other.close());
    let isChanged = false;
    const { drive, disc } = await meddledDrive('two.cue', (command) => {
      if (isChanged && command.cdb[0] === READ_TOC) return other.execute(command);
      isChanged ||= isLongReadPast(command, 500);
      return isLongReadPast(command, 500) ? failure(SENSE.reset) : undefined;
    });
    await expect(ripDisc(drive, disc, at('changed'), {})).rejects.toThrow('was changed');
  });
});

test('every read is a multiple of 16 bytes, even between unreadable sectors', async () => {
  const sizes = new Set();
  const { drive, disc } = await meddledDrive(
    'two.cue?hole=500,504&gouge=502',
    ({ cdb, readBytes }) => void (cdb[0] === READ_CD && sizes.add(readBytes % 16)),
  );
  const { doubts } = withAudio(await ripDisc(drive, disc, at('sizes'), { retries: 5 }));
  expect([...sizes]).toEqual([0]);
  expect(doubts).toEqual([
    { firstFrame: 500 * 588, frameCount: 588, reason: 'missing' },
    { firstFrame: 501 * 588, frameCount: 3 * 588, reason: 'unsure' },
    { firstFrame: 504 * 588, frameCount: 588, reason: 'missing' },
  ]);
});

describe('a rip that stops', () => {
  test('logs the finished tracks and the cause, after any older log', async () => {
    const { drive, disc } = await meddledDrive('two.cue', (command) =>
      isLongReadPast(command, 500) ? failure(SENSE.noDisc) : undefined,
    );
    const stop = () => expect(ripDisc(drive, disc, at('stopped'), {})).rejects.toThrow('no disc');
    await stop();
    const log = readFileSync(at('stopped/rip.log'), 'utf8');
    expect(log).toMatch(/Track 1 +verified.*Not ripped +2\nStopped .*no disc in the drive/s);
    expect([1, 2].map((n) => existsSync(at(`stopped/track0${n}.wav`)))).toEqual([true, false]);
    await stop();
    expect(readFileSync(at('stopped/rip.log'), 'utf8')).toBe(`${log}\n${log}`);
  });

  test('on request claims no track of a file that it did not finish', async () => {
    const control = new AbortController();
    const onProgress = (share) => share > 0.5 && control.abort();
    const options = { device: at('two.cue'), single: true, signal: control.signal, onProgress };
    await expect(ripCd(at('cancelled'), options)).rejects.toMatchObject({ name: 'AbortError' });
    expect(readFileSync(at('cancelled/rip.log'), 'utf8')).toMatch(
      /Not ripped +1, 2\nStopped +cancelled/,
    );
  });
});

describe('an offset', () => {
  const flags = ['cd', 'rip', '--offset', '667', '--device'];

  test.each([
    [667, 701 * 588 - 667],
    [-667, 0],
  ])('of %i is padded with silence, which the log says', async (offset, firstFrame) => {
    const { isGood, doubts, audio, log } = await rip(`two.cue?offset=${offset}&freezes`, {
      offset,
    });
    expect([isGood, doubts]).toEqual([true, [{ firstFrame, frameCount: 667, reason: 'padded' }]]);
    expect(audio.equals(silenced(4 * firstFrame, 4 * (firstFrame + 667)))).toBe(true);
    expect(log).toMatch('padded with silence');
  });

  test('is read past the edge with --overread, and otherwise warned of', () => {
    expect(qrt([...flags, 'virtual:two.cue?offset=667', '-o', 'padded'])).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/padded with silence.*--overread/s),
    });
    expect(qrt([...flags, 'virtual:two.cue?offset=667', '-o', 'over', '--overread']).status).toBe(
      0,
    );
    expect(audioOfWav(readFileSync(at('over/track02.wav'))).equals(sectorsOf(AUDIO, 375))).toBe(
      true,
    );
  });

  test('that freezes the drive ends the rip, with advice', async () => {
    await expect(rip('two.cue?freezes', { offset: 6, overread: true })).rejects.toThrow(
      /stopped answering.*without overreading/,
    );
  });
});

describe('the Q subchannel', () => {
  test.each(['flipQ=3', 'flipQ=3&noQCrc', 'flipQ=6&noQCrc&noRawQ', 'flipQ=6&binaryQ&noRawQ'])(
    'with %s invents no index',
    async (settings) => {
      for (let seed = 1; seed <= 25; seed++) {
        const info = await discInfo({ device: deviceOf(`two.cue?${settings}&seed=${seed}`) });
        expect(placesOf(info)).toEqual(PLACES);
        expect(info.tracks.map(({ preemphasis }) => preemphasis)).toEqual([false, true]);
      }
    },
  );

  test.each(['', '&noQCrc'])('that is wrong on the disc itself fails its CRC%s', async (more) => {
    expect(placesOf(await discInfo({ device: deviceOf(`two.cue?badQ=700${more}`) }))).toEqual(
      PLACES,
    );
  });

  test('gives the pre-emphasis that the table of contents leaves out', async () => {
    const [listed, unlisted] = [
      await rip('two.cue', { deemphasis: true }),
      await rip('two.cue?noTocEmphasis', { deemphasis: true }),
    ];
    expect([unlisted.audio.equals(listed.audio), unlisted.audio.equals(AUDIO)]).toEqual([
      true,
      false,
    ]);
  });
});

describe('a disc with data', () => {
  async function serve(status, body) {
    const server = createServer((_, response) => response.writeHead(status).end(body));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => server.close());
    return `http://127.0.0.1:${server.address().port}`;
  }

  test('last ends its audio 11,400 sectors before it, without the full table too', async () => {
    const { tracks } = await discInfo({ device: deviceOf('enhanced.cue?noFullToc') });
    expect(tracks).toMatchObject([
      { session: 1, endLba: 701 },
      { session: 2, startLba: 701 + 11_400 },
    ]);
    const { isGood, audio } = await rip('enhanced.cue?noFullToc&edges', { span: '1' });
    expect([isGood, audio.equals(AUDIO)]).toEqual([true, true]);
  });

  test('last in the same session has no such gap', async () => {
    put(
      'joined.cue',
      readFileSync(at('enhanced.cue'), 'utf8')
        .replace(/REM.*\n/g, '')
        .replace('AUDIO\nINDEX 1 0:0:0', '$&\nPOSTGAP 3:0:0'),
    );
    const { tracks } = await discInfo({ device: deviceOf('joined.cue?noFullToc') });
    expect(tracks).toMatchObject([{ endLba: 701 + 13_500 }, { session: 1 }]);
  });

  test.each([[['[data track]', 'Two', 'Three']], [['Two', 'Three']]])(
    'first takes its titles from %j',
    async (titles) => {
      const media = [{ tracks: titles.map((title) => ({ title })) }];
      const server = await serve(
        200,
        JSON.stringify({ releases: [{ id: 'r', title: 'Game', media }] }),
      );
      const { tracks } = await rip('game.cue', { span: '2-3', lookup: true, server });
      const infos = await Promise.all(tracks.map(({ path }) => soundfileInfo(path)));
      expect(infos.map(({ tags }) => tags.title)).toEqual(['Two', 'Three']);
    },
  );

  // Mortal Kombat Trilogy, as ARver's doc/data_track.md records it. Audio tracks weigh from 1.
  test('first has the AccurateRip ID that Exact Audio Copy gives', () => {
    const offsets = [
      150, 66728, 76502, 85963, 93760, 104048, 116066, 124743, 134206, 142916, 151852, 160720,
      169425, 178731, 188459, 196711, 206354, 214845, 223686, 225746, 226384, 232668, 239447,
      239931, 244989, 254264, 260066, 261222, 261674, 261976,
    ];
    const tracks = offsets.slice(0, -1).map((offset, place) => ({
      number: place + 1,
      mode: place === 0 ? 'mode1' : 'audio',
      startLba: offset - 150,
      endLba: offsets[place + 1] - 150,
    }));
    expect(discIds({ tracks }).accurateRipId).toBe('028-00517a54-05a845d2-af0da31d');
  });

  test('is ripped though the lookup fails', async () => {
    const warnings = [];
    const options = {
      lookup: true,
      server: await serve(500),
      onWarning: (text) => warnings.push(text),
    };
    expect((await rip('game.cue', { span: '2-3', ...options })).audio.equals(AUDIO)).toBe(true);
    expect(warnings).toEqual([expect.stringContaining('it answered 500')]);
  });
});
