// Prints native/effects/kemar.inc, from Debian's libmysofa1 and libmysofa-utils.
// Both ears of a direction are equalised alike, so level and delay between them stay as measured.
import { execFileSync } from 'node:child_process';
import Fourier from 'fft.js';

const SOFA = '/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa';
const RATE = 44_100;
const STEP_DEGREES = 5;
const SIZE = 4096;
/** The frames of flight from the loudspeaker that are dropped, and those that are kept. */
const SKIPPED_FRAMES = 8;
const KEPT_FRAMES = 504;
const FADE_FRAMES = 32;
const UNIT = 8192;
/** The measuring loudspeaker gave little outside these, so nothing is learnt there. */
const [LOWEST_HZ, HIGHEST_HZ] = [150, 15_000];
/**
 * Bass from speakers on both sides adds up in each ear, to 3 dB more than in a fold-down. So one
 * speaker's bass is put about half of that below.
 */
const BASS_POWER = 10 ** (-1.75 / 10);
/** Treble from neighbouring speakers partly cancels in an ear, which it does not in a fold-down. */
const TREBLE_POWER = 10 ** (1.3 / 10);
const SHELF_HZ = 1000;
const PLAIN_DELAY_HZ = 500;

/** @typedef {number[]} Spectrum Real and imaginary parts in turn. */
/** Beyond its end, a list is silent. @param {number[]} values @param {number} index */
const at = (values, index) => values[index] ?? 0;
const fourier = new Fourier(SIZE);
const bins = Array.from({ length: SIZE }, (_, bin) => bin);
const hertzOf = (/** @type {number} */ bin) => (Math.min(bin, SIZE - bin) * RATE) / SIZE;
const binOf = (/** @type {number} */ hertz) => Math.round((hertz * SIZE) / RATE);
const sum = (/** @type {number[]} */ values) => values.reduce((total, each) => total + each, 0);

/** @param {number[]} samples @returns {Spectrum} */
function spectrumOf(samples) {
  const spectrum = fourier.createComplexArray();
  fourier.transform(
    spectrum,
    bins.flatMap((frame) => [at(samples, frame), 0]),
  );
  return spectrum;
}

/** @param {Spectrum} spectrum @returns {number[]} */
function samplesOf(spectrum) {
  const samples = fourier.createComplexArray();
  fourier.inverseTransform(samples, spectrum);
  return bins.map((frame) => samples[2 * frame]);
}

/** @param {Spectrum} spectrum */
const powersOf = (spectrum) =>
  bins.map((bin) => at(spectrum, 2 * bin) ** 2 + at(spectrum, 2 * bin + 1) ** 2);

/** Applies the minimum-phase filter that has these gains of power. @param {Spectrum} spectrum @param {number[]} powers */
function filtered(spectrum, powers) {
  const cepstrum = samplesOf(powers.flatMap((power) => [Math.log(power) / 2, 0]));
  const log = spectrumOf(
    cepstrum.map(
      (value, frame) => value * (frame % (SIZE / 2) === 0 ? 1 : frame < SIZE / 2 ? 2 : 0),
    ),
  );
  return bins.flatMap((bin) => {
    const [gain, turn] = [Math.exp(at(log, 2 * bin)), at(log, 2 * bin + 1)];
    const [x, y] = [at(spectrum, 2 * bin) * gain, at(spectrum, 2 * bin + 1) * gain];
    return [x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn)];
  });
}

/** The left ear's. The file's right ear is its mirror image. */
function readMeasurements() {
  const { Variables, Dimensions } = JSON.parse(
    execFileSync('mysofa2json', [SOFA], { encoding: 'utf8', maxBuffer: 1 << 28 }),
  );
  return Array.from({ length: Dimensions.M }, (_, index) => {
    const [azimuth, elevation] = Variables.SourcePosition.Values.slice(3 * index, 3 * index + 2);
    const first = 2 * index * Dimensions.N;
    return {
      azimuth,
      elevation,
      spectrum: spectrumOf(Variables['Data.IR'].Values.slice(first, first + Dimensions.N)),
    };
  });
}

const measurements = readMeasurements()
  .filter(({ elevation }) => elevation === 0)
  .sort((a, b) => a.azimuth - b.azimuth);

/** Undoes the mean power of the plane, where every speaker lies, smoothed over half an octave. */
function diffuseFieldGains() {
  const each = measurements.map(({ spectrum }) => powersOf(spectrum));
  const mean = bins.map((bin) => sum(each.map((powers) => at(powers, bin))) / each.length);
  return bins.map((bin) => {
    const hertz = Math.min(HIGHEST_HZ, Math.max(LOWEST_HZ / 3, hertzOf(bin)));
    const band = mean.slice(binOf(hertz / 2 ** (1 / 4)), binOf(hertz * 2 ** (1 / 4)) + 1);
    return band.length / sum(band);
  });
}

/**
 * The loudspeaker turned the phase of the bass, which takes a long response to copy. A plain delay
 * takes its place, at the level of the lowest good measurement.
 * @param {Spectrum} spectrum
 */
function withBass(spectrum) {
  const edge = binOf(PLAIN_DELAY_HZ);
  const lag = Math.PI - Math.atan2(-at(spectrum, 2 * edge + 1), -at(spectrum, 2 * edge));
  const powers = powersOf(spectrum);
  return bins.flatMap((bin) => {
    const signed = bin < SIZE / 2 ? bin : bin - SIZE;
    if (Math.abs(signed) >= edge) return spectrum.slice(2 * bin, 2 * bin + 2);
    const gain = Math.sqrt(at(powers, Math.max(Math.abs(signed), binOf(LOWEST_HZ))));
    const turn = (-lag * signed) / edge;
    return [gain * Math.cos(turn), gain * Math.sin(turn)];
  });
}

/** A shelf that makes the two ears together about as loud as one channel, for pink noise. @param {Spectrum[]} ears */
function levelGains(ears) {
  const [left = [], right = []] = ears.map(powersOf);
  const meanPower = (/** @type {number} */ lowHz, /** @type {number} */ highHz) => {
    const band = bins.slice(binOf(lowHz), binOf(highHz));
    return (
      sum(band.map((bin) => (at(left, bin) + at(right, bin)) / bin)) /
      sum(band.map((bin) => 1 / bin))
    );
  };
  const [bass, treble] = [
    BASS_POWER / meanPower(100, 600),
    TREBLE_POWER / meanPower(SHELF_HZ, 12_000),
  ];
  return bins.map((bin) => treble * (bass / treble) ** (1 / (1 + (hertzOf(bin) / SHELF_HZ) ** 2)));
}

const diffuse = diffuseFieldGains();
const plane = measurements.map(({ spectrum }) => withBass(filtered(spectrum, diffuse)));
if (plane.length !== 360 / STEP_DEGREES) throw new Error(`${SOFA} has other directions`);

console.log(`// Made by scripts/derive-kemar.js from the KEMAR measurements of Bill Gardner and Keith Martin,
// MIT Media Laboratory, 1994. Copyright 1994 by the MIT Media Laboratory; free for any use,
// provided that the authors are cited.
//
// The left ear, at ${RATE} Hz, in units of 1/${UNIT}: a row for each ${STEP_DEGREES} degrees to the left.`);
for (const [index, left] of plane.entries()) {
  const right = plane.at(-index) ?? left;
  const row = samplesOf(filtered(left, levelGains([left, right])))
    .slice(SKIPPED_FRAMES, SKIPPED_FRAMES + KEPT_FRAMES)
    .map((sample, frame) => {
      const fade = Math.sin((Math.PI / 2) * Math.min(1, (KEPT_FRAMES - frame) / FADE_FRAMES)) ** 2;
      return Math.round(sample * fade * UNIT);
    });
  console.log(`{${row.join(',')}},`);
}
