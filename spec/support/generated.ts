import fc from 'fast-check';
import type { Options, Problem, Variable } from '../../src';

/** A problem as plain data, so that fast-check can shrink it and another process can rebuild it. */
export const recipes = fc.record({
  variables: fc.array(
    fc.record({
      kind: fc.constantFrom(
        'real',
        'real',
        'real',
        'integer',
        'discrete',
        'fixed',
        'open',
        'binary',
      ),
      low: fc.integer({ min: -6, max: 3 }),
      width: fc.integer({ min: 1, max: 9 }),
      scale: fc.constantFrom(1, 1, 1, 1e-9, 1e7),
      optimum: fc.integer({ min: -2, max: 12 }),
      hasStart: fc.boolean(),
    }),
    { minLength: 1, maxLength: 5 },
  ),
  shape: fc.constantFrom('bowl', 'kinks', 'steps', 'flat', 'slope', 'waves', 'huge'),
  failure: fc.constantFrom('none', 'none', 'nan', 'throw', 'infinity', 'constraint'),
  constraints: fc.subarray(['plane', 'ball', 'equality', 'moving', 'impossible'], { maxLength: 2 }),
  movingBounds: fc.constantFrom('none', 'none', 'coupled', 'closing'),
  sense: fc.constantFrom('minimize', 'maximize'),
  strategy: fc.constantFrom('adaptive', 'adaptive', 'classic'),
  batch: fc.constantFrom(undefined, 1, 3, 8),
  seed: fc.integer(),
  maxEvaluations: fc.integer({ min: 0, max: 250 }),
  maxPoints: fc.integer({ min: 0, max: 600 }),
});
export type Recipe = typeof recipes extends fc.Arbitrary<infer Value> ? Value : never;

export function build(recipe: Recipe): { problem: Problem; options: Options } {
  const ranges = recipe.variables.map(({ kind, low, width, scale }) => {
    const unit = kind === 'integer' || kind === 'binary' ? 1 : scale;
    return { min: low * unit, width: (kind === 'binary' ? 1 : width) * unit };
  });
  const variables = recipe.variables.map(({ kind, hasStart }, i): Variable => {
    const { min, width } = ranges[i];
    const start = hasStart ? min + 0.3 * width : undefined;
    if (kind === 'discrete')
      return { type: kind, values: [0.3, 0, 1, 0.35].map((share) => min + share * width), start };
    if (kind === 'integer' || kind === 'binary')
      return { type: 'integer', min, max: min + width, start };
    if (kind === 'open') return { min, start: min + 0.3 * width };
    return {
      min,
      max: kind === 'fixed' ? min : min + width,
      start: kind === 'fixed' ? undefined : start,
    };
  });
  const shares = (x: readonly number[]) =>
    x.map((value, i) => (value - ranges[i].min) / ranges[i].width);
  const sum = (terms: number[]) => terms.reduce((a, b) => a + b, 0);
  const terms = {
    bowl: (d: number) => d * d,
    kinks: Math.abs,
    steps: (d: number) => Math.floor(5 * Math.abs(d)),
    flat: () => 0,
    slope: (d: number) => -d,
    waves: (d: number) => d * d + Math.abs(((7 * d) % 1) - 0.5),
    huge: (d: number) => 1e307 * d,
  };
  const isBroken = (x: readonly number[]) => shares(x)[0] > 0.6;
  const objective = (x: readonly number[]) => {
    if (isBroken(x) && recipe.failure === 'throw') throw new Error(`broke at ${x[0]}`);
    if (isBroken(x) && recipe.failure === 'nan') return NaN;
    if (isBroken(x) && recipe.failure === 'infinity') return -Infinity;
    const value = sum(
      shares(x).map((share, i) => terms[recipe.shape](share - recipe.variables[i].optimum / 10)),
    );
    return recipe.sense === 'maximize' ? -value : value;
  };
  const mean = (x: readonly number[]) =>
    recipe.failure === 'constraint' && isBroken(x) ? NaN : sum(shares(x)) / x.length;
  const constraints = {
    plane: { value: mean, max: 0.55 },
    ball: {
      value: (x: readonly number[]) => sum(shares(x).map((s) => (s - 0.4) * (s - 0.4))) / x.length,
      max: 0.1,
    },
    equality: { value: mean, equals: 0.3, tolerance: 1e-3 },
    moving: {
      value: (x: readonly number[]) => ({ value: mean(x), min: 0.1 * shares(x)[0], max: Infinity }),
    },
    impossible: { value: mean, max: -1 },
  };
  const bounds: Problem['bounds'] = (x, { objectiveCalls }) => {
    const reach =
      recipe.movingBounds === 'coupled'
        ? 1.1 - shares(x)[0] / 2
        : 0.55 + 0.45 / (1 + objectiveCalls);
    return {
      min: x.map(() => -Infinity),
      max: ranges.map(({ min, width }) => min + reach * width),
    };
  };
  const { sense, strategy, batch, seed, maxEvaluations, maxPoints } = recipe;
  return {
    problem: {
      variables,
      sense,
      objective,
      constraints: recipe.constraints.map((name) => ({ name, ...constraints[name] })),
      ...(recipe.movingBounds !== 'none' && { bounds }),
    },
    options: { strategy, batch, seed, maxEvaluations, maxPoints, controls: { limit: 400 } },
  };
}

/** Seeded, so that a failure comes back. RUNS=5000 searches harder. */
export const searching = (runs: number) => ({
  seed: 20_071_965,
  numRuns: Number(process.env.RUNS ?? runs),
});
