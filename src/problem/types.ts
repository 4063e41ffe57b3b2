/** What a number is called where it is shown. */
export interface Quantity {
  name?: string;
  /** Only shown. */
  unit?: string;
}

/** On a log scale the search works in ratios. It needs a `min` above 0. */
export type Scale = 'linear' | 'log';

/** A real variable. A side left out is open, and then `start` is required. */
export interface ContinuousVariable extends Quantity {
  type?: 'continuous';
  min?: number;
  max?: number;
  start?: number;
  scale?: Scale;
  /** Allows only min + k·step, up to max. */
  step?: number;
}

export interface IntegerVariable extends Quantity {
  type: 'integer';
  min: number;
  max: number;
  start?: number;
  scale?: Scale;
  /** Allows only min + k·step, up to max. */
  step?: number;
}

/** A variable that takes one of the listed values. */
export interface DiscreteVariable extends Quantity {
  type: 'discrete';
  values: readonly number[];
  start?: number;
  scale?: Scale;
}

/** A variable whose values are numbers. */
export type Variable = ContinuousVariable | IntegerVariable | DiscreteVariable;

export type Label = string | number | boolean;

/** A choice among labels that have no order. x holds the label's index in `values`. */
export interface CategoricalVariable extends Quantity {
  type: 'categorical';
  values: readonly Label[];
  /** One of the labels. */
  start?: Label;
  /** For each property, its value with each label. Property `rho` of `wire` is read as `wire.rho`. */
  properties?: Readonly<Record<string, readonly Label[]>>;
}

export type AnyVariable = Variable | CategoricalVariable;

/** An integer with an open side. */
export interface OpenIntegerVariable extends Quantity {
  type: 'integer';
  min?: number;
  max?: number;
  start: number;
  scale?: Scale;
}

/** For each category that it names, the label or labels of which one must be chosen. */
export type Condition = Readonly<Record<string, Label | readonly Label[]>>;

/**
 * Whatever a problem can declare. `AnyVariable` stays narrow: code that reads one may rely on an
 * integer's `min` and `max`, and on a value that is never null.
 */
export type DeclaredVariable = (AnyVariable | OpenIntegerVariable) & {
  /** Where this does not hold, the variable is null by name, and x holds its start. */
  when?: Condition;
};

/** A limit on a weighted sum of the variables. It costs no request, and no request breaks it. */
export interface LinearLimit {
  name?: string;
  /** One for each variable, or by name, where one left out is 0. */
  coefficients: ArrayLike<number> | Readonly<Record<string, number>>;
  min?: number;
  max?: number;
  equals?: number;
}

/** One of several objectives. */
export interface Objective extends Quantity {
  sense?: Sense;
  /** It has no noise, whatever the others have. Without this, only repeated readings show that. */
  exact?: boolean;
}

export interface Limits extends Quantity {
  min?: number;
  max?: number;
  /** Holds the value within `tolerance` of this number. */
  equals?: number;
  /** Only with `equals`. Default 1e-6, and less where `equals` is nearer to 0 than 1e-3. */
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

export type Schedule = 'rounds' | 'rolling';

/** A point that was evaluated elsewhere, with whatever is known of it. */
export interface Observation {
  x: number[];
  objective?: number;
  constraints?: Reading[];
  residuals?: number[];
  objectives?: number[];
  error?: string;
  /** Further values by name, which only the journal keeps. */
  outputs?: Readonly<Record<string, number>>;
  /** Other code gave its values. The journal keeps it, and the search does not use it. */
  isStale?: boolean;
}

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
  /** Scales how long an adaptive run with no budget looks for a better basin. Default 1. */
  patience?: number;
  /** Objective requests pending at once. Default 1 for adaptive, `k` for classic. */
  batch?: number;
  controls?: Partial<Controls>;
  /** The objective varies between readings at one point: `true`, or its standard deviation. */
  noise?: boolean | number;
  /** 'rolling' adds a request for each answer, so the order of the answers matters. Default 'rounds'. */
  schedule?: Schedule;
  /** False where settings are made by hand, so that no two points lie a hair apart to give a slope. */
  finiteDifferences?: boolean;
  /** Each residual is already divided by its error, so a fit's errors are not scaled by their scatter. */
  absoluteSigma?: boolean;
  /** Points from elsewhere, taken in when the run begins. They count toward no budget. */
  known?: readonly Observation[];
}
