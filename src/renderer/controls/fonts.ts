export interface Font {
  /** As CSS. */
  readonly family: string;
  readonly sizePx: number;
  readonly isBold: boolean;
}

/** Qt's weights run from 0 to 99. */
const QT_DEMIBOLD = 63;

/** Reads "Courier New, 14", "Courier New 14", "14", or Qt's "Courier New,14,-1,5,75,0,0,0,0,0". */
export function parseFont(text: string, fallback: Font): Font {
  const [, family = '', size = '', rest = ''] =
    /^(.*?)[\s,]*(\b\d+(?:\.\d+)?)?(,[-\d,. ]*)?$/.exec(text.trim()) ?? [];
  const name = family.replace(/["'\\]/g, '');
  return {
    family: name ? `"${name}", ${fallback.family}` : fallback.family,
    sizePx: size ? Math.min(32, Math.max(6, Number(size))) : fallback.sizePx,
    isBold: Number(rest.split(',')[3]) >= QT_DEMIBOLD,
  };
}

export function fontToCss({ family, sizePx, isBold }: Font): string {
  return `${isBold ? 'bold ' : ''}${sizePx}px ${family}`;
}

export const INTERFACE_FONT: Font = {
  family: '"Inter Variable", system-ui, sans-serif',
  sizePx: 13,
  isBold: false,
};

export const EDITOR_FONT: Font = {
  family: '"JetBrains Mono Variable", ui-monospace, monospace',
  sizePx: 13,
  isBold: false,
};
