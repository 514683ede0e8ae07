/** What the information pane is told of a load. */
import type { Mix } from '../../engine/mix/mix.ts';
import { formatDiagnostic } from '../../score/diagnostics.ts';
import { describeLeftOut } from '../../score/left-out.ts';
import { formatNumber } from '../../score/literals.ts';
import type { SoundLookup } from '../../score/score.ts';
import { partsOfKey } from '../../score/sound-key.ts';
import type { Hub } from '../hub.ts';

const MAX_LINES_LOGGED = 20;

export function logDiagnostics(
  hub: Hub,
  { name, diagnostics, score, sounds }: Mix,
  isLoaded: boolean,
): void {
  for (const diagnostic of diagnostics.slice(0, MAX_LINES_LOGGED)) {
    hub.log(diagnostic.severity, formatDiagnostic(name, diagnostic));
  }
  const leftOut = describeLeftOut(score, sounds);
  if (leftOut && isLoaded) hub.log('warning', `the rest can be played, but ${leftOut}`);
}

export function logRelativeTimes(hub: Hub, { score }: Mix): void {
  const times = score.notes
    .filter(({ written }) => written.at === 'last' || written.overlap !== undefined)
    .map(({ line, atSeconds }) => `line ${line.number}: at=${formatNumber(atSeconds)}`);
  if (times.length > 0) hub.log('info', times.slice(0, MAX_LINES_LOGGED).join('\n'));
}

export function logReloads(hub: Hub, changed: readonly string[], sounds: SoundLookup): void {
  for (const written of changed.slice(0, MAX_LINES_LOGGED)) {
    const sound = sounds.get(written);
    if (sound && 'error' in sound) hub.log('error', sound.error);
    else hub.log('info', `reloaded ${partsOfKey(written).path}, which changed on disk`);
  }
}
