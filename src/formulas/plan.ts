// Where each of a problem's values comes from: a program, a formula, or else a person.
import type { Request } from '../machine/protocol';
import { quote, refuseSpec } from '../problem/errors';
import type { CheckedSpec } from '../problem/spec';
import { likelyMeant } from '../problem/spelling';
import { compileFormula, type Formula } from './formula';
import { numbersIn, OBJECTIVE, RESIDUALS, type Formulas, type Output } from '../problem/outputs';

export type { Formulas };

/** What a plan needs to know of a program. */
interface Giver {
  outputs: readonly string[];
  places?: object;
}

/** The names of the values that are minimized or maximized. */
export function goalsOf(spec: CheckedSpec): string[] {
  return spec.objectives?.map(({ name }) => name) ?? [spec.residuals ? RESIDUALS : OBJECTIVE];
}

/** The names of the values that answer a request. */
export function outputsFor(spec: CheckedSpec, kind: Request['kind']): string[] {
  if (kind === 'objective') return goalsOf(spec);
  const limits = spec.constraints.map(({ name }) => name);
  return [...new Set([...(spec.combined ? goalsOf(spec) : []), ...limits])];
}

/** The names of the values that no person has to give. */
export function computedBy(programs: readonly Giver[], formulas: Formulas = {}): Set<string> {
  return new Set([...programs.flatMap(({ outputs }) => outputs), ...Object.keys(formulas)]);
}

export class Plan<Program extends Giver = Giver> {
  private readonly goals: string[];
  private readonly limits: string[];
  private readonly givers = new Map<string, Program>();
  /** One for each name, but for the residuals one for each of them. */
  readonly formulas = new Map<string, Formula[]>();
  private readonly sources = new Map<string, Set<string> | null>();
  /** The programs whose outputs are only recorded. They run with the objective. */
  private readonly recorders: Program[];

  constructor(
    private readonly spec: CheckedSpec,
    private readonly programs: readonly Program[],
    formulas: Formulas = {},
  ) {
    this.goals = goalsOf(spec);
    this.limits = spec.constraints.map(({ name }) => name);
    const clash = this.limits.findIndex((name) => !spec.objectives && name === this.goals[0]);
    if (clash >= 0) {
      const fix = `"${this.goals[0]}" names the ${this.goals[0]}. Rename the constraint.`;
      refuseSpec(`constraints[${clash}].name`, fix);
    }
    this.forEachOutput((name, program, field) => {
      if (this.givers.has(name))
        refuseSpec(field, `${quote(name)} is given twice. Let one program give it, once.`);
      if (Object.hasOwn(formulas, name))
        refuseSpec(field, `${quote(name)} has a formula too. Rename the output, or remove one.`);
      this.givers.set(name, program);
    });
    for (const [name, texts] of Object.entries(formulas)) this.compile(name, texts);
    const used = this.sourcesOf([...this.goals, ...this.limits]);
    this.recorders = programs.filter(({ outputs }) => !outputs.some((name) => used.has(name)));
    this.refuseSlips(used);
  }

  private forEachOutput(act: (name: string, program: Program, field: string) => void): void {
    this.programs.forEach((program, p) =>
      program.outputs.forEach((name, i) =>
        act(name, program, `programs[${p}].outputs${program.places ? `.${name}` : `[${i}]`}`),
      ),
    );
  }

  /** Where a problem file has the formula of this name. */
  private fieldOf(name: string): string {
    const [j, k] = [this.limits.indexOf(name), this.goals.indexOf(name)];
    if (j >= 0) return `constraints[${j}].formula`;
    if (k < 0) refuseSpec(`formulas.${name}`, 'is neither an objective nor a constraint.');
    if (this.spec.objectives) return `objectives[${k}].formula`;
    return this.isList(name) ? name : `${name}.formula`;
  }

  private compile(name: string, given: string | readonly string[]): void {
    const field = this.fieldOf(name);
    const texts = [given].flat();
    if (texts.some((text) => typeof text !== 'string') || (texts.length > 1 && !this.isList(name)))
      refuseSpec(field, `must be text, not ${quote(given)}.`);
    const { variables } = this.spec;
    const values = [...this.givers.keys(), ...this.limits, ...this.goals].filter(
      (each) => !this.isList(each),
    );
    const compiled = texts.map((text, i) =>
      compileFormula(text, { variables, values }, this.isList(name) ? `${field}[${i}]` : field),
    );
    this.formulas.set(name, compiled);
  }

  /** A misspelt output would be recorded, and the value that was meant left to a person. */
  private refuseSlips(used: ReadonlySet<string>): void {
    const open = [...used].filter((name) => !this.givers.has(name));
    const variables = this.spec.variables.map(({ name }) => name);
    this.forEachOutput((name, program, field) => {
      if (used.has(name)) return;
      if (variables.includes(name))
        refuseSpec(field, `${quote(name)} is the name of a variable. Rename the output.`);
      if (name === OBJECTIVE || name === RESIDUALS)
        refuseSpec(field, `${quote(name)} is not used beside ${this.goals.join(', ')}. Keep one.`);
      const meant = likelyMeant(name, open);
      const isIdle = this.recorders.includes(program) && open.length > 0;
      if (meant === undefined && !isIdle) return;
      const fix = meant
        ? `Did you mean "${meant}"?`
        : `Use it in a formula, or name it one of: ${open.slice(0, 30).join(', ')}.`;
      refuseSpec(field, `${quote(name)} is neither the objective nor a constraint. ${fix}`);
    });
  }

  isList(name: string): boolean {
    return name === RESIDUALS && this.spec.residuals === true;
  }

  private sourcesOfOne(name: string): Set<string> {
    const formulas = this.formulas.get(name);
    if (formulas === undefined) return new Set([name]);
    if (!this.sources.has(name)) {
      this.sources.set(name, null);
      this.sources.set(name, this.sourcesOf(formulas.flatMap(({ needs }) => needs)));
    }
    return (
      this.sources.get(name) ??
      refuseSpec(
        this.fieldOf(name),
        `needs ${quote(name)} to compute ${quote(name)}. Break the circle.`,
      )
    );
  }

  /** What programs and people must give, for these values to be known. */
  sourcesOf(names: readonly string[]): Set<string> {
    return new Set(names.flatMap((name) => [...this.sourcesOfOne(name)]));
  }

  /** Whether the formula of this name reads any of these values, itself or through other formulas. */
  dependsOn(name: string, others: readonly string[]): boolean {
    return (this.formulas.get(name) ?? []).some(({ needs }) =>
      needs.some((need) => others.includes(need) || this.dependsOn(need, others)),
    );
  }

  /** The value of a name, which is added to `found` if it takes a formula. NaN where it is not known. */
  valueOf(name: string, x: readonly number[], found: Map<string, Output>): Output {
    const formulas = this.formulas.get(name);
    if (found.has(name) || formulas === undefined) return found.get(name) ?? NaN;
    const read = (other: string): number => numbersIn(this.valueOf(other, x, found))[0];
    const values = formulas.map((formula) => formula.at(x, read));
    found.set(name, this.isList(name) ? values : values[0]);
    return found.get(name) as Output;
  }

  /** The same, but undefined unless it is finite. */
  finiteValueOf(
    name: string,
    x: readonly number[],
    found: Map<string, Output>,
  ): Output | undefined {
    const value = this.valueOf(name, x, found);
    return numbersIn(value).every(Number.isFinite) ? value : undefined;
  }

  private programsOf(names: readonly string[]): Set<Program | undefined> {
    return new Set([...this.sourcesOf(names)].map((name) => this.givers.get(name)));
  }

  /** The programs that a request runs, in the file's order. */
  programsFor(kind: Request['kind']): Program[] {
    const needed = this.programsOf(outputsFor(this.spec, kind));
    const hasGoal = kind === 'objective' || this.spec.combined;
    return this.programs.filter(
      (program) => needed.has(program) || (hasGoal && this.recorders.includes(program)),
    );
  }

  /** Whether the objective needs a program or a measurement that the constraints need too. */
  get isShared(): boolean {
    const [ofGoals, ofLimits] = [this.goals, this.limits].map((names) =>
      [...this.sourcesOf(names)].map((name) => this.givers.get(name) ?? name),
    );
    return ofGoals.some((source) => ofLimits.includes(source));
  }

  /** Whether all the cost of a point lies in its constraints, so that the budget should count those. */
  private get isGoalFree(): boolean {
    const isFree = this.sourcesOf(this.goals).size === 0 && this.recorders.length === 0;
    return isFree && this.sourcesOf(this.limits).size > 0;
  }

  /** The spec, with what follows from where its values come from. */
  get impliedSpec(): CheckedSpec {
    const { combined, objectives } = this.spec;
    const marked = objectives?.map((each) =>
      this.sourcesOf([each.name]).size === 0 ? { ...each, exact: true } : each,
    );
    return {
      ...this.spec,
      combined: combined || this.isShared || this.isGoalFree,
      ...(marked && { objectives: marked }),
    };
  }

  /**
   * The outputs that fail a point by not being finite. A recorded one does not. Nor does an objective
   * beside constraints, which is for the machine to judge: they may be broken.
   */
  mustBeFinite({ outputs }: Program): string[] {
    const [ofGoals, ofLimits] = [this.sourcesOf(this.goals), this.sourcesOf(this.limits)];
    const limiting = outputs.filter((name) => ofLimits.has(name));
    return limiting.length > 0 ? limiting : outputs.filter((name) => ofGoals.has(name));
  }
}
