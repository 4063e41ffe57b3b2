// Which column of a table holds which of a problem's quantities.
import type { CheckedSpec } from '../problem/spec';
import { goalsOf, type Plan } from '../formulas/plan';
import { HISTORY_OPENS_WITH, namedGoals, RESIDUAL, Unclaimed, type Column } from './headings';
import type { Table } from './table';

export interface Layout {
  /** Whether evop wrote the table. */
  isHistory: boolean;
  variables: Column[];
  /** One for each objective or residual. Null for one that a formula makes of the other columns. */
  results: (Column | null)[];
  holdsResiduals: boolean;
  /** Null where the table has none. */
  constraints: (Column | null)[];
  /** The programs' outputs that formulas read. */
  outputs: Column[];
  error: Column | null;
}

function residualsIn(free: Unclaimed): Column[] {
  const numbered = free.headings
    .flatMap((heading) => {
      const [number] = heading.readings.flatMap(({ folded }) => RESIDUAL.exec(folded)?.[1] ?? []);
      return number === undefined ? [] : [{ heading, number: Number(number) }];
    })
    .sort((a, b) => a.number - b.number);
  const stray = numbered.find(({ number }, k) => number !== Math.min(1, numbered[0].number) + k);
  if (stray) free.refuse('is out of sequence. Number the residuals 1, 2, 3 and on.', stray.heading);
  return numbered.map(({ heading: { text, index } }) => ({ name: text, index }));
}

function goalsIn(
  spec: CheckedSpec,
  free: Unclaimed,
  isHistory: boolean,
  plan?: Plan,
): (Column | null)[] {
  if (spec.objectives) return spec.objectives.map((goal) => free.take(goal));
  const [goal] = namedGoals(spec);
  // The objective may share its name with an output from which it is computed.
  const isOthers = isHistory || plan?.dependsOn(goalsOf(spec)[0], [goal.name]);
  return [(isOthers ? null : free.take(goal)) ?? free.take({ ...goal, name: 'objective' })];
}

/** With a `plan`, a result needs no column if the table has all that its formula reads. */
export function layoutOf(spec: CheckedSpec, table: Table, plan?: Plan): Layout {
  const isHistory = HISTORY_OPENS_WITH.every((name, i) => table.headings[i] === name);
  const [goals, limits] = [goalsOf(spec), spec.constraints.map(({ name }) => name)];
  const named = namedGoals(spec);
  const names = [...spec.variables, ...named].map(({ name }) => name);
  const free = new Unclaimed(table, isHistory, new Set([...names, ...limits]));
  const taken = spec.variables.map((variable) => free.take(variable));
  const fix = 'The header needs a column for each variable, under its name.';
  const variables = taken.map((column, i) => column ?? free.lacks(spec.variables[i].name, fix));
  const residuals = spec.residuals ? residualsIn(free) : [];
  const holdsResiduals = residuals.length > 0;
  const results = holdsResiduals ? residuals : goalsIn(spec, free, isHistory, plan);
  // A value that is both an objective and a constraint needs one column only.
  const constraints = spec.constraints.map(
    (each) => free.take(each) ?? results.find((column) => column?.name === each.name) ?? null,
  );

  const outputs = [...(plan?.sourcesOf([...goals, ...limits]) ?? [])]
    .filter((name) => !goals.includes(name) && !limits.includes(name))
    .flatMap((name) => free.take(named.find((each) => each.name === name) ?? { name }) ?? []);
  const held = new Set([...results, ...constraints, ...outputs].map((column) => column?.name));
  const follows = (goal: string): boolean =>
    plan !== undefined &&
    plan.formulas.has(goal) &&
    [...plan.sourcesOf([goal])].every((name) => held.has(name));
  const absent = goals.findIndex((goal, k) => results[k] === null && !follows(goal));
  if (absent >= 0) {
    const advice = spec.residuals
      ? 'Give the sum of squares under that heading, or columns "residual 1", "residual 2" and on.'
      : 'Give the results that heading, or give the objective their name in the problem.';
    free.lacks(named[absent].name, advice);
  }
  const error = free.takeFirst('error');
  return { isHistory, variables, results, holdsResiduals, constraints, outputs, error };
}
