// Answers a request with a problem's formulas, and the values that are given.
import { measure, NOT_MEASURED } from '../machine/answers/measure';
import type { AnyEvaluation, Request } from '../machine/protocol';
import { excessOf } from '../machine/trial';
import { quote } from '../problem/errors';
import { numbersIn, type Output } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import type { Limits, Reading } from '../problem/types';
import { goalsOf, outputsFor, type Plan } from './plan';

/** Values by the name of what they are: `objective`, a constraint, an output. */
export type Named = ReadonlyMap<string, Output>;

export interface Asking {
  signal: AbortSignal;
  /** What a person has measured, with NaN for what they have yet to. */
  known?: Named;
}

/** How far a reading lies outside its limits: 0 inside, and Infinity if it is no number. */
export function excessAt(limits: Limits, reading: Reading): number {
  const measured = measure(limits, reading);
  return measured === null ? Infinity : excessOf(measured);
}

export class FormulaSolver {
  constructor(
    protected readonly spec: CheckedSpec,
    readonly plan: Plan,
  ) {}

  /** The point that the formulas speak of. */
  protected pointAsRun(x: readonly number[]): readonly number[] {
    return x;
  }

  /** The points at which a constraint on variables alone must hold. */
  protected pointsToKeep(x: readonly number[]): (readonly number[])[] {
    return [x];
  }

  /** The constraints that need only variables, each at its worst. */
  protected freeLimits(x: readonly number[]): Map<string, Output> {
    const points = this.pointsToKeep(x).map((point) => ({ point, found: new Map() }));
    const free = this.spec.constraints.filter(({ name }) => this.plan.sourcesOf([name]).size === 0);
    return new Map(
      free.map((limits) => [
        limits.name,
        points
          .map(({ point, found }) => this.plan.valueOf(limits.name, point, found) as number)
          .reduce((worst, each) =>
            excessAt(limits, each) > excessAt(limits, worst) ? each : worst,
          ),
      ]),
    );
  }

  /** The value of each formula that these values suffice for, if it is finite. No program runs. */
  formulasAt(x: readonly number[], given: Named): Map<string, Output> {
    const { plan } = this;
    const [asRun, found] = [this.pointAsRun(x), new Map([...this.freeLimits(x), ...given])];
    const follows = (name: string): boolean =>
      given.has(name) ||
      (plan.formulas.get(name)?.every(({ needs }) => needs.every(follows)) ?? false);
    return new Map(
      [...plan.formulas.keys()].filter(follows).flatMap((name): [string, Output][] => {
        const value = plan.finiteValueOf(name, asRun, found);
        return value === undefined ? [] : [[name, value]];
      }),
    );
  }

  /** The first constraint on variables alone that the point breaks. No program runs at such a point. */
  ruledOutBy(x: readonly number[], free = this.freeLimits(x)): string | undefined {
    return this.spec.constraints.find(
      (limits) => free.has(limits.name) && excessAt(limits, free.get(limits.name) as number) > 0,
    )?.name;
  }

  protected evaluationOf(
    { id, kind, x: asked }: Request,
    found: Map<string, Output>,
  ): AnyEvaluation {
    const [{ spec, plan }, x] = [this, this.pointAsRun(asked)];
    const isOpen = (name: string): boolean =>
      [...plan.sourcesOf([name])].some(
        (source) => !found.has(source) || numbersIn(found.get(source) as Output).some(Number.isNaN),
      );
    const numbersOf = (name: string): number[] => numbersIn(plan.valueOf(name, x, found));
    // Beside constraints, a missing objective is for the machine to judge: they may be broken.
    for (const name of outputsFor({ ...spec, combined: false }, kind)) {
      const bad = numbersOf(name).find((value) => !Number.isFinite(value));
      if (bad !== undefined && plan.formulas.has(name) && !isOpen(name))
        return { id, error: `the formula for ${quote(name)} gives ${bad}.` };
    }
    const goal = (key: 'value' | 'objective'): object => {
      const numbers = goalsOf(spec).flatMap(numbersOf);
      if (spec.objectives) return { objectives: numbers };
      return spec.residuals ? { residuals: numbers } : { [key]: numbers[0] };
    };
    if (kind === 'objective') return { id, ...goal('value') } as AnyEvaluation;
    const values = spec.constraints.map(({ name }) =>
      isOpen(name) ? { ...(NOT_MEASURED as object) } : plan.valueOf(name, x, found),
    ) as Reading[];
    return { id, values, ...(spec.combined && goal('objective')) };
  }

  answer(request: Request, { known = new Map() }: Asking): Promise<AnyEvaluation> {
    const found = new Map([...known, ...this.freeLimits(request.x)]);
    return Promise.resolve(this.evaluationOf(request, found));
  }
}
