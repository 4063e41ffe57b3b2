/** Lets tasks run side by side, except those that ask to run alone. They start in order of asking. */
export class Turns {
  private lastAlone: Promise<unknown> = Promise.resolve();
  private readonly unfinished = new Set<Promise<unknown>>();

  run<Value>(isAlone: boolean, task: () => Promise<Value>): Promise<Value> {
    const running = (isAlone ? Promise.all(this.unfinished) : this.lastAlone).then(task);
    const over: Promise<unknown> = Promise.allSettled([running]).then(() =>
      this.unfinished.delete(over),
    );
    this.unfinished.add(over);
    if (isAlone) this.lastAlone = over;
    return running;
  }
}
