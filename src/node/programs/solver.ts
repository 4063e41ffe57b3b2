// Answers a request with a problem file's formulas and programs, the formulas first where they can.
import { FormulaSolver, type Asking as FormulaAsking } from '../../formulas/formula-solver';
import { goalsOf, Plan, type Formulas } from '../../formulas/plan';
import type { AnyEvaluation, Request } from '../../machine/protocol';
import { numbersIn } from '../../problem/outputs';
import type { CheckedSpec } from '../../problem/spec';
import type { Rounded } from '../decks/deck';
import { CodeWatch } from './code-watch';
import { RunNotes } from './run-notes';
import { scratchHome } from './scratch';
import { ProgramRunner, type Outcome, type ProgramRun } from './program-runner';
import type { Program } from '../../problem-files/program-spec';

export interface Solvable {
  spec: CheckedSpec;
  programs: readonly Program[];
  formulas?: Formulas;
  folder: string;
  scratch?: string;
}

/** A program whose outputs are all `known` does not run. */
export interface Asking extends FormulaAsking {
  /** Within one scope, a point whose deck is that of an earlier one takes its outputs. */
  scope?: string;
  /** What the run has learnt from its earlier points. Otherwise the solver keeps its own. */
  notes?: RunNotes;
  onRun?(run: ProgramRun): void;
}

const MOST_RECALLED = 200;

export class Solver extends FormulaSolver {
  declare readonly plan: Plan<Program>;
  private readonly runners: Map<Program, ProgramRunner>;
  private readonly recalled = new Map<string, Outcome>();
  private readonly notes = new RunNotes();
  private watch: CodeWatch | undefined;

  constructor(private readonly problem: Solvable) {
    super(problem.spec, new Plan(problem.spec, problem.programs, problem.formulas));
    const { spec, programs, folder } = problem;
    this.runners = new Map(
      programs.map((program) => [program, new ProgramRunner(program, spec, folder, this.plan)]),
    );
  }

  /** Where a deck rounds, limits must hold both for the point that is reported and for the one that is simulated. */
  protected override pointsToKeep(x: readonly number[]): (readonly number[])[] {
    const rounded = [...this.runners.values()].flatMap(({ deck }) => deck.rounded(x));
    const error = ({ index, value }: Rounded): number => Math.abs(value - x[index]);
    const coarsest = x.slice();
    for (const { index, value } of rounded.toSorted((a, b) => error(a) - error(b)))
      coarsest[index] = value;
    return [x, coarsest, this.pointAsRun(x)];
  }

  /** From now on, an edit to the programs' files stops the run. */
  watchCode(): void {
    const codes = [...this.runners.values()].map(({ code }) => code);
    this.watch = new CodeWatch(codes, this.problem.folder);
  }

  /** The indices of the variables that some deck gets with any number of digits. */
  unformattedVariables(): number[] {
    return [...new Set([...this.runners.values()].flatMap(({ deck }) => [...deck.unformatted]))];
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

  /** The point with the values that the decks get, so that formulas and outputs speak of one design. */
  protected override pointAsRun(x: readonly number[]): number[] {
    const points = [...this.runners.values()].map((runner) => runner.pointAsRun(x));
    return x.map((value, i) => points.find((point) => point[i] !== value)?.[i] ?? value);
  }

  private async run(program: Program, x: readonly number[], asking: Asking): Promise<Outcome> {
    const runner = this.runners.get(program) as ProgramRunner;
    const rounded = runner.deck.rounded(x).map(({ value }) => value);
    const key = JSON.stringify([asking.scope, program.outputs[0], runner.pointAsRun(x), rounded]);
    const earlier = rounded.length > 0 ? this.recalled.get(key) : undefined;
    const { signal, notes = this.notes, onRun } = asking;
    const home = scratchHome(this.problem.scratch, this.problem.folder);
    const outcome =
      earlier ?? (await runner.run(x, { signal, home, notes, watch: this.watch, onRun }));
    if (rounded.length > 0 && outcome.failure === null) this.recalled.set(key, outcome);
    if (this.recalled.size > MOST_RECALLED)
      this.recalled.delete(this.recalled.keys().next().value as string);
    return outcome;
  }

  override async answer(request: Request, asking: Asking): Promise<AnyEvaluation> {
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
    return withOutputs(this.evaluationOf(request, found));
  }
}
