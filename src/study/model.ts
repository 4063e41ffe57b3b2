// Where each of a problem's results comes from: its functions, formulas and programs, or else a person.
import { FormulaSolver, type Asking, type Named } from '../formulas/formula-solver';
import { goalsOf, outputsFor, Plan } from '../formulas/plan';
import { answerAsync } from '../host/answer';
import { isError } from '../machine/answers/check-evaluation';
import { NOT_MEASURED } from '../machine/answers/measure';
import type { AnyEvaluation, Request } from '../machine/protocol';
import { refuseSpec } from '../problem/errors';
import type { AnyAsyncProblem, DeclaredProblem } from '../problem/forms';
import { formOf } from '../problem/goal';
import type { Formulas, Output } from '../problem/outputs';
import { checkSpec, type CheckedSpec } from '../problem/spec';
import type { Options, Reading, Strategy } from '../problem/types';
import { evaluationOf } from '../record/answers';
import { goalOf, labelsOf, limitsOf } from './named';

/** Makes an answer of the values that are known, and whatever else of the request it can compute. */
export type Solver = Pick<FormulaSolver, 'answer' | 'formulasAt'> & { plan?: Plan };

function functionSolver(problem: AnyAsyncProblem, spec: CheckedSpec): Solver {
  async function answer(request: Request, asking: Asking): Promise<AnyEvaluation> {
    const { known = new Map<string, Output>(), signal } = asking;
    if (request.kind === 'bounds') {
      if (problem.bounds) return answerAsync(problem, request, { signal });
      refuseSpec('movingBounds', 'cannot be measured. Give a bounds function, or an evaluator.');
    }
    const goal = request.kind === 'objective' || spec.combined ? goalOf(spec, known) : {};
    if (request.kind === 'objective') return evaluationOf(request, goal);
    const told = limitsOf(spec).map((name) => known.get(name) as Reading | undefined);
    const constraints = told.map((reading, j) =>
      reading === undefined
        ? (problem.constraints?.[j] ?? {})
        : { value: (): Reading => (Number.isNaN(reading) ? NOT_MEASURED : reading) },
    );
    const { variables, context } = problem;
    const checks = { variables, context, constraints, objective: (): number => NaN };
    const computed = await answerAsync(checks, request, { signal });
    return isError(computed) ? computed : { ...evaluationOf(request, goal), ...computed };
  }
  return { answer, formulasAt: () => new Map() };
}

export class Model {
  /** The results that nothing computes. */
  readonly measured: string[];

  /** `problem` is what the machine is given, and `computed` names the results that `solver` has. */
  constructor(
    readonly problem: DeclaredProblem,
    readonly spec: CheckedSpec,
    readonly solver: Solver,
    private readonly computed: ReadonlySet<string>,
    readonly formulas?: Formulas,
  ) {
    this.measured = this.results.filter((name) => !computed.has(name));
  }

  static of(problem: DeclaredProblem, formulas?: Formulas, strategy?: Strategy): Model {
    const given = checkSpec(problem, strategy);
    const functions = problem as AnyAsyncProblem;
    const withFunctions =
      formOf(problem) === null
        ? limitsOf(given).filter((_, j) => functions.constraints?.[j].value !== undefined)
        : [...goalsOf(given), ...limitsOf(given)];
    if (formulas === undefined)
      return new Model(problem, given, functionSolver(functions, given), new Set(withFunctions));
    if (withFunctions.length > 0 || given.movingBounds)
      refuseSpec('formulas', 'cannot stand beside functions. Compute those results there.');
    const plan = new Plan(given, [], formulas);
    const spec = plan.impliedSpec;
    const computed = new Set(Object.keys(formulas));
    return new Model(spec, spec, new FormulaSolver(spec, plan), computed, formulas);
  }

  get isByHand(): boolean {
    return this.measured.length > 0;
  }

  /** Whether a program or a function rules points out before a person tries them. */
  get screensByCode(): boolean {
    const isCode = (name: string): boolean => this.computed.has(name) && !this.isFormula(name);
    return this.measuredFor('constraints').length > 0 && [...this.computed].some(isCode);
  }

  isFormula(name: string): boolean {
    return this.solver.plan?.formulas.has(name) ?? false;
  }

  /** The results that a person must give for a request of this kind, in order. */
  measuredFor(kind: Request['kind']): string[] {
    if (kind === 'bounds') return [];
    return outputsFor(this.spec, kind).filter((name) => !this.computed.has(name));
  }

  /** What `ask` leaves to its caller. Where everything can be computed, that is the costly part. */
  askedFor(kind: Request['kind']): string[] {
    if (this.isByHand) return this.measuredFor(kind);
    const isCostly = kind === (this.spec.combined ? 'constraints' : 'objective');
    return isCostly ? outputsFor(this.spec, kind).filter((name) => !this.isFormula(name)) : [];
  }

  /** A further reading has the objective, and the constraints only if they come with it. */
  get askedAgain(): string[] {
    const goals = this.askedFor('objective');
    return this.spec.combined || goals.length === 0 ? this.askedFor('constraints') : goals;
  }

  /** The objectives, and then the constraints. */
  get results(): string[] {
    return outputsFor({ ...this.spec, combined: true }, 'constraints');
  }

  /** The names under which a person may give a result. */
  get labels(): string[] {
    const { results } = this;
    return [...new Set([...labelsOf(this.spec, results), ...results])];
  }

  /** Nobody can set a dial to 70.0000073, so a study by hand takes no finite differences unless it says so. */
  dialOptions(own: Options = {}): Options {
    const { finiteDifferences = this.isByHand ? false : undefined } = own;
    return finiteDifferences === undefined ? {} : { finiteDifferences };
  }

  /** The further values that formulas read. */
  get sources(): string[] {
    const { results } = this;
    const sources = this.solver.plan?.sourcesOf(results) ?? [];
    return [...sources].filter((name) => !results.includes(name));
  }

  /** Whether any result takes more than the settings and formulas. */
  get hasSources(): boolean {
    const { results } = this;
    return (this.solver.plan?.sourcesOf(results).size ?? 1) > 0;
  }

  /** The values, and those of the formulas that follow from them. */
  withFormulas(x: readonly number[], values: Named): Map<string, Output> {
    return new Map([...this.solver.formulasAt(x, values), ...values]);
  }
}
