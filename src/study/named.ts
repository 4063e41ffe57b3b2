// A trial's results by name. Inside, a single objective is always `objective`; people know it by its label.
import { excessAt, type Named } from '../formulas/formula-solver';
import { goalsOf } from '../formulas/plan';
import { isNotMeasured } from '../machine/answers/measure';
import type { Reported } from '../machine/changes/judge';
import { sumOfSquares } from '../problem/goal';
import { numbersIn, OBJECTIVE, RESIDUALS, type Output } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import type { Reading } from '../problem/types';
import { valuesOf } from '../problem/variables/inputs';
import { goalIn, type Row } from '../record/table/row';
import { withUnit } from '../text/format';
import type { Trial } from './types';

export const limitsOf = ({ constraints }: CheckedSpec): string[] =>
  constraints.map(({ name }) => name);

/** How people know the value that goes by this name. */
export function quantityOf(spec: CheckedSpec, name: string): { name: string; unit?: string } {
  if (name === OBJECTIVE && !spec.objectives) return { name, ...spec.objectiveLabel };
  const listed = [...(spec.objectives ?? []), ...spec.constraints];
  return { name, unit: listed.find((each) => each.name === name)?.unit };
}

export const labelsOf = (spec: CheckedSpec, names: readonly string[]): string[] =>
  names.map((name) => quantityOf(spec, name).name);

/** The objective in the form that the problem calls for, with NaN for what is missing. */
export function goalOf(spec: CheckedSpec, values: Named): Reported {
  const numbers = goalsOf(spec).flatMap((name) => numbersIn(values.get(name) ?? NaN));
  if (spec.objectives) return { objectives: numbers };
  return spec.residuals ? { residuals: numbers } : { objective: numbers[0] };
}

/** The objective if the values have all of it. Of a fit, they may have only the sum of the squares. */
export function wholeGoalOf(spec: CheckedSpec, values: Named): Reported | null {
  if (goalsOf(spec).every((name) => values.has(name))) return goalOf(spec, values);
  const sum = spec.residuals && values.get(OBJECTIVE);
  return typeof sum === 'number' ? { objective: sum } : null;
}

export const readingsOf = (spec: CheckedSpec, values: Named): (Reading | undefined)[] =>
  spec.constraints.map(({ name }) => values.get(name) as Reading | undefined);

/** Whether a constraint among the values is broken. That excuses a missing objective. */
export function isRuledOut(spec: CheckedSpec, values: Named): boolean {
  return readingsOf(spec, values).some((reading, j) => {
    const excess = reading === undefined ? 0 : excessAt(spec.constraints[j], reading);
    return excess > 0 && excess < Infinity;
  });
}

/** What was reported, without what was not measured. */
export function namedIn(spec: CheckedSpec, reported: Reported): Map<string, Output> {
  const { objective, objectives, residuals, constraints = [], outputs = {} } = reported;
  const values = new Map<string, Output>(Object.entries(outputs));
  constraints.forEach((reading, j) => {
    if (!isNotMeasured(reading)) values.set(spec.constraints[j].name, reading);
  });
  objectives?.forEach((value, k) => values.set(goalsOf(spec)[k], value));
  if (residuals) values.set(RESIDUALS, [...residuals]);
  else if (objective !== undefined) values.set(OBJECTIVE, objective);
  return new Map([...values].filter(([, value]) => numbersIn(value).every(Number.isFinite)));
}

export const namedInRow = (spec: CheckedSpec, row: Row): Map<string, Output> =>
  namedIn(spec, { ...goalIn(spec, row), constraints: [...row.readings], outputs: row.outputs });

/** Those of the values that are neither objectives nor constraints. */
export function outputsIn(spec: CheckedSpec, values: Named): Pick<Reported, 'outputs'> {
  const results = new Set([OBJECTIVE, ...goalsOf(spec), ...limitsOf(spec)]);
  const outputs = [...values].filter(([name]) => !results.has(name));
  if (outputs.length === 0) return {};
  return { outputs: Object.fromEntries(outputs.map(([name, each]) => [name, numbersIn(each)[0]])) };
}

/** The values as people see them. An objective hides an output that has its label. */
export function resultsOf(spec: CheckedSpec, values: Named): Trial['results'] {
  const residuals = spec.residuals && values.get(RESIDUALS);
  const objective = Array.isArray(residuals) ? sumOfSquares(residuals) : values.get(OBJECTIVE);
  const plain = (value: Output): number | number[] =>
    Array.isArray(value) ? value : numbersIn(value)[0];
  const goal =
    objective === undefined ? [] : [[quantityOf(spec, OBJECTIVE).name, plain(objective)]];
  const others = [...values].flatMap(([name, each]) =>
    name === OBJECTIVE ? [] : [[name, plain(each)]],
  );
  return Object.fromEntries([...goal, ...others, ...goal]) as Trial['results'];
}

/** A spreadsheet keeps fifteen digits. */
const ROUNDING = 1e-12;

export function isSame(
  one: Output | undefined,
  other: Output | undefined,
  within = ROUNDING,
): boolean {
  if (one === undefined || other === undefined) return one === other;
  const [a, b] = [numbersIn(one), numbersIn(other)];
  return (
    a.length === b.length &&
    a.every((value, i) => Math.abs(value - b[i]) <= within * Math.abs(value))
  );
}

/** Such as `yield 58.4, impurity 1.2`. */
export function describeValues(spec: CheckedSpec, names: readonly string[], values: Named): string {
  return names
    .filter((name) => values.has(name))
    .map(
      (name) => `${quantityOf(spec, name).name} ${numbersIn(values.get(name) as Output).join(' ')}`,
    )
    .join(', ');
}

const MOST_SETTINGS = 12;

/** Such as `solvent DMF, temp 80 °C`. */
export function describeSettings({ variables }: CheckedSpec, x: readonly number[]): string {
  const values = valuesOf(variables, x);
  const settings = variables.filter(({ name }) => values[name] !== null);
  const shown = settings
    .slice(0, MOST_SETTINGS)
    .map(({ name, unit }) => `${name} ${withUnit(`${values[name]}`, unit)}`);
  return [...shown, ...(settings.length > MOST_SETTINGS ? ['…'] : [])].join(', ');
}
