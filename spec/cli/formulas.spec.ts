import { writeFileSync } from 'node:fs';
import { inProcess } from '../support/commands';

const BY_HAND = `
variables: [{ name: a, min: 1, max: 5 }]
objective: { formula: 'a + stress' }
constraints:
  - { name: stress, max: 100 }
  - { name: ratio, formula: 'stress / a', max: 30 }`;

const grid = (most: number) => `
variables:
  - { name: a, type: integer, min: 1, max: 3 }
  - { name: b, type: integer, min: 1, max: 2 }
objective: { name: mass, formula: 'mass + b / 2' }
constraints:
  - { name: area, formula: 'a * b', max: ${most} }
  - { name: load, max: 100 }
  - { name: double, formula: '2 * load', max: 300 }
programs: [{ command: [sh, -c, 'echo $((20 - {a} * {b})) {a}'], outputs: [mass, load] }]
options: { maxEvaluations: 20 }`;

test('points that a formula ruled out are run once its limit is wider', async () => {
  const { json, evop, path } = inProcess({ 'p.yaml': grid(2) });
  expect((await json('run p.yaml --out run-1')).f).toBe(18.5);
  writeFileSync(path('p.yaml'), grid(6));
  const { f, counters } = await json('resume run-1 --accept-changes');
  expect([f, counters.failures]).toEqual([15, 0]);
  expect((await evop('report run-1 --csv -')).stdout).not.toMatch(/failed/);
});

test('an objective that is named after its output reads back from the history', async () => {
  const { json, evop, path } = inProcess({
    'p.yaml': grid(2),
    'raw.csv': 'a,b,Mass,load\n1,2,7,4\n',
  });
  await evop('run p.yaml --out run-1');
  writeFileSync(path('past.csv'), (await evop('report run-1 --csv -')).stdout);
  expect((await json('run p.yaml --from past.csv --max-points 0')).f).toBe(18.5);
  expect((await json('run p.yaml --from raw.csv --max-points 0')).f).toBe(8);
});

test('a sheet needs no column for what a formula gives, and a planned trial is skipped', async () => {
  const { evop, json } = inProcess({
    'p.yaml': `
variables: [{ name: t, min: 40, max: 100 }]
objectives: [{ name: yield, sense: maximize }, { name: cost, formula: '2 * t' }]
constraints: [{ name: yield, min: 20 }]`,
    'past.csv': 't,yield\n50,30\n60,\n70,10\n80,failed\n',
    'bare.csv': 't,cost\n50,100\n',
  });
  const { stdout } = await evop('run p.yaml --from past.csv --out run-1');
  expect(stdout).toMatch(/^Took 3 rows.* Skipped 1 with no result\. Failed: 1\.\n/);
  expect((await json('amend run-1 1 35')).front).toMatchObject([{ objectives: [35, 100] }]);
  expect((await evop('add run-1 bare.csv')).refusal).toMatch(/has no column "yield"/);
});

test('amend computes again what follows from the corrected value', async () => {
  const { evop, json } = inProcess({ 'p.yaml': BY_HAND, 'past.csv': 'a,stress\n2,40\n' });
  expect((await json('run p.yaml --from past.csv --out run-1')).f).toBe(42);
  expect((await json('amend run-1 1 50')).f).toBe(52);
  expect((await evop('amend run-1 1 stress=80')).stdout).toMatch(/now has stress 80, ratio 40/);
  expect((await json('ask run-1')).f).toBeNull();
});

test('so it does for what a program gave', async () => {
  const { evop } = inProcess({ 'p.yaml': grid(6) });
  await evop('run p.yaml --out run-1 --max-evaluations 1');
  expect((await evop('amend run-1 1 load=90')).stdout).toMatch(/now has load 90, double 180/);
});

test('a history reads back after a label is retired, and noise is not added in silence', async () => {
  const study = (labels: string) =>
    `variables: [{ name: s, type: categorical, values: [${labels}] }]`;
  const { evop, path } = inProcess({
    'p.yaml': study('A, B, C'),
    'past.csv': 's,objective\nA,1\nC,2',
  });
  await evop('run p.yaml --from past.csv --out run-1');
  writeFileSync(path('p.yaml'), `${study('A, B')}\noptions: { noise: true }`);
  expect((await evop('resume run-1 --accept-changes')).stderr).toMatch(/began without noise/);
  writeFileSync(path('all.csv'), (await evop('report run-1 --csv -')).stdout);
  expect((await evop('run p.yaml --from all.csv --out run-2')).stdout).toMatch(/^Took 1 row/);
});
