// Few experiments: tables of yields, noisy functions, and the time that a proposal takes.
import { init, step, type Options } from '../../../src';
import { normals, seedRandom, uniforms } from '../../../src/numerics/random';
import { shapes, studyOf } from '../problems/few-functions';
import { EXPERIMENTS, noisyRun, randomScreenRun, screenRun, type NoisyRun } from './few-runs';
import { screens, tableOf } from '../problems/few-tables';
import { median, percent, printTable, seedsUpTo } from '../measure';

const SEEDS = seedsUpTo(Number(process.env.SEEDS ?? 20));

const mean = (values: number[]): number => values.reduce((a, b) => a + b) / values.length;

function tables(): void {
  const runs = Object.values(screens).map((screen) =>
    SEEDS.map((seed) => {
      const table = tableOf(screen, seed);
      return [
        screenRun(table, { seed }),
        screenRun(table, { seed, batch: 5 }),
        randomScreenRun(table, screen.counts, seed),
      ];
    }),
  );
  const cells = (list: number[][][]): string[] =>
    list[0].map((_, way) =>
      EXPERIMENTS.map((_, k) => mean(list.map((run) => run[way][k])).toFixed(1)).join(' / '),
    );
  printTable(
    [`Yield short after ${EXPERIMENTS.join(' / ')}`, 'One by one', 'Five at a time', 'Random'],
    [
      ...Object.keys(screens).map((name, i) => [name, ...cells(runs[i])]),
      ['All', ...cells(runs.flat())],
    ],
  );
}

function noise(): void {
  const runs = Object.values(shapes).map((shape) =>
    SEEDS.map((seed) => noisyRun(studyOf(shape, seed), { seed })),
  );
  const cells = (list: NoisyRun[]): string[] => [
    percent(list, ({ short }) => short <= 1),
    mean(list.map(({ flattery }) => flattery)).toFixed(2),
    percent(list, ({ flattery, error }) => Math.abs(flattery) <= 2 * error),
  ];
  printTable(
    [
      'After 12(n+1) noisy calls',
      'Within σ of the minimum',
      'Flattery, σ',
      'Truth within two errors',
    ],
    [
      ...Object.entries(shapes).map(([name, { size }], i) => [
        `${name}, n = ${size}`,
        ...cells(runs[i]),
      ]),
      ['All', ...cells(runs.flat())],
    ],
  );
}

const TIMED_STEPS = 20;

/** Milliseconds for each of some steps, after `count` known points in 10 variables. */
function stepTimes(count: number): number[] {
  const { variables, truth, span } = studyOf({ ...shapes['One peak'], size: 10 }, 1);
  const dice = { random: seedRandom(count) };
  const read = (x: readonly number[]): number => truth(x) + 0.03 * span * normals(dice, 1)[0];
  const points = Array.from({ length: count }, () => uniforms(dice, variables.length));
  const options: Options = {
    noise: true,
    maxEvaluations: TIMED_STEPS + 1,
    known: points.map((x) => ({ x, objective: read(x) })),
  };
  let state = init({ variables }, options);
  return seedsUpTo(TIMED_STEPS).map(() => {
    const answers = state.requests.map(({ id, x }) => ({ id, value: read(x) }));
    const began = performance.now();
    state = step(state, answers);
    return performance.now() - began;
  });
}

function time(): void {
  printTable(
    ['Points in 10 variables', 'Median proposal, ms', 'Slowest, ms'],
    [50, 200, 2000, 10_000].map((count) => {
      const times = stepTimes(count);
      return [count, median(times).toFixed(0), Math.max(...times).toFixed(0)];
    }),
  );
}

const wanted = process.argv.slice(2);
for (const [name, part] of Object.entries({ tables, noise, time }))
  if (wanted.length === 0 || wanted.includes(name)) part();
