import type { LiteratureProblem } from '../known-problem';

/** Gives the problem's variables the first of its starts. */
export function withStarts(entry: Omit<LiteratureProblem, 'options'>): LiteratureProblem {
  const variables = entry.problem.variables.map((variable, i) => ({
    ...variable,
    start: entry.starts[0][i],
  }));
  return { ...entry, problem: { ...entry.problem, variables }, options: {} };
}
