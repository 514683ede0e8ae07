import { CD_RATE } from '../../soundfile/output-format.ts';

/** The high shelf that best follows the Red Book's 50 and 15 µs at 44.1 kHz: within 0.06 dB. */
const SHELF = { hertz: 5283, decibels: -9.477, slope: 0.4845 };

function shelfCoefficients(): number[] {
  const gain = 10 ** (SHELF.decibels / 40);
  const angle = (2 * Math.PI * SHELF.hertz) / CD_RATE;
  const width = Math.sin(angle) * Math.sqrt(gain * ((gain + 1 / gain) * (1 / SHELF.slope - 1) + 2));
  const [sum, lean] = [gain + 1, (gain - 1) * Math.cos(angle)];
  const turn = sum * Math.cos(angle);
  const forward = [sum + lean + width, -2 * (gain - 1 + turn), sum + lean - width];
  const backward = [2 * (gain - 1 - turn), sum - lean - width];
  return [...forward.map((each) => each * gain), ...backward].map(
    (each) => each / (sum - lean + width),
  );
}

/** Gives a filter that works in place, and remembers where it left off. */
export function deemphasiser(): (frames: Int32Array) => void {
  const [b0 = 0, b1 = 0, b2 = 0, a1 = 0, a2 = 0] = shelfCoefficients();
  const states = [0, 1].map(() => ({ first: 0, second: 0 }));
  return ({ buffer, byteOffset, length }) => {
    const samples = new Int16Array(buffer, byteOffset, 2 * length);
    states.forEach((state, channel) => {
      for (let at = channel; at < samples.length; at += 2) {
        const input = samples[at] as number;
        const output = b0 * input + state.first;
        state.first = b1 * input - a1 * output + state.second;
        state.second = b2 * input - a2 * output;
        samples[at] = Math.max(-32768, Math.min(32767, Math.round(output)));
      }
    });
  };
}
