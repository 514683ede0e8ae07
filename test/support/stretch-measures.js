// How well a stretch keeps a tone and places clicks, whatever made it.
import { decibels, signal } from './audio.js';

/** The best-fitting sine's error in cents and decibels, by the drift of its phase. */
export function toneErrors(samples, rate, hz, level) {
  const size = Math.min(4096, Math.floor(samples.length / 8));
  const reading = (first) => {
    let [real, imaginary] = [0, 0];
    for (let frame = first; frame < first + size; frame++) {
      const windowed = samples[frame] * Math.sin((Math.PI * (frame - first)) / size) ** 2;
      real += windowed * Math.cos((2 * Math.PI * hz * frame) / rate);
      imaginary -= windowed * Math.sin((2 * Math.PI * hz * frame) / rate);
    }
    return { phase: Math.atan2(imaginary, real), level: (4 * Math.hypot(real, imaginary)) / size };
  };
  const hop = size / 2;
  const readings = [];
  for (let first = 2 * size; first + 3 * size <= samples.length; first += Math.floor(hop)) {
    readings.push(reading(first));
  }
  const turns = readings
    .slice(1)
    .map(({ phase }, at) => (phase - readings[at].phase) / (2 * Math.PI));
  const drift = turns.reduce((sum, turn) => sum + turn - Math.round(turn), 0) / turns.length;
  return {
    cents: Math.abs(1200 * Math.log2(1 + (drift * rate) / Math.floor(hop) / hz)),
    decibels: Math.max(...readings.map((each) => Math.abs(decibels(each.level / level)))),
  };
}

export function clicksAt(frames, frameCount) {
  const places = new Set(frames);
  return signal(frameCount, (frame) => (places.has(frame) ? 0.8 : 0));
}

/** The worst distance of a click from its place, and the least share of its energy within 10 ms. */
export function clickErrors(samples, rate, places) {
  const found = places.map((place, at) => {
    const first = Math.round((place + (places[at - 1] ?? -place)) / 2);
    const end = Math.round((place + (places[at + 1] ?? 2 * samples.length - place)) / 2);
    let [loudest, close, all] = [first, 0, 0];
    for (let frame = first; frame < end; frame++) {
      if (Math.abs(samples[frame]) > Math.abs(samples[loudest])) loudest = frame;
      all += samples[frame] ** 2;
      if (Math.abs(frame - place) <= rate / 100) close += samples[frame] ** 2;
    }
    return { milliseconds: (1000 * Math.abs(loudest - place)) / rate, share: close / all };
  });
  return {
    milliseconds: Math.max(...found.map(({ milliseconds }) => milliseconds)),
    share: Math.min(...found.map(({ share }) => share)),
  };
}
