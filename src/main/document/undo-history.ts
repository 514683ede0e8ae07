import type { ChangeSet, Text } from '@codemirror/state';

const MAX_STEPS = 2000;

/** The one history of a document, whichever window or control made each edit. */
export class UndoHistory {
  /** Each takes the document one step back, or one step forward again. */
  private readonly backward: ChangeSet[] = [];
  private forward: ChangeSet[] = [];
  private openGesture: string | undefined;

  get canUndo(): boolean {
    return this.backward.length > 0;
  }

  get canRedo(): boolean {
    return this.forward.length > 0;
  }

  record(changes: ChangeSet, before: Text, gesture?: string): void {
    const inverse = changes.invert(before);
    const earlier = gesture && gesture === this.openGesture ? this.backward.pop() : undefined;
    this.backward.push(earlier ? inverse.compose(earlier) : inverse);
    if (this.backward.length > MAX_STEPS) this.backward.shift();
    this.forward = [];
    this.openGesture = gesture;
  }

  /** The changes to apply to `text`, if there is a step to take. */
  step(direction: 'undo' | 'redo', text: Text): ChangeSet | undefined {
    const [from, to] =
      direction === 'undo' ? [this.backward, this.forward] : [this.forward, this.backward];
    const changes = from.pop();
    if (changes) to.push(changes.invert(text));
    this.openGesture = undefined;
    return changes;
  }
}
