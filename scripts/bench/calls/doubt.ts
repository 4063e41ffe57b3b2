// Whether the errors and chances that evop gives are true: for fits, noisy limits, fronts and predictions.
import { median, percent, printTable, seedsUpTo } from '../measure';
import { curves, limited, tradeOffs, type NoisyStudy } from '../problems/doubt-problems';
import { shapes, studyOf } from '../problems/few-functions';
import {
  fitMisses,
  frontMisses,
  marginOf,
  noisyStudyRun,
  predictionMisses,
  randomPoints,
  swingMisses,
} from './doubt-runs';
import type { Miss, Run } from './doubt-runs';
import { volumeOf } from './hypervolume';
import { extentOf, unbeaten } from '../../../src/machine/adaptive/archive/front';

const SEEDS = seedsUpTo(Number(process.env.SEEDS ?? 100));

const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;
const covered = (misses: number[]): string => percent(misses, (miss) => Math.abs(miss) <= 2);
const runsOf = (study: NoisyStudy): Run[] => SEEDS.map((seed) => noisyStudyRun(study, { seed }));

const PREDICTED = ['Predictions within two errors', 'Those not called far', 'Called far'];
const predicted = (misses: Miss[]): string[] => [
  covered(misses.map(({ miss }) => miss)),
  covered(misses.filter(({ isFar }) => !isFar).map(({ miss }) => miss)),
  percent(misses, ({ isFar }) => isFar),
];

function fits(): void {
  const rows = Object.entries(curves).map(([name, fit]) => [
    name,
    covered(SEEDS.flatMap((seed) => fitMisses(fit, seed))),
  ]);
  printTable(['Fits', 'Parameters within two errors'], rows);
}

function limits(): void {
  const rows = Object.entries(limited).map(([name, study]) => {
    const runs = runsOf(study);
    const margins = runs.map(({ x }) => marginOf(study, x as number[]));
    return [
      name,
      percent(margins, (margin) => margin >= 0),
      `${(100 * mean(runs.map(({ chance = 1 }) => chance))).toFixed(1)}%`,
      median(margins).toFixed(2),
      percent(margins, (margin) => Math.abs(margin) <= 2),
      median(runs.map(({ x }) => study.objectives[0][0](x as number[]))).toPrecision(4),
      ...predicted(runs.flatMap((run) => predictionMisses(study, run))),
    ];
  });
  const header = ['Noisy limits', 'Truly kept', 'Stated chance', 'Median margin, σ', 'Within 2σ'];
  printTable([...header, 'Median true value', ...PREDICTED], rows);
}

/** The true volume of some designs, as a share of that of the best among 20,000 random ones. */
function shareOfBest(study: NoisyStudy): (designs: number[][]) => number {
  const valuesOf = (designs: number[][]): number[][] =>
    designs
      .filter((x) => marginOf(study, x) >= 0)
      .map((x) => study.objectives.map(([truth]) => truth(x)));
  const best = unbeaten(valuesOf(randomPoints(study, 20_000, 0)), (values) => values);
  const { ideal, ranges } = extentOf(best);
  const volume = (front: number[][]): number =>
    volumeOf(front.map((values) => values.map((value, k) => (value - ideal[k]) / ranges[k])));
  const whole = volume(best);
  return (designs) => volume(valuesOf(designs)) / whole;
}

function fronts(): void {
  const rows = Object.entries(tradeOffs).map(([name, study]) => {
    const [runs, share] = [runsOf(study), shareOfBest(study)];
    const volume = (list: Run[]): string =>
      `${(100 * mean(list.map(({ front = [] }) => share(front.map(({ x }) => x))))).toFixed(1)}%`;
    const trusting = SEEDS.slice(0, 20).map((seed) => noisyStudyRun(study, { seed, noise: false }));
    return [
      name,
      covered(runs.flatMap((run) => frontMisses(study, run))),
      covered(runs.flatMap((run) => swingMisses(study, run))),
      volume(runs),
      volume(trusting),
      ...predicted(runs.flatMap((run) => predictionMisses(study, run))),
    ];
  });
  const header = [
    'Noisy fronts',
    'Members within two errors',
    'Effects too',
    'True volume',
    'Without noise',
  ];
  printTable([...header, ...PREDICTED], rows);
}

/** The functions of `bench:few` take turns, a seed each. */
function predictions(): void {
  const all = Object.entries(shapes).map(([name, shape], place, { length }) => {
    const misses = SEEDS.filter((seed) => seed % length === place).flatMap((seed) => {
      const { variables, truth, span } = studyOf(shape, seed);
      const calls = 12 * (variables.length + 1);
      const study: NoisyStudy = {
        variables,
        objectives: [[truth, 0.03 * span]],
        limits: [],
        calls,
      };
      return predictionMisses(study, noisyStudyRun(study, { seed }), 50);
    });
    return { name, misses };
  });
  all.push({ name: 'All', misses: all.flatMap(({ misses }) => misses) });
  printTable(
    ['Harder functions', ...PREDICTED],
    all.map(({ name, misses }) => [name, ...predicted(misses)]),
  );
}

const wanted = process.argv.slice(2);
for (const [name, part] of Object.entries({ fits, fronts, limits, predictions }))
  if (wanted.length === 0 || wanted.includes(name)) part();
