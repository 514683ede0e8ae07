import { formatClock } from '../../score/literals.ts';

const STEPS_SECONDS = [-5, -4, -3, -2, -1, 0]
  .flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power))
  .concat(10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600);

/** Round times for a ruler, at least `gapSeconds` apart, from the last before `from`. */
export function ticksBetween(
  from: number,
  to: number,
  gapSeconds: number,
): { seconds: number; label: string }[] {
  const step = STEPS_SECONDS.find((each) => each >= gapSeconds) ?? gapSeconds;
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  const first = Math.floor(from / step);
  return Array.from({ length: Math.ceil(to / step) - first }, (_, index) => {
    const seconds = (first + index) * step;
    return { seconds, label: formatClock(seconds, decimals) };
  });
}
