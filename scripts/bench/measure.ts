import type { KnownProblem } from '../../problems';
import type { Problem } from '../../src';

/** The value at or below which a run has reached the minimum. */
export function goalOf({ best }: Pick<KnownProblem, 'best'>): number {
  return best + 1e-4 * Math.max(1, Math.abs(best));
}

/** Checks a point against the problem itself, without trusting the optimizer. */
export function isFeasible(problem: Problem, x: readonly number[], slack = 0): boolean {
  const within = (value: number, min = -Infinity, max = Infinity): boolean =>
    value >= min - (slack && slack * Math.max(1, Math.abs(min))) &&
    value <= max + (slack && slack * Math.max(1, Math.abs(max)));
  const allowed = problem.variables.every((variable, i) => {
    if (variable.type === 'discrete') return variable.values.includes(x[i]);
    if (variable.type === 'integer' && !Number.isInteger(x[i])) return false;
    return within(x[i], variable.min, variable.max);
  });
  return (
    allowed &&
    (problem.constraints ?? []).every((limits) => {
      const reading = limits.value(x);
      const { value, min, max } = {
        ...limits,
        ...(typeof reading === 'number' ? { value: reading } : reading),
      };
      if (limits.equals === undefined) return within(value, min, max);
      return Math.abs(value - limits.equals) <= (limits.tolerance ?? 1e-6);
    })
  );
}

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((total, value) => total + Math.log(value), 0) / values.length);
}

export function percent<Item>(items: readonly Item[], counts: (item: Item) => boolean): string {
  return `${((100 * items.filter(counts).length) / items.length).toFixed(1)}%`;
}

export const seedsUpTo = (count: number): number[] =>
  Array.from({ length: count }, (_, i) => i + 1);

/** Prints rows as a Markdown table, ready for the docs. */
export function printTable(header: string[], rows: (string | number)[][]): void {
  const cells = [header, ...rows].map((row) => row.map(String));
  const widths = header.map((_, i) => Math.max(3, ...cells.map((row) => row[i].length)));
  cells.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const line = (row: string[]): string =>
    `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  console.log(`\n${cells.map(line).join('\n')}\n`);
}

/** The same problem with every variable moved by a whole number, so that its minimum is far from zero. */
export function shifted(problem: Problem, by: number): Problem {
  const move = (value?: number): number | undefined =>
    value === undefined ? undefined : value + by;
  const variables = problem.variables.map((variable) =>
    variable.type === 'discrete'
      ? {
          ...variable,
          values: variable.values.map((value) => value + by),
          start: move(variable.start),
        }
      : {
          ...variable,
          min: move(variable.min),
          max: move(variable.max),
          start: move(variable.start),
        },
  ) as Problem['variables'];
  const back = (x: readonly number[]): number[] => x.map((value) => value - by);
  return {
    variables,
    objective: (x) => problem.objective(back(x)),
    constraints: problem.constraints?.map((each) => ({
      ...each,
      value: (x) => each.value(back(x)),
    })),
  };
}
