import { createRequire } from 'node:module';
import type { Box } from '../../src';

type Formula = (x: readonly number[]) => number;
export type NloptAlgorithm = 'LN_COBYLA' | 'LN_SBPLX';

/** The part of nlopt-js that the benchmark uses; the package ships no types. */
interface Nlopt {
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

const nlopt = createRequire(__filename)('nlopt-js') as Nlopt;

export const nloptReady = (): Promise<void> => nlopt.ready;

export interface NloptTask {
  objective: Formula;
  /** Each must be zero or more. */
  margins: Formula[];
  box: Box;
  start: number[];
  calls: number;
}

export function nloptMinimize(algorithm: NloptAlgorithm, task: NloptTask): void {
  const optimizer = new nlopt.Optimize(nlopt.Algorithm[algorithm], task.start.length);
  optimizer.setMinObjective(task.objective, 1e-10);
  for (const margin of task.margins) optimizer.addInequalityConstraint((x) => -margin(x), 1e-8);
  optimizer.setLowerBounds(task.box.min);
  optimizer.setUpperBounds(task.box.max);
  optimizer.setMaxeval(task.calls);
  optimizer.optimize(task.start);
  nlopt.GC.flush();
}
