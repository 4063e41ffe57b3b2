// Problems of every form in exact arithmetic, as plain data, and the ways in which they can change.
import fc from 'fast-check';
import type { AnyProblem, Observation, Options, Values } from '../../src';

export const studies = fc.record({
  kinds: fc.array(
    fc.constantFrom('real', 'real', 'log', 'step', 'integer', 'open', 'category', 'dependent'),
    { minLength: 1, maxLength: 4 },
  ),
  form: fc.constantFrom('objective', 'objective', 'residuals', 'objectives'),
  limit: fc.constantFrom('none', 'separate', 'separate', 'combined'),
  hasLinear: fc.boolean(),
  hasBounds: fc.constantFrom(false, false, true),
  fails: fc.boolean(),
  isMaximized: fc.boolean(),
  noise: fc.constantFrom(false, false, false, true),
  schedule: fc.constantFrom('rounds' as const, 'rolling' as const),
  batch: fc.constantFrom(1, 2, 5),
  seed: fc.nat(),
  maxEvaluations: fc.integer({ min: 5, max: 60 }),
});
export type Study = typeof studies extends fc.Arbitrary<infer Value> ? Value : never;

/** Edition 0 is the problem as it begins. The others have other ranges, categories and limits. */
export const EDITIONS = [
  { min: 1, max: 9, labels: ['a', 'b', 'c'], limit: 6 },
  { min: 3, max: 7, labels: ['c', 'a'], limit: 6 },
  { min: 1, max: 12, labels: ['d', 'b', 'a', 'c'], limit: 8 },
  { min: 1, max: 9, labels: ['a', 'b', 'c'], limit: 4 },
];

export function problemOf(study: Study, edition = 0) {
  const { min, max, labels, limit } = EDITIONS[edition];
  const levelOf = (label: string) => 2 * 'zabcd'.indexOf(label);
  // A dependent variable exists for one label of the first category. With no category, it is a plain one.
  const parent = study.kinds.indexOf('category');
  const when = parent < 0 ? undefined : { [`x${parent + 1}`]: ['a'] };
  const variables = study.kinds.map(
    (kind) =>
      ({
        real: { min, max },
        log: { min, max, scale: 'log' },
        step: { min, max, step: 0.5 },
        integer: { type: 'integer', min, max },
        open: { type: 'integer', min, start: 4 },
        category: {
          type: 'categorical',
          values: labels,
          properties: { level: labels.map(levelOf) },
        },
        dependent: { min, max, when },
      })[kind],
  );
  const levels = (values: Values) =>
    study.kinds.map((kind, i) => Number(values[`x${i + 1}${kind === 'category' ? '.level' : ''}`]));
  const mean = (values: Values) => levels(values).reduce((a, b) => a + b) / variables.length;
  const misses = (values: Values, centre: number) => {
    if (study.fails && levels(values)[0] > 6.5) throw new Error('no licence');
    return levels(values).map((level, i) => level - centre + i / 4);
  };
  const sign = study.isMaximized && study.form !== 'residuals' ? -1 : 1;
  const cost = (values: Values, centre: number) =>
    sign * misses(values, centre).reduce((sum, d) => sum + d * d, 0);
  const sense = sign < 0 ? 'maximize' : 'minimize';
  const goal = (values: Values) =>
    ({
      objective: { objective: cost(values, 6.2) },
      residuals: { residuals: misses(values, 6.2) },
      objectives: { objectives: [cost(values, 6.2), sign * cost(values, 2)] },
    })[study.form];
  const part =
    (read: (found: ReturnType<typeof goal>) => unknown) =>
    (_: number[], { values }: { values: Values }) =>
      read(goal(values));
  const isCombined = study.limit === 'combined';
  const functions = {
    objective: { sense, objective: part((found) => found.objective) },
    residuals: { residuals: part((found) => found.residuals) },
    objectives: {
      objectives: [sense, 'minimize'].map((sense, k) => ({
        sense,
        value: part((found) => found.objectives![k]),
      })),
    },
  }[study.form];
  const together = {
    evaluate: (_: number[], { values }: { values: Values }) => ({
      ...goal(values),
      constraints: [mean(values)],
    }),
    ...{
      objective: { sense },
      residuals: { residuals: true },
      objectives: { objectives: [{ sense }, {}] },
    }[study.form],
  };
  const weights = study.kinds.map((kind) => (kind === 'category' || kind === 'dependent' ? 0 : 1));
  const count = weights.filter(Boolean).length;
  const value = (_: number[], { values }: { values: Values }) => mean(values);
  const problem = {
    variables,
    context: true,
    ...(isCombined ? together : functions),
    ...(study.limit !== 'none' && { constraints: [{ max: limit, ...(!isCombined && { value }) }] }),
    ...(study.hasLinear &&
      count > 0 && { linear: [{ coefficients: weights, max: (limit + 0.5) * count }] }),
    ...(study.hasBounds && {
      bounds: () => ({
        min: weights.map(() => -Infinity),
        max: weights.map((each) => (each ? 8 : Infinity)),
      }),
    }),
  } as unknown as AnyProblem;

  /** A point from a number, now and then out of range, with its true values. */
  const observationAt = (draw: number, hasConstraints: boolean): Observation => {
    const x = study.kinds.map((kind, i) => {
      const own = Math.floor(draw / (1 + 6 * i));
      return kind === 'category' ? own % labels.length : 1 + (own % 10);
    });
    const applies = !when || labels[x[parent]] === 'a';
    const values = Object.fromEntries(
      study.kinds.map((kind, i) =>
        kind === 'category'
          ? [`x${i + 1}.level`, levelOf(labels[x[i]])]
          : [`x${i + 1}`, kind === 'dependent' && !applies ? null : x[i]],
      ),
    );
    try {
      return {
        x,
        ...goal(values),
        ...(hasConstraints && study.limit !== 'none' && { constraints: [mean(values)] }),
      };
    } catch {
      return { x, error: 'no licence' };
    }
  };
  return { problem, observationAt };
}

export function optionsOf({ schedule, batch, seed, maxEvaluations, noise }: Study): Options {
  return { schedule, batch, seed, maxEvaluations, noise };
}
