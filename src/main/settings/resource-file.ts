/** The original QRt's initialisation file: lines of `name: value`, in the manner of X resources. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Settings } from '../../ipc/settings.ts';
import type { Resources, WidgetStyle } from '../../ipc/state.ts';
import { LINE_BREAK } from '../../score/script.ts';
import { suggest } from '../../score/suggest.ts';
import { causeOf } from '../../system/errors.ts';
import { plainText, readTextFile } from '../../system/text-file.ts';

export interface ResourceFile {
  readonly defaults: Partial<Settings>;
  readonly resources: Resources;
  readonly warnings: readonly string[];
}

const FILE_NAMES = ['.qrtrc', '.qrtinit', 'qrt.ini'];
const NAMES = [
  'soundEditor',
  'editorFont',
  'trackMapFont',
  'autoReload',
  'trackMapSoftColor',
  'trackMapLoudColor',
] as const;

/** A comment's mark has a space on each side, which tells it from the `#` of a colour. */
function plainValue(written: string): string {
  const value = written
    .replace(/(["“][^"“”]*["”])|\s(?:[!#;]|\/\/)(?:\s.*)?$/g, (_, quoted = '') => quoted)
    .trimEnd();
  return /^["“][^"“”]*["”]$/.test(value) ? value.slice(1, -1) : value;
}

export function parseResources(text: string, fileName: string): ResourceFile {
  const values: { [Name in (typeof NAMES)[number]]?: string } = {};
  const widgets: WidgetStyle[] = [];
  const warnings: string[] = [];

  text.split(LINE_BREAK).forEach((raw, index) => {
    const line = raw.replace(/[\u00a0\u202f]/g, ' ').trim();
    if (/^($|[!#;[]|\/\/)/.test(line)) return;
    const warn = (message: string): number => warnings.push(`${fileName}:${index + 1}: ${message}`);
    const [, key, written = ''] = /^(?:qrt)?[*.]?([\w.]+)\s*[:=]\s*(.*)$/i.exec(line) ?? [];
    const value = plainValue(written);
    const [, widget, attribute] = /^(\w+)\.(fg|bg|font)$/i.exec(key ?? '') ?? [];
    const name = NAMES.find((each) => each.toLowerCase() === key?.toLowerCase());

    if (!key) warn('expected "name: value"');
    else if (widget) {
      widgets.push({
        widget,
        attribute: attribute?.toLowerCase() as WidgetStyle['attribute'],
        value,
      });
    } else if (!name) warn(`unknown resource "${key}"${suggest(key, NAMES)}`);
    else if (name === 'autoReload' && !/^(true|on|yes|1|false|off|no|0)$/i.test(value)) {
      warn(`autoReload must be true or false, not "${value}"`);
    } else values[name] = value;
  });

  const {
    autoReload,
    trackMapSoftColor: softColor,
    trackMapLoudColor: loudColor,
    ...rest
  } = values;
  const defaults = autoReload
    ? { ...rest, autoUpdate: /^(true|on|yes|1)$/i.test(autoReload) }
    : rest;
  return { defaults, resources: { softColor, loudColor, widgets }, warnings };
}

export async function readResourceFile(): Promise<ResourceFile> {
  const folder = process.env.QRT_HOME || homedir();
  const path = FILE_NAMES.map((name) => join(folder, name)).find(existsSync);
  const empty = parseResources('', '');
  try {
    if (!path) return empty;
    const warnings: string[] = [];
    const text = plainText((await readTextFile(path, 1 << 20)).text, path, warnings);
    const parsed = parseResources(text, path);
    return { ...parsed, warnings: [...warnings, ...parsed.warnings] };
  } catch (error) {
    return { ...empty, warnings: [causeOf(error)] };
  }
}
