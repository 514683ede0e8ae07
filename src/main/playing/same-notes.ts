import type { LineContent, Script } from '../../score/script.ts';

/** What a line says, but for faders and switches. */
function essenceOf({ statement, text, problems }: LineContent): string | undefined {
  if (problems.length > 0) return text;
  if (!statement) return undefined;
  if (statement.kind === 'output') return statement.ceiling?.toString();
  if (statement.kind === 'track') {
    const { number, lowpass, highpass, bandpass, q, eq, reverb, layers } = statement;
    const effects = [lowpass, highpass, bandpass, q, eq, reverb];
    const matters = layers !== undefined || effects.some(Boolean);
    return matters ? JSON.stringify([number, layers, effects]) : undefined;
  }
  return statement.kind === 'sound'
    ? `${statement.number} ${statement.path} ${statement.raw} ${statement.stream} ${statement.bpm}`
    : text;
}

/** True if the two differ in nothing but faders and switches. */
export function hasSameNotes({ lines: these }: Script, { lines: those }: Script): boolean {
  if (these === those) return true;
  for (let here = 0, there = 0; here < these.length || there < those.length; ) {
    const one = these[here]?.content;
    const other = those[there]?.content;
    if (one !== other) {
      const said = one && essenceOf(one);
      const saidThere = other && essenceOf(other);
      if (said !== saidThere) {
        if (one && said === undefined) here++;
        else if (other && saidThere === undefined) there++;
        else return false;
        continue;
      }
    }
    here++;
    there++;
  }
  return true;
}
