import type { Options, Problem } from '../src';

/** A problem whose minimum is known. */
export interface KnownProblem {
  problem: Problem;
  /** For the guide's problems, the controls printed in its listing. */
  options: Options;
  /** The minimum value. */
  best: number;
  description: string;
  source: string;
}

export interface LiteratureProblem extends KnownProblem {
  /** The starts of the benchmark's five runs. The problem itself has the first. */
  starts: number[][];
}
