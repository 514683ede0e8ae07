import type { ReactNode } from 'react';
import { Panel } from '../controls/Panel.tsx';

export function Inspector(): ReactNode {
  return <Panel title="Inspector" />;
}
