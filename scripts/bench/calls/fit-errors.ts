// Whether a fit's standard errors are honest: how often the truth lies within two of them.
import { minimize, type Options } from '../../../src';
import { median, percent, printTable } from '../measure';
import { CURVES, fitTo, type Curve } from '../problems/fit-problems';

const SEEDS = 100;

/** Each parameter's distance from the truth in errors, which is NaN where it has none. */
function fit(curve: Curve, seed: number, options: Options): { misses: number[]; calls: number } {
  const { x, fit, counters } = minimize(fitTo(curve, seed), { seed, ...options });
  const misses = curve.truth.map(
    (value, i) => Math.abs((x?.[i] ?? NaN) - value) / (fit?.errors[`p${i}`] ?? NaN),
  );
  return { misses, calls: counters.objective };
}

const SETTINGS: Record<string, Options> = {
  'no budget': {},
  '100 calls': { maxEvaluations: 100 },
  'by hand': { maxEvaluations: 100, finiteDifferences: false },
};

printTable(
  ['Curve', 'Run', 'Has an error', 'Truth within two', 'For the worst parameter', 'Median calls'],
  Object.entries(CURVES).flatMap(([name, curve]) =>
    Object.entries(SETTINGS).map(([setting, options]) => {
      const runs = Array.from({ length: SEEDS }, (_, i) => fit(curve, i + 1, options));
      const misses = runs.flatMap((run) => run.misses);
      const within = curve.truth.map((_, i) => runs.filter((run) => run.misses[i] <= 2).length);
      return [
        name,
        setting,
        percent(misses, (miss) => !Number.isNaN(miss)),
        percent(misses, (miss) => miss <= 2),
        `${Math.round((100 * Math.min(...within)) / SEEDS)}%`,
        median(runs.map(({ calls }) => calls)).toFixed(0),
      ];
    }),
  ),
);
