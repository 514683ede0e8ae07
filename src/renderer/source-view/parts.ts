/** What the source view hands to the map: the range or the whole sound, in one part or in slices. */

import { type DragEvent, type HTMLAttributes, useMemo } from 'react';
import type { SourcePiece } from '../../score/slices.ts';
import { sliceAtAttacks } from '../../score/slices.ts';
import { placeParts } from '../actions/arrange.ts';
import { selectedNotes } from '../actions/notes.ts';
import { boundsOf } from '../actions/placing.ts';
import { placeCursor } from '../actions/transport.ts';
import { attempt } from '../controls/attempt.ts';
import { useAnswer } from '../controls/use-answer.ts';
import { request } from '../link/session.ts';
import { useAnalysis } from '../store/analysis.ts';
import { restingSeconds } from '../store/cursor.ts';
import { useSelection } from '../store/selection.ts';
import { PARTS_DRAG_TYPE, type SoundPart, useCarried } from '../store/sound-parts.ts';
import { keyOf, type Source, useSource } from './source-store.ts';

/** `slices` is there only while slicing is on, and once the attacks have been found. */
export function useSlices(
  source: Source,
  { start, end }: SourcePiece,
): { slices?: SourcePiece[]; error?: string } {
  const isWanted = useSource((state) => state.isSlicing && !state.isSelecting);
  const sensitivity = useSource((state) => state.sensitivity);
  const rate = useAnalysis((state) => state.draft.score.rate);
  const answer = useAnswer(isWanted ? `${start} ${end} ${keyOf(source)}` : '', async () => {
    if (!isWanted) return undefined;
    const found = await request('findAttacks', { sound: source.path, start, end });
    if (!found) useSource.setState({ isSlicing: false });
    return found;
  });
  const { value: attacks, error } = answer.isCurrent ? answer : {};
  const slices = useMemo(
    () => attacks && sliceAtAttacks(attacks, { start, end }, sensitivity, rate),
    [attacks, start, end, sensitivity, rate],
  );
  return { slices, error };
}

/** They keep their distances. */
export function partsOf({ number }: Source, pieces: readonly SourcePiece[]): SoundPart[] {
  return pieces.map(({ start, end }) => ({
    snd: number,
    skipSeconds: start,
    endSeconds: end,
    afterSeconds: start - (pieces[0]?.start ?? 0),
  }));
}

/** The cursor goes to the end, so that the next part follows. */
export function insertAtCursor(parts: readonly SoundPart[]): void {
  if (parts.length === 0) return;
  placeParts(parts, useSelection.getState().chosenTrack, restingSeconds());
  attempt(() => placeCursor(boundsOf(selectedNotes()).end));
}

/** The map draws where the notes would go, so the pointer carries no picture of its own. */
const NO_PICTURE = Object.assign(document.createElement('canvas'), { width: 1, height: 1 });

/** Props that let an element be dragged onto the map. */
export function carrying(parts: readonly SoundPart[]): HTMLAttributes<HTMLElement> {
  return {
    draggable: parts.length > 0,
    onDragStart: (event: DragEvent) => {
      // A range that grows over the place where the button was pressed is not being carried.
      if (useSource.getState().isSelecting) return event.preventDefault();
      const { dataTransfer } = event;
      dataTransfer.setData(PARTS_DRAG_TYPE, JSON.stringify(parts));
      dataTransfer.effectAllowed = 'copy';
      dataTransfer.setDragImage(NO_PICTURE, 0, 0);
      useCarried.setState({ parts });
    },
    onDragEnd: () => useCarried.setState({ parts: [] }),
  };
}
