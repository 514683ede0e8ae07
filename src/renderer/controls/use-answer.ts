import { useEffect, useState } from 'react';

export interface Answer<T> {
  /** The last one that came; it stays while the next is on its way. */
  readonly value?: T;
  readonly error?: string;
  readonly isCurrent: boolean;
}

/** Asks again whenever `key` changes, and ignores answers to earlier questions. */
export function useAnswer<T>(key: string, ask: () => Promise<T>): Answer<T> {
  const [answer, setAnswer] = useState<{ key?: string; value?: T; error?: string }>({});
  // biome-ignore lint/correctness/useExhaustiveDependencies: the key stands for all that `ask` uses
  useEffect(() => {
    let isWanted = true;
    ask().then(
      (value) => isWanted && setAnswer({ key, value }),
      (error) => isWanted && setAnswer({ key, error: error.message }),
    );
    return () => {
      isWanted = false;
    };
  }, [key]);
  return { ...answer, isCurrent: answer.key === key };
}
