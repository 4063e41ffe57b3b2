import { createRequire } from 'node:module';
import type { Box } from '../../../src';

type Formula = (x: readonly number[]) => number;
export type NloptAlgorithm = 'LN_COBYLA' | 'LN_SBPLX';

/** The part of nlopt-js that the benchmark uses; the package ships no types. */
export interface Nlopt {
  ready: Promise<void>;
  Algorithm: Record<NloptAlgorithm, unknown>;
  GC: { flush(): void };
  Optimize: new (
    algorithm: unknown,
    size: number,
  ) => {
    setMinObjective(objective: Formula, tolerance: number): void;
    addInequalityConstraint(excess: Formula, tolerance: number): void;
    setLowerBounds(bounds: number[]): void;
    setUpperBounds(bounds: number[]): void;
    setMaxeval(calls: number): void;
    optimize(start: number[]): unknown;
  };
}

/** A copy of its own. The library leaks, and breaks once its memory has to grow. */
export async function freshNlopt(): Promise<Nlopt> {
  const load = createRequire(__filename);
  delete load.cache[load.resolve('nlopt-js')];
  const nlopt = load('nlopt-js') as Nlopt;
  // Each copy adds handlers that would keep it alive.
  process.removeAllListeners('uncaughtException').removeAllListeners('unhandledRejection');
  await nlopt.ready;
  return nlopt;
}

export interface NloptTask {
  objective: Formula;
  /** Each must be zero or more. */
  margins: Formula[];
  box: Box;
  start: number[];
  calls: number;
}

export function nloptMinimize(nlopt: Nlopt, algorithm: NloptAlgorithm, task: NloptTask): void {
  const optimizer = new nlopt.Optimize(nlopt.Algorithm[algorithm], task.start.length);
  optimizer.setMinObjective(task.objective, 1e-8);
  for (const margin of task.margins) optimizer.addInequalityConstraint((x) => -margin(x), 1e-8);
  optimizer.setLowerBounds(task.box.min);
  optimizer.setUpperBounds(task.box.max);
  optimizer.setMaxeval(task.calls);
  optimizer.optimize(task.start);
  nlopt.GC.flush();
}
