import { isError } from '../machine/check-evaluation';
import type { Counters, Evaluation, Request } from '../machine/protocol';
import { signed, type Machine } from '../machine/state';
import { after, type Evaluator } from './evaluator';
import { outcomeOf, type RunResult } from './outcome';
import type { Session } from './session';

export interface Progress {
  /** The best point so far. */
  x: number[] | null;
  f: number | null;
  counters: Counters;
  points: number;
  /** The number of restarts so far. */
  restart: number;
}

export interface Driving {
  concurrency: number;
  /** The time at which to stop. */
  end: number;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /**
   * May take a request from the evaluator, by returning a promise. If that gives null, the request
   * is left for someone else. The run pauses when only such requests remain.
   */
  divert?: (request: Request, signal: AbortSignal) => Promise<Evaluation | null> | undefined;
}

/** Answers that come at once would otherwise keep timers and signals from ever being heard. */
const YIELD_MILLISECONDS = 50;

function progressOf(state: Machine): Progress {
  const { best, counters, points, restart } = state;
  return {
    x: best && best.x.slice(),
    f: best && signed(state, best.f),
    counters: { ...counters },
    points,
    restart,
  };
}

/** Keeps up to `concurrency` requests in flight, and gives each answer to the session as it comes. */
export async function drive(
  session: Session,
  evaluator: Evaluator,
  driving: Driving,
): Promise<RunResult> {
  const { state } = session;
  const { concurrency, end, signal, onProgress, divert } = driving;
  const inFlight = new Map<number, AbortController>();
  const arrived: { request: Request; evaluation: Evaluation }[] = [];
  const left = new Set<number>();
  const faults: unknown[] = [];
  let wake = (): void => undefined;
  const interruption = (): 'aborted' | 'deadline' | null =>
    signal?.aborted ? 'aborted' : Date.now() >= end ? 'deadline' : null;

  const launch = async (request: Request): Promise<void> => {
    const call = new AbortController();
    inFlight.set(request.id, call);
    try {
      const evaluation = await (divert?.(request, call.signal) ??
        evaluator.evaluate(request, { signal: call.signal }));
      if (evaluation === null) {
        left.add(request.id);
        inFlight.delete(request.id);
      }
      // A call that fails once the run is stopping was most likely cut short by that.
      if (evaluation && !(interruption() && isError(evaluation)))
        arrived.push({ request, evaluation });
    } catch (error) {
      if (!interruption()) faults.push(error);
    }
    wake();
  };

  const takeArrivals = async (): Promise<void> => {
    for (let next = arrived.shift(); next; next = arrived.shift()) {
      await session.accept(next.evaluation);
      inFlight.delete(next.request.id);
      evaluator.release?.(next.request);
      onProgress?.(progressOf(state));
    }
  };

  const onAbort = (): void => wake();
  signal?.addEventListener('abort', onAbort);
  let yieldedAt = Date.now();
  try {
    for (;;) {
      if (Date.now() - yieldedAt > YIELD_MILLISECONDS) {
        await new Promise((resolve) => setTimeout(resolve));
        yieldedAt = Date.now();
      }
      await takeArrivals();
      if (faults.length > 0) throw faults[0];
      if (interruption()) break;
      const woken = new Promise<void>((resolve) => (wake = resolve));
      for (const request of state.requests) {
        if (inFlight.size < concurrency && !inFlight.has(request.id) && !left.has(request.id))
          void launch(request);
      }
      if (inFlight.size === 0) break;
      // A second at a time, since a timer may fire early and the clock may be reset.
      const cancel = end < Infinity ? after(Math.min(1000, end - Date.now()), wake) : undefined;
      if (arrived.length === 0) await woken;
      cancel?.();
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
    for (const call of inFlight.values()) call.abort();
  }
  await session.save();
  return outcomeOf(state, interruption());
}
