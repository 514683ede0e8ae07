import type { ReactNode } from 'react';

interface LabelledProps {
  readonly text: string;
  /** The label's name in `.qrtrc`. */
  readonly widget?: string;
  readonly children: ReactNode;
}

export function Labelled({ text, widget = '', children }: LabelledProps): ReactNode {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is the child
    <label className="labelled">
      <span data-widget={`QLabel ${widget}`}>{text}</span>
      {children}
    </label>
  );
}
