/** A real variable. A side left out is open, and then `start` is required. */
export interface ContinuousVariable {
  name?: string;
  type?: 'continuous';
  min?: number;
  max?: number;
  start?: number;
}

export interface IntegerVariable {
  name?: string;
  type: 'integer';
  min: number;
  max: number;
  start?: number;
}

/** A variable that takes one of the listed values. */
export interface DiscreteVariable {
  name?: string;
  type: 'discrete';
  values: readonly number[];
  start?: number;
}

export type Variable = ContinuousVariable | IntegerVariable | DiscreteVariable;

export interface Limits {
  name?: string;
  min?: number;
  max?: number;
  /** Holds the value within `tolerance` of this number. */
  equals?: number;
  /** Only with `equals`. Default 1e-6. */
  tolerance?: number;
}

/** A constraint's value. The second form gives limits that move with x and replace the fixed ones. */
export type Reading = number | { value: number; min?: number; max?: number };

export type Sense = 'minimize' | 'maximize';

/** A problem as plain data: enough for a host that computes everything itself. */
export interface Spec {
  variables: readonly Variable[];
  constraints?: readonly Limits[];
  sense?: Sense;
  /** The host answers `bounds` requests. */
  movingBounds?: boolean;
  /**
   * One computation gives the constraints and the objective together. Each constraints answer
   * then carries `objective` and counts as an objective call, and no objective request is made.
   */
  combined?: boolean;
}

export interface Box {
  min: number[];
  max: number[];
}

export interface BoundsContext {
  /** The guide's IFLG = 1: x is a centroid, so its integer and discrete values are not rounded. */
  centroid: boolean;
  /** Objective calls since the last restart. */
  objectiveCalls: number;
}

export interface Constraint extends Limits {
  value(x: readonly number[]): Reading;
}

/** A spec with its functions. */
export interface Problem {
  variables: readonly Variable[];
  sense?: Sense;
  objective(x: readonly number[]): number;
  constraints?: readonly Constraint[];
  /** Bounds that move with x. They apply inside the variables' own `min` and `max`. */
  bounds?(x: readonly number[], context: BoundsContext): Box;
}

export interface CallContext {
  /** Aborted when the call has timed out or the run is stopped. */
  signal: AbortSignal;
}

export interface AsyncConstraint extends Limits {
  value(x: readonly number[], context: CallContext): Reading | Promise<Reading>;
}

/** A problem whose functions may return promises. */
export interface AsyncProblem {
  variables: readonly Variable[];
  sense?: Sense;
  objective(x: readonly number[], context: CallContext): number | Promise<number>;
  constraints?: readonly AsyncConstraint[];
  bounds?(x: readonly number[], context: BoundsContext & CallContext): Box | Promise<Box>;
}

/** The controls of the classic strategy, under the guide's names. */
export interface Controls {
  /** Reflection coefficient, between 1 and 2. Default 1.2. */
  alpha: number;
  /** Contraction coefficient, between 0 and 1. Default 0.5. */
  beta: number;
  /** Expansion coefficient, above 1. Default 2. */
  gama: number;
  /** How far inside a broken bound a coordinate is put. Default 1e-12. */
  del: number;
  /** Convergence accuracy. Smaller is looser: values agree within 1.1e-16 / phi. Default 1e-10. */
  phi: number;
  /** The same for the collapse test. Default: a tenth of `phi`. */
  phicpx: number;
  /** Agreements in a row that meet convergence test 1. Default 5. */
  icon: number;
  /** Objective calls between convergence tests. Default 25. */
  knt: number;
  /** Vertices of the complex. Default 2n up to n = 5, then n + 1. */
  k: number;
  /** Calls of all three kinds allowed in each pass. Default 3000n, at least 6000. */
  limit: number;
  /** Restarts after the first pass. Default 2. */
  nrstrt: number;
  /** Width of the strip round an allowed value, as a share of the gap to the next. Default 1e-4. */
  strip: number;
}

export type Strategy = 'adaptive' | 'classic';

export interface Options {
  /** Default 1, so runs repeat unless asked not to. */
  seed?: number;
  strategy?: Strategy;
  /** Objective calls, over all restarts. */
  maxEvaluations?: number;
  /** Points at which the objective or the constraints are asked. */
  maxPoints?: number;
  /** Stop at a value this good. */
  target?: number;
  /** Relative accuracy of the objective. Takes the place of `controls.phi`. */
  tolerance?: number;
  /** Objective requests pending at once. Default 1 for adaptive, `k` for classic. */
  batch?: number;
  controls?: Partial<Controls>;
}
