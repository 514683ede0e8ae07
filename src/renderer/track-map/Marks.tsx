import type { ReactNode } from 'react';

/** Lies over the ruler, to the right of the track headers. */
export function Marks(_props: { readonly headerPx: number }): ReactNode {
  return null;
}
