/** What the live region says to a screen reader. */
import { create } from 'zustand';

/** Of a held key or a moving fader, only the last word is said. */
const SETTLING_MS = 150;

/** `count` tells a repeat from what was said before. */
export const useAnnouncement = create<{ readonly text: string; readonly count: number }>(() => ({
  text: '',
  count: 0,
}));

/** A function is asked only once its words are due. */
type Words = string | (() => string);

const waiting = new Map<Words, Words>();
let timer: ReturnType<typeof setTimeout> | undefined;
let isEditing = false;

function speak(): void {
  const sentences = [...waiting.values()].map((each) => (typeof each === 'string' ? each : each()));
  waiting.clear();
  const text = sentences
    .filter(Boolean)
    .map((each) => each.replace(/\.?$/, '.'))
    .join(' ');
  if (text) useAnnouncement.setState(({ count }) => ({ text, count: count + 1 }));
}

/** Takes the place of words on the same topic that are still waiting. */
export function announce(words: Words, topic?: 'edit' | 'selection' | 'place'): void {
  // An edit names its notes, so the selection that it leaves is not said as well.
  if (topic === 'edit') {
    waiting.delete('selection');
    isEditing = true;
    queueMicrotask(() => {
      isEditing = false;
    });
  } else if (topic === 'selection' && isEditing) return;
  waiting.set(topic ?? words, words);
  clearTimeout(timer);
  timer = setTimeout(speak, SETTLING_MS);
}
