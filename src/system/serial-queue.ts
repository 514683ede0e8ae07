/** Runs tasks one at a time, in the order given. One that fails does not hold up the rest. */
export class SerialQueue {
  private tail: Promise<unknown> = Promise.resolve();

  run<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.tail.then(task);
    this.tail = result.catch(() => undefined);
    return result;
  }

  /** Resolves when the tasks given so far are done. */
  idle(): Promise<void> {
    return this.run(() => undefined);
  }
}
