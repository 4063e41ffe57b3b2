// Code that knows only the plain form, as written against 1.0.0. It is compiled, and never run.
import {
  answer,
  init,
  minimize,
  minimizeAsync,
  readJournal,
  result,
  step,
  tune,
  type AsyncProblem,
  type Evaluation,
  type Problem,
  type RunResult,
  type Spec,
  type Variable,
} from '../../../src';

const problem: Problem = { variables: [{ name: 'radius', min: 0, max: 1 }], objective: ([r]) => r };
problem.objective([1]).toFixed();
problem.constraints?.[0].value([1]);
minimize(problem).values?.radius.toFixed();
result(init(problem)).values?.radius.toFixed();
minimize({
  variables: [{ name: 'a', min: 0, max: 1 }],
  objective: (x) => x[0],
}).values?.other.toFixed();
minimize({
  variables: [{ type: 'discrete', values: [1, 2] }],
  objective: (x: number[]) => x[0],
  constraints: [{ value: (x: number[]) => x[0], max: 1 }],
  bounds: (x, { centroid }) => ({ min: [centroid ? 0 : 1], max: [...x] }),
});
export const fromJson: RunResult = minimize(JSON.parse('{}'));
export const laterFromJson: Promise<RunResult> = minimizeAsync(JSON.parse('{}'));
export const first: Parameters<typeof minimize>[0] = problem;
export const returned: ReturnType<typeof minimize> = minimize(first);
export const many: RunResult[] = [problem].map((each) => minimize(each));

class Fit implements Problem {
  variables: Variable[] = [{ min: 0, max: 1 }];
  objectives = 'least squares';
  private linear = [1, 2];
  residuals(x: readonly number[], weight: number): number[] {
    return this.linear.map((each) => weight * (each - x[0]));
  }
  evaluate(): string {
    return this.objectives;
  }
  objective(x: readonly number[], weight = 1): number {
    return this.residuals(x, weight)[0];
  }
}
minimize(new Fit()).values?.x1.toFixed();
tune(new Fit());
const state = init(new Fit());
step(state, [answer(new Fit(), state.requests[0])]);

const slow: AsyncProblem = {
  ...problem,
  objective: async (x, { signal }) => (signal.aborted ? 0 : x[0]),
};
slow.objective([0], { signal: new AbortController().signal });
minimizeAsync(slow).then(({ values }) => values?.radius.toFixed());
minimizeAsync({
  variables: [{ min: 0, max: 1 }],
  objective: async (x, { signal }) => x[0] + +signal.aborted,
});
const spec: Spec = readJournal('').header.spec;
minimizeAsync(spec).then(({ values }) => values?.radius.toFixed());

export function lowest(variable: Variable): number | undefined {
  switch (variable.type) {
    case 'discrete':
      return variable.values[0];
    case 'integer':
    case 'continuous':
    case undefined:
      return variable.start ?? variable.min;
    default:
      return variable satisfies never;
  }
}

export function firstNumber(evaluation: Evaluation): number {
  if ('error' in evaluation) return NaN;
  if ('values' in evaluation) return evaluation.values.length;
  return 'min' in evaluation ? evaluation.min[0] : evaluation.value;
}
firstNumber(answer(problem, state.requests[0]));
