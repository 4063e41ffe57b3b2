import { readdirSync, readFileSync } from 'node:fs';
import { openStudy, type StudyOptions } from '../../src';
import { inProcess } from '../support/commands';

const variables = [
  { name: 'temp', min: 20, max: 120 },
  { name: 'base', type: 'categorical', values: ['KOH', 'CsF', 'DBU'] },
] as const;
const truth = (temp: number, base: string) => (base === 'KOH' ? 40 : 60) + temp / 4;
const past = ['KOH', 'CsF'].flatMap((base) =>
  [20, 30, 40, 50, 60, 70, 70].map((temp, k) => ({
    values: { temp, base },
    results: { yield: truth(temp, base) + [0.4, -0.7, 0.2, 0.9, -0.5, 0.6, -0.6][k] },
  })),
);

async function flask(options: StudyOptions = {}, trials = past) {
  const study = await openStudy({
    problem: {
      sense: 'maximize',
      objectiveLabel: { name: 'yield' },
      variables,
      constraints: [{ name: 'cost', max: 500 }],
    },
    formulas: { cost: '3 * temp' },
    noise: true,
    ...options,
  });
  await study.add(trials);
  return study;
}

test('gives each result by name, a formula exactly, and the estimate at the result', async () => {
  const study = await flask();
  const found = await study.predict({ temp: 45, base: 'CsF' });
  expect(JSON.parse(JSON.stringify(found))).toStrictEqual({
    yield: { value: expect.any(Number), error: expect.any(Number) },
    cost: { value: 135, error: 0 },
  });
  expect(Math.abs(found.yield.value - truth(45, 'CsF'))).toBeLessThan(2 * found.yield.error);
  expect(found.yield.error).toBeLessThan(1);
  const { values, estimate } = await study.result();
  expect((await study.predict(values!)).yield).toEqual(estimate);
});

test.each([
  { temp: 115, base: 'CsF' },
  { temp: 45, base: 'DBU' },
])('says that %j is far from the trials', async (values) => {
  const { yield: found, cost } = await (await flask()).predict(values);
  expect([found.far, cost.far]).toEqual([true, undefined]);
  expect(found.error).toBeGreaterThan(2);
});

test('without noise it gives a trial its own values', async () => {
  const objective = ([a]: readonly number[]) => (a - 0.3) ** 2;
  const problem = { variables: [{ name: 'a', min: 0, max: 1 }], objective };
  const study = await openStudy({ problem, maxEvaluations: 12 });
  const { values, f } = await study.optimize();
  expect(await study.predict(values!)).toEqual({ objective: { value: f, error: 0 } });
  const { value, error } = (await study.predict({ a: 0.4 })).objective;
  expect(Math.abs(value - 0.01)).toBeLessThan(2 * error);
  expect(error).toBeLessThan(0.03);
});

test('refuses what it cannot tell', async () => {
  const study = await flask();
  await expect(study.predict({ temp: 45 })).rejects.toThrow(/base: is missing/);
  await expect(study.predict({ temp: 45, base: 'NaH' })).rejects.toThrow(/not a value of "base"/);
  const young = await flask({}, past.slice(0, 2));
  await expect(young.predict(past[0].values)).rejects.toThrow(/^yield: .*needs 3 readings/);
  const at = (variable: object, options = {}) =>
    openStudy({ problem: { variables: [{ name: 'a', min: 1, max: 2, ...variable }] }, ...options });
  await expect((await at({ max: 1 })).predict({ a: 2 })).rejects.toThrow(/is fixed at 1/);
  await expect((await at({ scale: 'log' })).predict({ a: 0 })).rejects.toThrow(/above 0/);
  await expect((await at({}, { strategy: 'classic' })).predict({ a: 1 })).rejects.toThrow(
    /classic/,
  );
});

test('evop predict reads a folder, and leaves it as it was', async () => {
  const { evop, json, refused, path } = inProcess({
    'p.yaml': `
objective: { name: yield, unit: '%', sense: maximize }
variables: [{ name: temp, min: 20, max: 120 }]
constraints: [{ name: cost, formula: 3 * temp, max: 500, unit: EUR }]`,
    'past.csv': 'temp,yield\n20,45\n30,48\n40,49.5\n50,53\n50,52\n',
  });
  await json('run p.yaml --from past.csv --out run-1 --noise');
  const files = () =>
    readdirSync(path('run-1')).map((name) => readFileSync(path(`run-1/${name}`), 'utf8'));
  const before = files();
  expect((await json('predict run-1 temp=35')).cost).toEqual({ value: 105, error: 0 });
  expect((await evop('predict run-1 temp=110')).stdout).toMatch(
    /yield +[\d.]+ ± [\d.]+ % +far from the trials.*\n +cost +330 EUR +exact/,
  );
  expect(await refused('predict run-1 tmep=35')).toMatch(/Did you mean "temp"/);
  expect(files()).toEqual(before);
});
