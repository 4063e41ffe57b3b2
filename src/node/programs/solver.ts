// Answers a request with a problem file's formulas and programs, the formulas first where they can.
import { measure, NOT_MEASURED } from '../../machine/answers/measure';
import type { AnyEvaluation, Request } from '../../machine/protocol';
import { excessOf } from '../../machine/trial';
import { quote } from '../../problem/errors';
import type { CheckedSpec } from '../../problem/spec';
import type { Limits, Reading } from '../../problem/types';
import type { Rounded } from '../decks/deck';
import { numbersIn, type Output } from '../../problem/outputs';
import { goalsOf, outputsFor, Plan, type Formulas } from '../../formulas/plan';
import { ProgramRunner, type Outcome, type ProgramRun } from './program-runner';
import type { Program } from '../../problem-files/program-spec';

export interface Solvable {
  spec: CheckedSpec;
  programs: readonly Program[];
  formulas?: Formulas;
  folder: string;
}

export interface Asking {
  signal: AbortSignal;
  /** What a person has measured, with NaN for what they have yet to. A program whose outputs are all here does not run. */
  known?: ReadonlyMap<string, Output>;
  /** Within one scope, a point whose deck is that of an earlier one takes its outputs. */
  scope?: string;
  onRun?(run: ProgramRun): void;
}

const MOST_RECALLED = 200;

/** How far a reading lies outside its limits: 0 inside, and Infinity if it is no number. */
export function excessAt(limits: Limits, reading: Reading): number {
  const measured = measure(limits, reading);
  return measured === null ? Infinity : excessOf(measured);
}

export class Solver {
  private readonly spec: CheckedSpec;
  readonly plan: Plan<Program>;
  private readonly runners: Map<Program, ProgramRunner>;
  private readonly recalled = new Map<string, Outcome>();

  constructor({ spec, programs, formulas, folder }: Solvable) {
    this.spec = spec;
    this.plan = new Plan(spec, programs, formulas);
    this.runners = new Map(
      programs.map((program) => [program, new ProgramRunner(program, spec, folder, this.plan)]),
    );
  }

  /**
   * The constraints that need only variables. Where a deck rounds, they must hold both for the point
   * that is reported and for the one that is simulated, so the worse reading counts.
   */
  private freeLimits(x: readonly number[]): Map<string, Output> {
    const rounded = [...this.runners.values()].flatMap(({ deck }) => deck.rounded(x));
    const error = ({ index, value }: Rounded): number => Math.abs(value - x[index]);
    const coarsest = x.slice();
    for (const { index, value } of rounded.toSorted((a, b) => error(a) - error(b)))
      coarsest[index] = value;
    const points = [x, coarsest, this.pointAsRun(x)].map((point) => ({ point, found: new Map() }));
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
  formulasAt(x: readonly number[], given: ReadonlyMap<string, Output>): Map<string, Output> {
    const { plan } = this;
    const [asRun, found] = [this.pointAsRun(x), new Map([...given, ...this.freeLimits(x)])];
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

  /** The names of the variables that seem to reach no program and no formula. */
  unusedVariables(): string[] {
    const [runners, formulas] = [
      [...this.runners.values()],
      [...this.plan.formulas.values()].flat(),
    ];
    return this.spec.variables.flatMap(({ name }, i) =>
      runners.some((runner) => runner.gets(i)) || formulas.some(({ variables }) => variables.has(i))
        ? []
        : name,
    );
  }

  /** The first constraint on variables alone that the point breaks. No program runs at such a point. */
  ruledOutBy(x: readonly number[], free = this.freeLimits(x)): string | undefined {
    return this.spec.constraints.find(
      (limits) => free.has(limits.name) && excessAt(limits, free.get(limits.name) as number) > 0,
    )?.name;
  }

  /** The point with the values that the decks get, so that formulas and outputs speak of one design. */
  private pointAsRun(x: readonly number[]): number[] {
    const points = [...this.runners.values()].map((runner) => runner.pointAsRun(x));
    return x.map((value, i) => points.find((point) => point[i] !== value)?.[i] ?? value);
  }

  private async run(program: Program, x: readonly number[], asking: Asking): Promise<Outcome> {
    const runner = this.runners.get(program) as ProgramRunner;
    const rounded = runner.deck.rounded(x).map(({ value }) => value);
    const key = JSON.stringify([asking.scope, program.outputs[0], runner.pointAsRun(x), rounded]);
    const earlier = rounded.length > 0 ? this.recalled.get(key) : undefined;
    const outcome = earlier ?? (await runner.run(x, asking.signal, asking.onRun));
    if (rounded.length > 0 && outcome.failure === null) this.recalled.set(key, outcome);
    if (this.recalled.size > MOST_RECALLED)
      this.recalled.delete(this.recalled.keys().next().value as string);
    return outcome;
  }

  private evaluationOf(
    { id, kind }: Request,
    x: readonly number[],
    found: Map<string, Output>,
  ): AnyEvaluation {
    const { spec, plan } = this;
    const isOpen = (name: string): boolean =>
      [...plan.sourcesOf([name])].some(
        (source) => !found.has(source) || numbersIn(found.get(source) as Output).some(Number.isNaN),
      );
    const numbersOf = (name: string): number[] => numbersIn(this.plan.valueOf(name, x, found));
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
      isOpen(name) ? { ...(NOT_MEASURED as object) } : this.plan.valueOf(name, x, found),
    ) as Reading[];
    return { id, values, ...(spec.combined && goal('objective')) };
  }

  async answer(request: Request, asking: Asking): Promise<AnyEvaluation> {
    const { id, kind, x } = request;
    const { spec, plan, runners } = this;
    const free = this.freeLimits(x);
    const found = new Map([...(asking.known ?? []), ...free]);
    const isRuledOut = kind === 'constraints' && this.ruledOutBy(x, free) !== undefined;
    const answering = [...goalsOf(spec), ...spec.constraints.map(({ name }) => name)];
    const recorded = new Map<string, number>();
    const withOutputs = (evaluation: AnyEvaluation): AnyEvaluation =>
      recorded.size === 0 ? evaluation : { ...evaluation, outputs: Object.fromEntries(recorded) };
    for (const program of isRuledOut ? [] : plan.programsFor(kind)) {
      if (program.outputs.every((name) => asking.known?.has(name))) continue;
      const { outputs, failure } = await this.run(program, x, asking);
      for (const [name, output] of outputs) {
        found.set(name, output);
        if (!answering.includes(name)) recorded.set(name, numbersIn(output)[0]);
      }
      for (const { name, value } of runners.get(program)?.deck.rounded(x) ?? [])
        recorded.set(name, value);
      if (failure !== null) return withOutputs({ id, error: failure });
    }
    return withOutputs(this.evaluationOf(request, this.pointAsRun(x), found));
  }
}
