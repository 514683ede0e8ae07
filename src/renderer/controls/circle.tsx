/** What every picture of the ring shares. It is seen from above, with the front at the top. */
import type { PointerEvent, ReactNode } from 'react';
import { formatNumber, withinTurn } from '../../score/literals.ts';

export const CIRCLE_VIEW_BOX = '-104 -104 208 208';
const RADIUS = 78;

export const formatAngle = (azimuth: number): string =>
  `${formatNumber(azimuth, 1).replace('-', '−')}°`;

export function placeOnCircle(azimuth: number, share = 1): { x: number; y: number } {
  const radians = (azimuth * Math.PI) / 180;
  return { x: -RADIUS * share * Math.sin(radians), y: -RADIUS * share * Math.cos(radians) };
}

/** In steps of 5°, or with Shift of 1°. */
export function pointedAngle({
  clientX,
  clientY,
  shiftKey,
  currentTarget,
}: PointerEvent<SVGElement>): number {
  const { left, top, width, height } = (
    currentTarget.closest('svg') as Element
  ).getBoundingClientRect();
  const degrees =
    (Math.atan2(left + width / 2 - clientX, top + height / 2 - clientY) * 180) / Math.PI;
  const step = shiftKey ? 1 : 5;
  return withinTurn(Math.round(degrees / step) * step);
}

export function Listener(): ReactNode {
  return (
    <>
      <circle className="orbit" r={RADIUS} />
      <path className="listener" d="M0 -14 L6.4 -6.4 A9 9 0 1 1 -6.4 -6.4 Z" />
    </>
  );
}
