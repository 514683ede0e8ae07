import { Children, Fragment, isValidElement, type ReactNode, useState } from 'react';
import { Group, Panel, Separator } from 'react-resizable-panels';
import { useApp } from '../../store/app-store.ts';
import { rememberSizes } from '../edit.ts';

interface PaneProps {
  readonly group: string;
  readonly name: string;
  /** Its size until it is dragged, in pixels or as `30%`. A pane without one takes the rest. */
  readonly size?: number | string;
  readonly leastPx: number;
  readonly children: ReactNode;
}

export function Pane({ group, name, size, leastPx, children }: PaneProps): ReactNode {
  const [openingSize] = useState(() => {
    const percent = useApp.getState().settings.sizes[group]?.[name];
    return size !== undefined && percent !== undefined ? `${percent}%` : size;
  });
  return (
    <Panel id={name} className="pane" defaultSize={openingSize} minSize={leastPx}>
      {children}
    </Panel>
  );
}

interface PanesProps {
  /** The name under which the sizes are remembered. */
  readonly group: string;
  readonly orientation: 'horizontal' | 'vertical';
  /** Each is a `Pane`, or false while it is closed. */
  readonly children: ReactNode;
}

/** Panes with a divider between each two. A closed pane's size is kept for when it opens again. */
export function Panes({ group, orientation, children }: PanesProps): ReactNode {
  const panes = Children.toArray(children).filter((child) => isValidElement<PaneProps>(child));
  return (
    <Group
      className="panes"
      orientation={orientation}
      resizeTargetMinimumSize={{ fine: 8, coarse: 20 }}
      onLayoutChanged={(layout, { isUserInteraction }) => {
        const known = useApp.getState().settings.sizes[group];
        if (isUserInteraction) rememberSizes(group, { ...known, ...layout });
      }}
    >
      {panes.map((pane, index) => {
        const before = panes[index - 1]?.props.name;
        return (
          <Fragment key={pane.key}>
            {before && (
              <Separator
                className="divider"
                aria-label={`Between ${before} and ${pane.props.name}`}
                disableDoubleClick
              />
            )}
            {pane}
          </Fragment>
        );
      })}
    </Group>
  );
}
