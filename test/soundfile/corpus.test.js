// Public soundfiles, against the answers that come with them.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { soundfileInfo } from '../../src/index.ts';
import { firstDifference, worstError } from '../support/audio.js';
import { scratchFolder } from '../support/scratch.js';
import { byFfmpeg, byQrt } from '../support/soundfiles.js';
import { CORPUS, lacks } from '../support/tools.js';

const { at } = scratchFolder();
const decode = (path, options) => byQrt(path, at('decoded'), options);
const json = (...names) => JSON.parse(readFileSync(join(CORPUS, ...names), 'utf8'));
const filesIn = (pattern) =>
  (CORPUS ? readdirSync(CORPUS, { recursive: true }) : []).filter((name) => pattern.test(name));

const REFUSED = {
  mac3: 'MACE 3:1',
  mac6: 'MACE 6:1',
  qdm: 'QDesign',
  qclp: 'PureVoice',
  gsm: 'GSM',
  dwvw: 'DWVW',
  g721: 'G.721',
  g722: 'G.722',
  g723: 'G.723',
};

describe.skipIf(!CORPUS)('the corpus', () => {
  test.each(filesIn(/^toisto.*\.(aif[fc]|au)$/))('%s', async (name) => {
    const path = join(CORPUS, name);
    const known = json(name.replace(/\w+$/, 'json'));
    const [, refusal] = Object.entries(REFUSED).find(([code]) => name.includes(code)) ?? [];
    if (refusal) return expect(soundfileInfo(path)).rejects.toThrow(refusal);
    if (!(known.sampleRate >= 1000 && known.sampleRate <= 768_000)) {
      return expect(soundfileInfo(path)).rejects.toThrow('the limit is 1,000 to 768,000');
    }
    const info = await soundfileInfo(path);
    const { sampleRate, channels, samplesPerChannel, sampleSize, codec, chunks = {} } = known;
    expect([info.rate, info.channelCount, info.frameCount]).toEqual([
      sampleRate,
      channels,
      samplesPerChannel,
    ]);
    expect(info.warnings).toEqual([]);

    const isFloat = codec.endsWith('f');
    const fullScale = isFloat ? 1 : 2 ** (Math.ceil((sampleSize || 16) / 8) * 8 - 1);
    const scaled = (value) => {
      const sample = (Number(value) - (codec.endsWith('u') ? fullScale : 0)) / fullScale;
      return Math.abs(sample) < 1e12 ? sample : 0;
    };
    const samples = await decode(path);
    const slack = Math.max((known.tolerance ?? 0) / fullScale, isFloat ? 1e-6 : 2 ** -24);
    for (let channel = 0; channel < channels; channel++) {
      const ends = [known.startSamples[channel], known.endSamples?.[channel] ?? []];
      for (const [isEnd, values] of ends.entries()) {
        const first = isEnd ? samplesPerChannel - values.length : 0;
        values.map(scaled).forEach((value, frame) => {
          const error = Math.abs(samples[(first + frame) * channels + channel] - value);
          expect(error).toBeLessThanOrEqual(slack * Math.max(1, Math.abs(value)));
        });
      }
    }

    if (name.endsWith('.au') || (/non-ascii/.test(name) && !chunks.markers)) return;
    expect(info.cues.map(({ frame, label }) => [frame, label])).toEqual(
      (chunks.markers ?? []).map(({ position, name: label }) => [position, label]),
    );
    const { title, artist, copyright } = info.tags;
    expect([title, artist, copyright]).toEqual([chunks.name, chunks.auth, chunks['(c)']]);
    if (chunks.anno) expect(info.tags.comment).toBe(chunks.anno.join('\n'));
  });

  const measured = filesIn(/measured\.json$/).flatMap((list) =>
    Object.entries(json(list)).map(([name, known]) => [join(list, '..', name), known]),
  );
  test.skipIf(lacks('ffmpeg')).each(measured)('%s', async (name, { libsndfile, ffmpeg }) => {
    const path = join(CORPUS, name);
    const info = await soundfileInfo(path);
    if (libsndfile.rate) {
      const { rate, channels, frames } = libsndfile;
      expect([info.rate, info.channelCount, info.frameCount]).toEqual([rate, channels, frames]);
    }
    const samples = await decode(path, { bits: info.encoding === '32-bit PCM' ? '32' : '32f' });
    const hashes = [libsndfile, ffmpeg].flatMap((known) => known.sha256_f64le ?? []);
    const integers = name.includes('scipy') && json('scipy-wav/expected.json')[basename(name)];
    if (/MP3|Vorbis|64-bit float/.test(info.encoding)) {
      const theirs = byFfmpeg(path);
      const count = Math.min(theirs.length, samples.length);
      // Decoders differ on the first frames of a file that was cut from a longer one.
      expect(worstError(samples, (index) => theirs[index], count >> 3, count)).toBeLessThan(1e-4);
    } else if (/^(36|45|53|64)-bit PCM/.test(info.encoding)) {
      expect(info.frameCount).toBe(integers.frames);
      // Each starts at minus full scale, and its fourth frame starts at a half.
      expect([samples[0], samples[9]]).toEqual([-1, 0.5]);
    } else if (hashes.length > 0) {
      expect(hashes).toContain(
        createHash('sha256').update(Float64Array.from(samples)).digest('hex'),
      );
    } else {
      const twin = name.includes('.cdr')
        ? 'generated-local/source.wav'
        : name.replace('-be-', '-le-');
      expect(firstDifference(samples, byFfmpeg(join(CORPUS, twin)))).toBe(-1);
    }
  });

  test('every soundfile in it is covered above', () => {
    const all = filesIn(/\.(wav|aif.?|au|snd|sf|flac|mp3|ogg|cdr)$/i);
    const names = measured.map(([name]) => name);
    // The recordings have a test file of their own.
    const others = all.filter(
      (name) => !/^(toisto|recordings)/.test(name) && !names.includes(name),
    );
    expect(others.filter((name) => !name.endsWith('sox.cdr'))).toEqual([]);
  });

  test.skipIf(lacks('ffmpeg'))('a CDR and a gapless MP3 line up with their source', async () => {
    const path = (name) => join(CORPUS, 'generated-local', name);
    const source = byFfmpeg(path('source.wav'));
    expect(firstDifference(await decode(path('sox.cdr')), source)).toBe(-1);
    const mp3 = await decode(path('lame-gapless.mp3'));
    expect(mp3).toHaveLength(2 * 1764);
    expect(worstError(mp3, (index) => source[index], 400, 3000)).toBeLessThan(0.07);
  });

  test('cues of field recorders and editors', async () => {
    const known = json('wavinfo-wav/expected.json');
    const cuesOf = async (name) => (await soundfileInfo(join(CORPUS, 'wavinfo-wav', name))).cues;
    expect((await cuesOf('STE-000.wav')).map(({ frame }) => frame)).toEqual(
      known['STE-000.wav'].cues_id_frame.map(([, frame]) => frame),
    );
    const { labels, region_length: lengths, note } = known['izotoperx_cues_test.wav'];
    const cues = await cuesOf('izotoperx_cues_test.wav');
    expect(cues.map(({ label }) => label)).toEqual(Object.values(labels));
    expect(cues[2]).toMatchObject({ frameCount: lengths[3], note: note[3] });
  });

  test.each(filesIn(/^wavinfo.*sndfile-info\.txt$/))('bext and loops as in %s', async (name) => {
    const report = readFileSync(join(CORPUS, name), 'latin1');
    const info = await soundfileInfo(join(CORPUS, name.replace('.sndfile-info.txt', '')));
    expect(Boolean(info.broadcast)).toBe(/^bext :/m.test(report));
    const loops = [...report.matchAll(/Start : +(\d+) +End : +(\d+)/g)];
    expect(
      (info.sampler?.loops ?? []).map((loop) => [
        loop.firstFrame,
        loop.firstFrame + loop.frameCount - 1,
      ]),
    ).toEqual(loops.map(([, first, last]) => [Number(first), Number(last)]));
  });
});
