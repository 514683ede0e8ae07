import type { Mix } from '../../engine/mix/mix.ts';
import { describeClipping, type RenderReport } from '../../engine/render/report.ts';
import type { Hub } from '../hub.ts';

/** Tells the window whether to offer a ceiling. With no report, it withdraws the last offer. */
export function publishClipping(hub: Hub, mix: Mix, report?: RenderReport): void {
  const isLimited = (mix.score.setup.output?.ceiling ?? Infinity) < 1;
  const clipping = isLimited ? undefined : report?.clipping;
  hub.publish({ curableClipping: clipping ? describeClipping(clipping) : null });
}
