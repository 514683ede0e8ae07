import { announce } from '../store/announcements.ts';
import { alert } from './dialogs/ask.tsx';

/** Runs something that the user asked for, and tells them if it fails. */
export function attempt(action: () => unknown): void {
  void (async () => action())().catch((error) => {
    announce(error.message);
    return alert('That did not work', error.message);
  });
}
