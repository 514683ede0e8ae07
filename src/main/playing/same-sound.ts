import type { Mix } from '../../engine/mix/mix.ts';
import type { Note } from '../../score/score.ts';

/** True if marks were edited and no note has moved with them, so what is playing can go on as it is. */
export function differsOnlyInMarks(before: Mix, after: Mix): boolean {
  if (before.script === after.script || before.sounds !== after.sounds) return false;
  const { notes } = before.score;
  const isAsItWas = ({ startFrame, line }: Note, index: number): boolean =>
    startFrame === notes[index]?.startFrame && line.content.text === notes[index].line.content.text;
  if (!after.score.notes.every(isAsItWas)) return false;
  const [old, now] = [before, after].map(({ script }) =>
    script.lines.filter(({ content: { statement } }) => statement && statement.kind !== 'mark'),
  );
  return (
    old?.length === now?.length &&
    !old?.some(({ content }, index) => content.text !== now?.[index]?.content.text)
  );
}
