import type { Mix } from '../engine/mix.ts';

/** True if marks were edited and no note has moved with them, so what is playing can go on as it is. */
export function differsOnlyInMarks(before: Mix, after: Mix): boolean {
  if (before.script === after.script || before.sounds !== after.sounds) return false;
  const [old, now] = [before, after].map(({ script }) =>
    script.lines.filter(({ content: { statement } }) => statement && statement.kind !== 'mark'),
  );
  const { notes } = before.score;
  return (
    old?.length === now?.length &&
    !old?.some(({ content }, index) => content.text !== now?.[index]?.content.text) &&
    after.score.notes.every(({ startFrame }, index) => startFrame === notes[index]?.startFrame)
  );
}
