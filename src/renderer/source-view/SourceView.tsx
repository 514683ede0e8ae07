import type { ReactNode } from 'react';
import { Panel } from '../controls/Panel.tsx';

export function SourceView({ number }: { readonly number: number }): ReactNode {
  return <Panel title="Source View">{number}</Panel>;
}
