import { barBox, LANE_PX, xOf } from '../../src/renderer/track-map/geometry.ts';
import { SETUP } from './workstation.js';

/** Shows the Track Map, zoomed to fit a mix of this length, and gives the means to point at it. */
export async function showMap(qrt, mixSeconds, page = qrt.page) {
  await page.getByRole('tab', { name: 'Track Map' }).click();
  const canvas = page.getByRole('application', { name: 'Track map' });
  await page.waitForFunction(() => document.querySelector('canvas')?.width > 300);
  const box = await canvas.boundingBox();
  const pxPerSecond = box.width / (mixSeconds * 1.08);
  const viewport = { startSeconds: 0, pxPerSecond, lanePx: LANE_PX, laneEnds: [], scrollPx: 0 };
  /** `rise` is from the middle of the bar, in pixels; the bar reaches 17 either way. */
  const within = (seconds, track, rise = 0, slot = undefined) => {
    const { top, barPx } = barBox(viewport, track === 'ruler' ? 1 : track, slot);
    return { x: xOf(viewport, seconds), y: track === 'ruler' ? 10 : top + barPx / 2 - rise };
  };
  const moveTo = (place) => {
    const { x, y } = within(...place);
    return page.mouse.move(box.x + x, box.y + y, { steps: 3 });
  };
  return {
    canvas,
    /** After a zoom, change it to match. */
    viewport,
    within,
    moveTo,
    click: (place, options) => canvas.click({ position: within(...place), ...options }),
    async drag(from, to, { key, button, beforeRelease } = {}) {
      await moveTo(from);
      if (key) await page.keyboard.down(key);
      await page.mouse.down({ button });
      await moveTo(to);
      await beforeRelease?.();
      await page.mouse.up({ button });
      if (key) await page.keyboard.up(key);
    },
    /** Red, green and blue. */
    colourAt: (place) =>
      canvas.evaluate(
        (element, { x, y }) =>
          [...element.getContext('2d').getImageData(x, y, 1, 1).data].slice(0, 3),
        within(...place),
      ),
  };
}

// The last line makes the mix 20 s long, which fixes the zoom.
const STEP = `timescale=0.25\n${SETUP}`;
const LAST = '\noffset=0\nplaynote(snd=2, track=6, at=18)';

/** Opens these lines on the map. `becomes` checks what they are then, and what follows them. */
export async function openMap(qrt, lines) {
  await qrt.open(lines + LAST, STEP);
  const map = await showMap(qrt, 20);
  return {
    ...map,
    keys: qrt.page.keyboard,
    becomes: (result, added = '') => qrt.expectScript(result + LAST + added, STEP),
  };
}
