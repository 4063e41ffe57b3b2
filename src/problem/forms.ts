// The types of every form that a problem can take. `Problem`, `AsyncProblem` and `Spec` are the
// plain form, and stay narrow: code that reads one may rely on `objective` and on numeric values.
import type {
  AnyVariable,
  AsyncProblem,
  BoundsContext,
  Box,
  CallContext,
  CategoricalVariable,
  DeclaredVariable,
  Label,
  Limits,
  LinearLimit,
  Objective,
  OpenIntegerVariable,
  Quantity,
  Reading,
  Sense,
  Spec,
  Variable,
} from './types';

/** Null, if a variable of this kind may have a `when`. */
type Idle<Kind> = Kind extends unknown
  ? Kind[keyof Kind & 'when'] extends undefined
    ? never
    : null
  : never;

/** A point by name. With categories, each name that the compiler knows has its own type. */
export type Values<Kind extends DeclaredVariable = AnyVariable> = [Kind] extends [
  Variable | OpenIntegerVariable,
]
  ? Record<string, number>
  : Record<string, Label | Idle<Kind>> & {
      [
        Each in Kind as Each extends { name: infer Name extends string }
          ? string extends Name
            ? never
            : Name
          : never
      ]: (Each extends CategoricalVariable ? Each['values'][number] : number) | Idle<Each>;
    };

/** The properties that the compiler knows, such as `wire.rho`. */
type Properties<Kind> = {
  [Each in PropertyOf<Kind> as string extends Each['name'] ? never : Each['name']]: Each['value'];
};

type PropertyOf<Kind> = Kind extends {
  name: infer Name extends string;
  properties: infer All extends Record<string, readonly Label[]>;
}
  ? {
      [Key in keyof All & string]: { name: `${Name}.${Key}`; value: All[Key][number] | Idle<Kind> };
    }[keyof All & string]
  : never;

/** The second argument of a problem's functions. */
export interface PointContext<Kind extends DeclaredVariable = AnyVariable> {
  /** x by name, with each category as its label, and the properties of those labels. */
  readonly values: Values<Kind> & Properties<Kind>;
}

/** A spec of any form. */
export interface AnySpec<Kind extends DeclaredVariable = AnyVariable> extends Omit<
  Spec,
  'variables'
> {
  variables: readonly Kind[];
  linear?: readonly LinearLimit[];
  /** Answers carry `residuals`, and the objective is the sum of their squares. */
  residuals?: boolean;
  /** Answers carry `objectives`, one for each of these. */
  objectives?: readonly Objective[];
  objectiveLabel?: Quantity;
}

/** What `evaluate` returns. */
export interface Evaluated {
  objective?: number;
  residuals?: ArrayLike<number>;
  /** In the order of the problem's list, or by name. */
  objectives?: ArrayLike<number> | Readonly<Record<string, number>>;
  /** In the order of the problem's list, or by name. */
  constraints?: ArrayLike<Reading> | Readonly<Record<string, Reading>>;
  /** Further values, which are only recorded. */
  outputs?: Readonly<Record<string, number>>;
}

/** `Later` is `unknown` where a promise will do, and else `never`. */
type Computes<Value, Context, Later> = (
  x: readonly number[],
  context: Context,
) => Value | (Promise<Value> & Later);

/** It needs one of `objective`, `residuals`, `objectives` and `evaluate`. */
interface Functions<Kind extends DeclaredVariable, Context, Later> {
  variables: readonly Kind[];
  sense?: Sense;
  linear?: readonly LinearLimit[];
  objectiveLabel?: Quantity;
  /** Whether every function gets its second argument, in every host. */
  context?: boolean;
  objective?: Computes<number, Context, Later>;
  /** `true` says that `evaluate` returns them. */
  residuals?: Computes<ArrayLike<number>, Context, Later> | boolean;
  /** Each has a `value`, unless `evaluate` returns them. */
  objectives?: readonly (Objective & { value?: Computes<number, Context, Later> })[];
  /** Each has a `value`, unless `evaluate` returns them. */
  constraints?: readonly (Limits & { value?: Computes<Reading, Context, Later> })[];
  /** One computation for everything at a point. */
  evaluate?: Computes<Evaluated, Context, Later>;
  bounds?: Computes<Box, BoundsContext & Context, Later>;
}

type WithGoal =
  { objective: unknown } | { residuals: unknown } | { objectives: unknown } | { evaluate: unknown };

/** A problem of any form. */
export type AnyProblem<Kind extends DeclaredVariable = AnyVariable> = WithGoal &
  Functions<Kind, PointContext<Kind>, never>;

/** A problem of any form, whose functions may return promises. */
export type AnyAsyncProblem<Kind extends DeclaredVariable = AnyVariable> = WithGoal &
  Functions<Kind, PointContext<Kind> & CallContext, unknown>;

/** Whatever a run can begin with. The plain forms may carry members of their own, by any name. */
export type ProblemOrSpec = AnyAsyncProblem | AnySpec | AsyncProblem | Spec;

/** That, with variables of every kind. */
export type DeclaredProblem = ProblemOrSpec | AnySpec<DeclaredVariable>;
