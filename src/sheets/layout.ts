// Which column of a table holds which of a problem's quantities.
import { quote } from '../problem/errors';
import { OBJECTIVE } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import { HISTORY_OPENS_WITH, namedGoals, RESIDUAL, Unclaimed, type Column } from './headings';
import type { Table } from './table';

export interface Wanted {
  spec: CheckedSpec;
  /** The names of further results, which formulas read. */
  others?: readonly string[];
  /** Whether to read a column `id`. */
  ids?: boolean;
  /** Whether the objective follows from the settings alone, so that a sheet needs no result. */
  isGoalFree?: boolean;
  /** The objectives that need a column, since no formula gives them. */
  needed?: readonly string[];
}

export interface Layout {
  /** Whether evop wrote the table. */
  isHistory: boolean;
  variables: Column[];
  /** The objectives, constraints and others that have a column. */
  results: Column[];
  residuals: Column[];
  /** The columns that show whether a trial was done. A constraint may be known of a planned one. */
  measured: Column[];
  id: Column | null;
  error: Column | null;
  notes: string[];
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

function goalsIn({ spec, others }: Wanted, free: Unclaimed, isHistory: boolean): (Column | null)[] {
  if (spec.objectives) return spec.objectives.map((goal) => free.take(goal));
  const [goal] = namedGoals(spec);
  const unnamed = { ...goal, name: OBJECTIVE };
  // The objective may share its name with a value from which it is computed.
  if (others?.includes(goal.name)) return [free.take(unnamed)];
  const [first, second] = isHistory ? [unnamed, goal] : [goal, unnamed];
  const column = free.take(first) ?? free.take(second);
  const isShared = spec.constraints.some(({ name }) => name === goal.name);
  return [column && !isShared ? { ...column, name: goal.name } : column];
}

export function layoutOf(table: Table, wanted: Wanted): Layout {
  const { spec, others = [] } = wanted;
  const isHistory = HISTORY_OPENS_WITH.every((name, i) => table.headings[i] === name);
  const named = namedGoals(spec);
  const names = [...spec.variables, ...named, ...spec.constraints].map(({ name }) => name);
  const free = new Unclaimed(table, isHistory, new Set([...names, ...others]));
  const taken = spec.variables.map((variable) => free.take(variable));
  const fix = 'The header needs a column for each variable, under its name.';
  const variables = taken.map((column, i) => column ?? free.lacks(spec.variables[i].name, fix));

  const residuals = spec.residuals ? residualsIn(free) : [];
  const goals = residuals.length > 0 ? [] : goalsIn(wanted, free, isHistory);
  const limits = spec.constraints.flatMap((each) => free.take(each) ?? []);
  const held = new Set([...goals, ...limits].map((column) => column?.name));
  const further = others
    .filter((name) => !held.has(name))
    .flatMap((name) => free.take(named.find((each) => each.name === name) ?? { name }) ?? []);
  const found = goals.filter((column) => column !== null);
  const results = [...found, ...limits, ...further];
  const absent = named.find(({ name }, k) => goals[k] === null && wanted.needed?.includes(name));
  if (absent || (results.length + residuals.length === 0 && !wanted.isGoalFree)) {
    const advice = spec.residuals
      ? 'Give the sum of squares under that heading, or columns "residual 1", "residual 2" and on.'
      : 'Give the results that heading, or give the objective their name in the problem.';
    free.lacks((absent ?? named[0]).name, advice);
  }
  const measured = goals.includes(null) ? results : [...found, ...residuals, ...further];
  const id = wanted.ids ? free.take({ name: idHeading(spec) }) : null;

  const misspelt = [...named.filter((_, k) => goals[k] === null), ...spec.constraints]
    .filter(({ name }) => !results.some((column) => column.name === name))
    .flatMap(({ name }) => {
      const meant = free.likely(name);
      return meant ? `The sheet has no column ${quote(name)}. Is it ${quote(meant)}?` : [];
    });
  const namesakes = (column: Column): string[] => free.namesakesOf(column);
  const notes = isHistory ? [] : [...misspelt, ...[...variables, ...results].flatMap(namesakes)];
  const error = free.takeFirst('error');
  return { isHistory, variables, results, residuals, measured, id, error, notes };
}

/** The heading of the trials' numbers, which gives way to a name in the problem. */
export function idHeading(spec: CheckedSpec): string {
  const all = [...spec.variables, ...namedGoals(spec), ...spec.constraints];
  return all.some(({ name }) => name.toLowerCase() === 'id') ? 'trial id' : 'id';
}
