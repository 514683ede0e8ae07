import { create } from 'zustand';
import { VIEWS, type ViewId } from '../../ipc/state.ts';

/** What belongs to this window alone. */
interface WindowState {
  readonly view: ViewId;
  /** The chosen row of the soundfile table. */
  readonly soundNumber: number | undefined;
  /** The row that the source view shows, while it is open. */
  readonly sourceNumber: number | undefined;
  /** The file that the next Play writes, instead of playing. */
  readonly mixTarget: string | undefined;
  readonly hasQuit: boolean;
}

const asked = new URLSearchParams(location.search).get('view') ?? '';

export const useWindow = create<WindowState>(() => ({
  view: Object.hasOwn(VIEWS, asked) ? (asked as ViewId) : 'main',
  soundNumber: undefined,
  sourceNumber: undefined,
  mixTarget: undefined,
  hasQuit: false,
}));
