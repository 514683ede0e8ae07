/** Shows a byte that is not UTF-8 as the character that it is read as. */
import {
  Decoration,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
  WidgetType,
} from '@codemirror/view';
import { STRAY_BYTE, withoutStrayBytes } from '../../score/stray-bytes.ts';

class StrayByte extends WidgetType {
  constructor(private readonly stray: string) {
    super();
  }

  toDOM(): HTMLElement {
    const properties = { className: 'warning-text', textContent: withoutStrayBytes(this.stray) };
    return Object.assign(document.createElement('span'), properties);
  }
}

const matcher = new MatchDecorator({
  regexp: new RegExp(STRAY_BYTE),
  decoration: ([stray]) => Decoration.replace({ widget: new StrayByte(stray) }),
});

export const strayBytes = ViewPlugin.define(
  (view) => ({
    marks: matcher.createDeco(view),
    update(update: ViewUpdate) {
      this.marks = matcher.updateDeco(update, this.marks);
    },
  }),
  { decorations: ({ marks }) => marks },
);
