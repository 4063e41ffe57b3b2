// One noisy run, held against the truth.
import { minimize, type EvopState, type Options, type Result } from '../../../src';
import { insightOf } from '../../../src/machine/results/insight';
import { predictorsOf } from '../../../src/machine/results/predict';
import { machineOf } from '../../../src/machine/state';
import { normals, seedRandom, uniforms } from '../../../src/numerics/random';
import type { Formula, Gauge, NoisyFit, NoisyStudy } from '../problems/doubt-problems';

export type Run = Result & { state: EvopState };

export function noisyStudyRun(study: NoisyStudy, options: Options): Run {
  const { variables, objectives, limits, calls, isCombined } = study;
  const dice = { random: seedRandom(4e6 + (options.seed ?? 1)) };
  const reader =
    ([truth, deviation]: Gauge): Formula =>
    (x) =>
      truth(x) + deviation * normals(dice, 1)[0];
  const [goals, checks] = [objectives.map(reader), limits.map(reader)];
  const read = (formulas: Formula[], x: readonly number[]): number[] =>
    formulas.map((each) => each(x));
  const isSeveral = goals.length > 1;
  const problem = isCombined
    ? {
        constraints: checks.map(() => ({ max: 0 })),
        ...(isSeveral && { objectives: goals.map(() => ({})) }),
        evaluate: (x: readonly number[]) => ({
          ...(isSeveral ? { objectives: read(goals, x) } : { objective: goals[0](x) }),
          constraints: read(checks, x),
        }),
      }
    : {
        constraints: checks.map((value) => ({ value, max: 0 })),
        ...(isSeveral
          ? { objectives: goals.map((value) => ({ value })) }
          : { objective: goals[0] }),
      };
  return minimize({ variables, ...problem } as never, {
    noise: true,
    maxEvaluations: calls,
    ...options,
  });
}

/** How far the result truly lies inside its nearest limit, in standard deviations of a reading. */
export const marginOf = ({ limits }: NoisyStudy, x: readonly number[]): number =>
  Math.min(...limits.map(([truth, deviation]) => -truth(x) / deviation));

/** For each noisy objective of each member, its miss in errors. */
export const frontMisses = ({ objectives }: NoisyStudy, { front = [] }: Result): number[] =>
  front.flatMap(({ x, objectives: values, errors = [] }) =>
    objectives.flatMap(([truth, deviation], k) =>
      deviation > 0 ? [(values[k] - truth(x)) / errors[k]] : [],
    ),
  );

export function randomPoints(
  { variables }: Pick<NoisyStudy, 'variables'>,
  count: number,
  seed: number,
): number[][] {
  const dice = { random: seedRandom(5e6 + seed) };
  return Array.from({ length: count }, () =>
    uniforms(dice, variables.length).map((draw, i) => {
      const variable = variables[i];
      return variable.type === 'categorical' ? Math.floor(draw * variable.values.length) : draw;
    }),
  );
}

export interface Miss {
  /** In errors. */
  miss: number;
  isFar: boolean;
}

/** Of the predictions for each noisy result, at points from all over the box. */
export function predictionMisses(study: NoisyStudy, { state, x, seed }: Run, count = 20): Miss[] {
  const gauges = [...study.objectives, ...study.limits];
  const points = randomPoints(study, count, seed);
  return predictorsOf(machineOf(state), x as number[], () => true).flatMap(({ at }, k) => {
    const [truth, deviation] = gauges[k];
    return (deviation > 0 ? points : []).map((point) => {
      const { value, error, far } = at(point);
      return { miss: (value - truth(point)) / error, isFar: far === true };
    });
  });
}

/** Of how far the report says that each variable moves the first objective, in errors. */
export function swingMisses({ objectives: [[truth]] }: NoisyStudy, { state, x }: Run): number[] {
  const best = x as number[];
  const { effects = [] } = insightOf(machineOf(state), best, [])?.results[0] ?? {};
  return effects.map(({ variable, curve, swing }) => {
    const values = curve.map(({ at }) => truth(best.with(variable, at)));
    return (swing.value - (Math.max(...values) - Math.min(...values))) / swing.error;
  });
}

/** Of each parameter of a curve that is fitted to noisy data, in errors. One with no error is missed. */
export function fitMisses({ curve, truth, points, deviation }: NoisyFit, seed: number): number[] {
  const noise = normals({ random: seedRandom(6e6 + seed) }, points);
  const data = noise.map((z, i) => [
    (i + 1) / points,
    curve(truth, (i + 1) / points) + deviation * z,
  ]);
  const { x, fit } = minimize(
    {
      variables: truth.map((value) => ({ min: 0, max: 10 * value, start: 1.3 * value })),
      residuals: (parameters) => data.map(([t, y]) => curve(parameters, t) - y),
    },
    { seed, maxEvaluations: 100 },
  );
  return Object.values(fit?.errors ?? {}).map(
    (error, i) => ((x as number[])[i] - truth[i]) / (error ?? 0),
  );
}
