/** How much of their time the workers spend evaluating. */
export class Workload {
  private running = 0;
  private busyTime = 0;
  private readonly began = performance.now();
  private countedTo = this.began;

  constructor(private readonly workers: number) {}

  /** Call it with 1 when an evaluation begins, and with -1 when it ends. */
  add(change: number): void {
    const now = performance.now();
    this.busyTime += Math.min(this.running, this.workers) * (now - this.countedTo);
    this.countedTo = now;
    this.running += change;
  }

  /** The worker that has just answered counts as busy if one of the `pending` requests is left for it. */
  report(pending: number): { workers: number; busy: number; busyShare: number } {
    this.add(0);
    const { workers, busyTime, countedTo, began } = this;
    const busyShare = Math.min(1, busyTime / (workers * (countedTo - began)) || 0);
    return { workers, busy: Math.max(0, Math.min(workers, pending)), busyShare };
  }
}
