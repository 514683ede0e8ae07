/** A name under which the edits of one gesture become one step of undo. */
export function newGesture(): string {
  return Math.random().toString(36).slice(2);
}
