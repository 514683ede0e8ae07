import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CommandId } from '../../ipc/commands.ts';
import { CommandButton } from '../actions/parts/CommandButton.tsx';
import { attempt } from '../controls/attempt.ts';
import { secondsAt } from './geometry.ts';
import { useMap } from './map-store.ts';
import { snap } from './snapping.ts';

interface FlagStripProps {
  readonly name: string;
  readonly headerPx: number;
  /** Adds a flag at the cursor. */
  readonly command: CommandId;
  readonly tip: string;
  readonly children: ReactNode;
  onAdd(seconds: number): void;
}

/** A lane of flags above the ruler. A double click adds one. */
export function FlagStrip({
  name,
  headerPx,
  command,
  tip,
  onAdd,
  children,
}: FlagStripProps): ReactNode {
  return (
    <div className="flag-strip">
      <div className="row" style={{ width: headerPx }}>
        <span className="muted grow">{name}</span>
        <CommandButton command={command} icon={Plus} className="quiet" tip={tip} />
      </div>
      {/* biome-ignore lint/a11y/noStaticElementInteractions: the button beside it does the same */}
      <div
        className="flag-lane"
        data-testid={`${name.toLowerCase()}-lane`}
        onDoubleClick={({ target, currentTarget, nativeEvent }) => {
          if (target === currentTarget)
            attempt(() => onAdd(snap(secondsAt(useMap.getState().viewport, nativeEvent.offsetX))));
        }}
      >
        {children}
      </div>
    </div>
  );
}
