/** The map's colours and font, from the theme and `.qrtrc`. */
import type { Resources } from '../../ipc/state.ts';
import { toDecibels } from '../../score/literals.ts';
import { type Font, fontToCss, INTERFACE_FONT, parseFont } from '../controls/fonts.ts';

const THEME_COLOURS = [
  'well',
  'panel',
  'line',
  'line-strong',
  'text',
  'muted',
  'accent',
  'go',
  'error',
  'mute',
  'solo',
  'picked',
] as const;

export interface Shade {
  readonly fill: string;
  /** For the waveform: dark on a bright bar, and light on a dark one. */
  readonly ink: string;
}

export interface Palette extends Record<(typeof THEME_COLOURS)[number], string> {
  /** From soft to loud. */
  readonly shades: readonly Shade[];
  readonly pickedShades: readonly Shade[];
  readonly font: string;
  readonly smallFont: string;
}

/** The shades span this much below the loudest note. */
const RANGE_DECIBELS = 24;
const MAP_FONT: Font = { ...INTERFACE_FONT, sizePx: 11 };

/** Lets the canvas blend the two ends, since it understands every way of naming a colour. */
function shadesBetween(soft: string, loud: string): Shade[] {
  const count = RANGE_DECIBELS + 1;
  const context = new OffscreenCanvas(count, 1).getContext(
    '2d',
  ) as OffscreenCanvasRenderingContext2D;
  const gradient = context.createLinearGradient(0.5, 0, count - 0.5, 0);
  gradient.addColorStop(0, soft);
  gradient.addColorStop(1, loud);
  context.fillStyle = gradient;
  context.fillRect(0, 0, count, 1);
  const { data } = context.getImageData(0, 0, count, 1);
  return Array.from({ length: count }, (_, index) => {
    const [red = 0, green = 0, blue = 0] = data.subarray(4 * index);
    const isBright = 0.3 * red + 0.59 * green + 0.11 * blue > 105;
    return { fill: `rgb(${red} ${green} ${blue})`, ink: isBright ? '#2a1808d0' : '#ffe9c8b0' };
  });
}

export function readPalette({ softColor, loudColor }: Resources, fontSetting: string): Palette {
  const style = getComputedStyle(document.documentElement);
  const colour = (name: string): string => style.getPropertyValue(`--${name}`);
  const either = (given: string | undefined, fallback: string): string => {
    const css = given?.replace(/ /g, '');
    return css && CSS.supports('color', css) ? css : fallback;
  };
  const font = parseFont(fontSetting, MAP_FONT);
  return {
    ...(Object.fromEntries(
      THEME_COLOURS.map((name) => [name, colour(name)]),
    ) as unknown as Palette),
    shades: shadesBetween(either(softColor, '#6b4424'), either(loudColor, '#efc386')),
    pickedShades: shadesBetween('#3a93b5', '#8fe3ff'),
    font: fontToCss(font),
    smallFont: fontToCss({ ...font, sizePx: font.sizePx - 1 }),
  };
}

export function shadeOf(shades: readonly Shade[], gain: number, loudestGain: number): Shade {
  const below = Math.round(-toDecibels(gain / loudestGain));
  return shades[RANGE_DECIBELS - below] ?? (shades[0] as Shade);
}
