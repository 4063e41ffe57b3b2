import type { Correction } from '../machine/changes';
import type { AnyEvaluation, EvopState } from '../machine/protocol';
import { workingCopy } from '../machine/step';
import type { DeclaredProblem } from '../problem/forms';
import type { Observation } from '../problem/types';
import type { RunStore } from '../host/keeping/store';
import { KeptStudy } from './study';

/** A study in the machine's terms: requests and their answers. Each change is checked, then journalled, then made. Await one before the next. */
export interface StoredRun {
  readonly state: EvopState;
  /** Answers a pending request. `x` is where, if not at the point that was asked. */
  tell(evaluation: AnyEvaluation, x?: readonly number[]): Promise<void>;
  /** Returns the ids that the points got. */
  observe(observations: readonly Observation[]): Promise<number[]>;
  /** Unlike the pure `amend` and `revise`, these two also see what has aged out of the state. */
  amend(id: number, evaluation: Correction | null): Promise<void>;
  revise(problem: DeclaredProblem): Promise<void>;
  retryFailed(): Promise<void>;
}

/** Opens the run in a store, to change it without evaluating anything. */
export async function openRun(store: RunStore): Promise<StoredRun> {
  const { session } = await KeptStudy.open({ store });
  const saved = async <Value>(change: Promise<Value>): Promise<Value> => {
    const value = await change;
    await session.save();
    return value;
  };
  return {
    get state() {
      return workingCopy(session.state);
    },
    tell: (evaluation, x) => saved(session.accept(evaluation, x)),
    observe: (observations) => saved(session.observe(observations)),
    amend: (id, evaluation) => saved(session.amend(id, evaluation)),
    revise: async (problem) => void (await saved(session.revise(problem))),
    retryFailed: async () => void (await saved(session.retryFailed())),
  };
}
