// A problem's quantities as the page and the CSV show them: each with its name, unit and scale.
import { excessOf, type Measure, type Row } from '../study';
import { idleAt } from '../problem/variables/conditions';
import { clamp, isStepped } from '../problem/variables/domain';
import { linearAt, type CheckedLinear } from '../problem/linear';
import type { CheckedSpec } from '../problem/spec';
import type { Label } from '../problem/types';
import type { CheckedVariable } from '../problem/variables/variable';
import { formatNumber } from '../text/format';

export interface Column {
  name: string;
  unit?: string;
  /** A category's labels, of which `of` gives the index. */
  labels?: readonly Label[];
  /** Left out where the values should decide. */
  isLog?: boolean;
  isWhole?: boolean;
  of(row: Row): number | undefined;
}

export interface VariableColumn extends Column {
  isContinuous: boolean;
  step?: number;
}

export interface Goal extends Column {
  /** 1 where lower is better, and -1 where higher is. */
  sign: number;
}

export interface LimitColumn extends Column {
  isEquality: boolean;
  measured(row: Row): Measure | null;
}

export interface Columns {
  variables: VariableColumn[];
  objectives: Goal[];
  /** The constraints, then the linear limits. */
  limits: LimitColumn[];
}

function variableColumn(
  variable: CheckedVariable,
  i: number,
  all: readonly CheckedVariable[],
): VariableColumn {
  const step = 'step' in variable ? variable.step : undefined;
  return {
    name: variable.name,
    unit: variable.unit,
    labels: variable.type === 'categorical' ? variable.values : undefined,
    isLog: 'scale' in variable && variable.scale === 'log',
    isWhole: variable.type === 'integer',
    isContinuous: !isStepped(variable) && step === undefined,
    step,
    of: ({ x }) => (variable.when && idleAt(all, x).has(i) ? undefined : x[i]),
  };
}

/** A sum that is past its limit only by rounding is given as on it. */
export function linearMeasure(limit: CheckedLinear, x: readonly number[]): Measure {
  const { equals = null, min = equals, max = equals } = limit;
  const { sum, side } = linearAt(limit, x);
  return { value: side === 0 ? clamp(sum, min ?? -Infinity, max ?? Infinity) : sum, min, max };
}

function limitColumn(
  { name, unit, equals }: { name: string; unit?: string; equals?: number },
  measured: LimitColumn['measured'],
): LimitColumn {
  return {
    name,
    unit,
    isEquality: equals !== undefined,
    measured,
    of: (row) => measured(row)?.value,
  };
}

export function columnsOf(spec: CheckedSpec): Columns {
  const { sense, objectiveLabel, linear = [] } = spec;
  const objectives = spec.objectives ?? [{ name: 'objective', ...objectiveLabel, sense }];
  return {
    variables: spec.variables.map(variableColumn),
    objectives: objectives.map(({ name, unit, sense }, k) => ({
      name,
      unit,
      sign: sense === 'maximize' ? -1 : 1,
      of: (row) => row.objectives[k],
    })),
    limits: [
      ...spec.constraints.map((limit, j) => limitColumn(limit, (row) => row.measures[j] ?? null)),
      ...linear.map((limit) => limitColumn(limit, ({ x }) => linearMeasure(limit, x))),
    ],
  };
}

export function outputColumn(name: string): Column {
  return {
    name,
    of: ({ outputs }) =>
      Object.hasOwn(outputs, name) && Number.isFinite(outputs[name]) ? outputs[name] : undefined,
  };
}

export const TRIAL: Column = { name: 'Trial', isLog: false, isWhole: true, of: (row) => row.id };

/** The limit that a value breaks, or else lies nearer to. */
export function nearerLimit({ value, min, max }: Measure): number | null {
  if (min === null || max === null) return min ?? max;
  return Math.abs(value - max) < Math.abs(value - min) ? max : min;
}

export function breaks({ measured }: LimitColumn, row: Row): boolean {
  const measure = measured(row);
  return measure !== null && excessOf(measure) > 0;
}

/** How far a point is from feasible: the sum of its excesses, each as a share of its limit. */
export function missOf({ limits }: Columns, row: Row): number {
  return limits.reduce((sum, { measured, isEquality }) => {
    const measure = measured(row);
    if (measure === null) return sum;
    const middle = (measure.min ?? 0) / 2 + (measure.max ?? 0) / 2;
    const size = Math.abs((isEquality ? middle : nearerLimit(measure)) ?? 0);
    return Math.min(sum + excessOf(measure) / (size || 1), 1e300);
  }, 0);
}

/** What a run with no feasible point is judged by. */
export function missGoal(columns: Columns): Goal {
  return {
    name: 'miss',
    sign: 1,
    of: (row) => (row.status === 'infeasible' ? missOf(columns, row) : undefined),
  };
}

export function headingOf({ name, unit }: Column): string {
  return unit ? `${name} (${unit})` : name;
}

/** A value as a person reads it: a category's label, or a rounded number. */
export function textOf({ labels }: Column, value: number | undefined, digits = 7): string {
  if (value === undefined) return '';
  return labels ? String(labels[value]) : formatNumber(value, digits);
}

export function withUnit({ unit }: Column, text: string): string {
  return unit ? `${text} ${unit}` : text;
}

/** Such as `wall = 2.5 mm, steel = S355`. */
export function describe(columns: readonly Column[], row: Row, most: number): string {
  const set = columns.filter((column) => column.of(row) !== undefined);
  const parts = set
    .slice(0, most)
    .map((column) => `${column.name} = ${withUnit(column, textOf(column, column.of(row), 5))}`);
  return [...parts, ...(set.length > most ? ['…'] : [])].join(', ');
}
