/** Below this many milliseconds of work, idle workers are not worth a word. */
const NOTICEABLE = 1000;

/** How many evaluations are under way, and how that has been on average. */
export class Workload {
  workers = 1;
  busy = 0;
  private changedAt = 0;
  /** Milliseconds in which any worker was busy, and their sum over the workers. */
  private elapsed = 0;
  private worked = 0;

  constructor(private readonly now: () => number = () => performance.now()) {}

  private change(by: number): void {
    const now = this.now();
    if (this.busy > 0) this.elapsed += now - this.changedAt;
    this.worked += this.busy * (now - this.changedAt);
    this.changedAt = now;
    this.busy += by;
  }

  async during<Value>(work: () => Promise<Value>): Promise<Value> {
    this.change(1);
    try {
      return await work();
    } finally {
      this.change(-1);
    }
  }

  /** The share of the workers' time that was used, if most was not. */
  get poorUse(): number | null {
    const share = this.worked / (this.elapsed * this.workers);
    return this.elapsed >= NOTICEABLE && share < 0.5 ? share : null;
  }
}
