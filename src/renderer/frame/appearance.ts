/** The theme, the title, the editor's font, and the widget resources of `.qrtrc`. */
import type { WidgetStyle } from '../../ipc/state.ts';
import { EDITOR_FONT, fontToCss, INTERFACE_FONT, parseFont } from '../controls/fonts.ts';
import { useApp } from '../store/app-store.ts';

const PROPERTIES = { fg: 'color', bg: 'background', font: 'font' } as const;

/** The original has a numbered copy of these on each tab, where here there is one. */
const NUMBERED_COPY =
  /^(_(?:currentTime|lapTime|playnoteEditor|(?:start|end)TimeEdit|play(?:From|To)Label|(?:killDriver|loadDriver|loadPlaynotes|lap|pause|play|stop)Button))\d$/;

function sheetFor(styles: readonly WidgetStyle[]): CSSStyleSheet {
  const sheet = new CSSStyleSheet();
  // Rules for named widgets come last, so that they win over those for a class.
  const isNamed = ({ widget }: WidgetStyle): number => Number(widget.startsWith('_'));
  for (const { widget, attribute, value } of styles.toSorted((a, b) => isNamed(a) - isNamed(b))) {
    const selector = `[data-widget~="${widget.replace(NUMBERED_COPY, '$1')}" i]`;
    const rule = sheet.cssRules[sheet.insertRule(`${selector} {}`, sheet.cssRules.length)];
    // X names colours in words, as "light blue".
    const css =
      attribute === 'font' ? fontToCss(parseFont(value, INTERFACE_FONT)) : value.replace(/ /g, '');
    if (attribute !== 'font' && !CSS.supports('color', css)) continue;
    (rule as CSSStyleRule).style.setProperty(PROPERTIES[attribute], css, 'important');
  }
  return sheet;
}

export function followAppearance(): void {
  const root = document.documentElement;
  const apply = (): void => {
    const { settings, file } = useApp.getState();
    root.dataset.theme = settings.theme;
    root.style.setProperty('--editor-font', fontToCss(parseFont(settings.editorFont, EDITOR_FONT)));
    document.title = `${file.isDirty ? '• ' : ''}${file.name} — QRt`;
  };
  apply();
  useApp.subscribe((state, before) => {
    if (state.settings !== before.settings || state.file !== before.file) apply();
  });
  document.adoptedStyleSheets.push(sheetFor(useApp.getState().resources.widgets));
}
