import type { Reading } from '../problem/types';

export interface BoundsRequest {
  id: number;
  kind: 'bounds';
  x: number[];
  centroid: boolean;
  objectiveCalls: number;
}

export interface ConstraintsRequest {
  id: number;
  kind: 'constraints';
  x: number[];
}

export interface ObjectiveRequest {
  id: number;
  kind: 'objective';
  x: number[];
}

/** Something the machine needs the host to compute. */
export type Request = BoundsRequest | ConstraintsRequest | ObjectiveRequest;

/** What every answer has. */
export interface EvaluationBase {
  /** The request's id. */
  id: number;
  /** Further values by name. The journal keeps them, and the search does not use them. */
  outputs?: Readonly<Record<string, number>>;
}

export interface BoundsEvaluation extends EvaluationBase {
  min: readonly number[];
  max: readonly number[];
}

export interface ConstraintsEvaluation extends EvaluationBase {
  values: readonly Reading[];
  /** Required when the spec says `combined`. */
  objective?: number;
  /** In place of `objective`, when the spec says `residuals`. */
  residuals?: readonly number[];
  /** In place of `objective`, when the spec lists `objectives`. */
  objectives?: readonly number[];
}

export interface ObjectiveEvaluation extends EvaluationBase {
  value: number;
}

/** The request could not be computed at this point. The run goes on. */
export interface FailedEvaluation extends EvaluationBase {
  error: string;
}

/** The host's answer to the request with the same id. */
export type Evaluation =
  BoundsEvaluation | ConstraintsEvaluation | ObjectiveEvaluation | FailedEvaluation;

/** The answer to an objective request, when the spec says `residuals`. */
export interface ResidualsEvaluation extends EvaluationBase {
  residuals: readonly number[];
}

/** The answer to an objective request, when the spec lists `objectives`. */
export interface ObjectivesEvaluation extends EvaluationBase {
  objectives: readonly number[];
}

/** An answer for a problem of any form. */
export type AnyEvaluation = Evaluation | ResidualsEvaluation | ObjectivesEvaluation;

export interface Counters {
  objective: number;
  constraints: number;
  bounds: number;
  /** Answers of any kind that were an error, NaN or infinite. */
  failures: number;
}

/** Why the machine stopped. */
export type StopReason =
  'converged' | 'exhausted' | 'target' | 'budget' | 'limit' | 'infeasible' | 'failed';

export interface Failure {
  id: number;
  kind: Request['kind'];
  x: number[];
  message: string;
}

/** One pass of the search. Row 0 is the pass before the first restart. */
export interface RestartRow {
  restart: number;
  /** The best point of the whole run when the pass ended. */
  x: number[] | null;
  f: number | null;
  /** Objective calls in this pass. */
  objectiveCalls: number;
  ier: number | null;
}

/**
 * The whole run, as plain data. The fields below are public. The state has more, which are the
 * machine's own and may change between releases: store it with `serialize`.
 */
export interface EvopState {
  /** 1 at first, 2 to 8 in the named phases, 9 when finished. */
  readonly ijk: number;
  /** The complex: a row for each vertex. Empty until the first one is drawn. */
  readonly H: readonly (readonly number[])[];
  /** The objective at each vertex, negated when maximizing. */
  readonly FF: readonly number[];
  readonly centroid: readonly number[];
  readonly counters: Readonly<Counters>;
  /** What the host has to answer. Empty only when `ijk` is 9. */
  readonly requests: readonly Request[];
}
