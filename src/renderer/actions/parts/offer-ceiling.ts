import { ask } from '../../controls/dialogs/ask.tsx';
import { USUAL_CEILING } from '../../controls/quantities.ts';
import { request } from '../../link/session.ts';
import { useApp } from '../../store/app-store.ts';
import { changeControls } from '../tracks.ts';

const CURE = 'A ceiling of −1 dB turns down only the peaks, and is written into the script.';

/** For a mix that has just clipped. Gives true if the ceiling has been set. */
export async function offerCeiling(
  title: string,
  answer: string,
  dismissal: string,
  remark = '',
): Promise<boolean> {
  const { curableClipping } = useApp.getState();
  if (!curableClipping) return false;
  const message = `The mix has ${curableClipping}.\n${CURE}${remark}`;
  if (!(await ask(title, message, [answer], dismissal))) return false;
  changeControls(['output'], { ceiling: USUAL_CEILING });
  return true;
}

/** Writes once more if the first try clips and the ceiling is taken. */
export async function writeOfferingCeiling(
  source: 'text' | 'loaded mix',
  write: () => Promise<unknown>,
): Promise<void> {
  await write();
  const mustLoad = source === 'loaded mix' && !useApp.getState().settings.autoUpdate;
  const remark = mustLoad ? ' The whole script is then loaded.' : '';
  const answer = 'Set a Ceiling and Write Again';
  if (!(await offerCeiling('What was written clips', answer, 'Keep It', remark))) return;
  if (mustLoad) await request('loadEverything', {});
  await write();
}
