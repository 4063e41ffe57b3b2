import type { Counters, Evaluation, Request } from '../machine/protocol';
import { signed, type Machine } from '../machine/state';
import { hasFailed, type Evaluator } from './evaluator';
import { StoreHung, type Interruption } from './interruption';
import { outcomeOf, withUnsaved, type RunResult } from './outcome';
import type { Session } from './keeping/session';
import { Workload } from './workload';

export interface Progress {
  /** The best point so far. */
  x: number[] | null;
  f: number | null;
  counters: Counters;
  points: number;
  /** The number of restarts so far. */
  restart: number;
  /** How many evaluations can be in flight, and how many are. */
  workers: number;
  busy: number;
  /** The share of the workers' time so far that went into evaluations, from 0 to 1. */
  busyShare: number;
}

export interface Driving {
  concurrency: number;
  interruption: Interruption;
  onProgress?: (progress: Progress) => void;
  /**
   * May take a request from the evaluator, by returning a promise. If that gives null, the request
   * is left for someone else. The run pauses when only such requests remain.
   */
  divert?: (request: Request, signal: AbortSignal) => Promise<Evaluation | null> | undefined;
}

/** Answers that come at once would otherwise keep timers and signals from ever being heard. */
const YIELD_MILLISECONDS = 50;

function progressOf(
  state: Machine,
  load: Pick<Progress, 'workers' | 'busy' | 'busyShare'>,
): Progress {
  const { best, counters, points, restart } = state;
  return {
    x: best && best.x.slice(),
    f: best && signed(state, best.f),
    counters: { ...counters },
    points,
    restart,
    ...load,
  };
}

/** The result of a run whose store hangs. */
function abandonStore(state: Machine, unsaved: Evaluation[], { kind }: Interruption): RunResult {
  const ids = unsaved.map(({ id }) => id).join(', ');
  const lack =
    unsaved.length === 0
      ? 'the last checkpoint was not saved. The journal has every answer'
      : `the answer to request${unsaved.length > 1 ? 's' : ''} ${ids} was not saved. This result and its state have it`;
  return withUnsaved(outcomeOf(state, kind), unsaved, lack);
}

/** Keeps up to `concurrency` requests in flight, and gives each answer to the session as it comes. */
export async function drive(
  session: Session,
  evaluator: Evaluator,
  driving: Driving,
): Promise<RunResult> {
  const { state } = session;
  const { concurrency, interruption, onProgress, divert } = driving;
  const inFlight = new Map<number, AbortController>();
  const arrived: { request: Request; evaluation: Evaluation }[] = [];
  const left = new Set<number>();
  const faults: unknown[] = [];
  const workload = new Workload(Math.min(concurrency, state.options.batch));
  let wake = (): void => undefined;
  interruption.listen(() => wake());

  const launch = async (request: Request): Promise<void> => {
    const call = new AbortController();
    inFlight.set(request.id, call);
    workload.add(1);
    try {
      const evaluation = await (divert?.(request, call.signal) ??
        evaluator.evaluate(request, { signal: call.signal }));
      if (evaluation === null) {
        left.add(request.id);
        inFlight.delete(request.id);
      }
      // A call that fails once the run is stopping was most likely cut short by that.
      if (evaluation && !(interruption.kind && hasFailed(evaluation)))
        arrived.push({ request, evaluation });
    } catch (error) {
      if (!interruption.kind) faults.push(error);
    }
    workload.add(-1);
    wake();
  };

  const takeArrivals = async (): Promise<void> => {
    while (arrived.length > 0) {
      const { request, evaluation } = arrived[0];
      try {
        await session.accept(evaluation);
        evaluator.release?.(request);
        onProgress?.(progressOf(state, workload.report(state.requests.length - left.size)));
      } catch (error) {
        if (session.hasFailedWrite) throw error;
        // The answers behind this one are paid for, and are stored before the run stops.
        faults.push(error);
      }
      arrived.shift();
      inFlight.delete(request.id);
    }
  };

  const launchAll = async (): Promise<void> => {
    let yieldedAt = Date.now();
    for (;;) {
      if (Date.now() - yieldedAt > YIELD_MILLISECONDS) {
        await new Promise((resolve) => setTimeout(resolve));
        yieldedAt = Date.now();
      }
      await takeArrivals();
      if (session.isCheckpointDue()) await session.save().catch((error) => faults.push(error));
      if (arrived.length > 0) continue;
      if (faults.length > 0) throw faults[0];
      // Whatever is still in flight at the end is cancelled. A larger budget asks for it again.
      if (interruption.kind || state.stop !== null) return;
      const woken = new Promise<void>((resolve) => (wake = resolve));
      for (const request of state.requests) {
        if (inFlight.size < concurrency && !inFlight.has(request.id) && !left.has(request.id))
          void launch(request);
      }
      if (inFlight.size === 0) return;
      if (arrived.length === 0) await woken;
    }
  };

  let unsaved: Evaluation[] = [];
  try {
    try {
      await launchAll();
    } finally {
      // What a call returns once it is aborted is no answer.
      unsaved = arrived.map(({ evaluation }) => evaluation);
      for (const call of inFlight.values()) call.abort();
    }
    await session.save();
  } catch (error) {
    unsaved.forEach((evaluation) => session.acceptUnsaved(evaluation));
    if (error instanceof StoreHung) return abandonStore(state, unsaved, interruption);
    throw error;
  }
  return outcomeOf(state, interruption.kind);
}
