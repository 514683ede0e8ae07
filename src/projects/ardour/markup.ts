/** Writes XML. Whatever a value holds stays text. */

export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** XML has no way to write most control characters, so they become spaces. */
export const escaped = (text: string): string =>
  text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** `children` are markup already. Those that are `undefined` are left out, as such attributes are. */
export function element(
  tag: string,
  attributes: Attributes = {},
  children: readonly (string | undefined)[] = [],
): string {
  let start = `<${tag}`;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined)
      start += ` ${name}="${typeof value === 'string' ? escaped(value) : Number(value)}"`;
  }
  const inside = children.filter((child) => child !== undefined);
  return inside.length > 0 ? `${start}>\n${inside.join('\n')}\n</${tag}>` : `${start}/>`;
}
