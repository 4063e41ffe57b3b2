import { rmSync, writeFileSync } from 'node:fs';
import { inProcess } from '../support/commands';

const oven = (max = 200, more = '') => `
objective: { name: cost, unit: EUR }
variables:
  - { name: rack, type: categorical, values: [top, bottom], start: top }
  - { name: heat, min: 20, max: ${max}, start: 70, unit: °C }
${more}`;

async function begun(problem = oven(), flags = '') {
  const space = inProcess({ 'p.yaml': problem });
  const { pending } = await space.json(`run p.yaml --out run-1 ${flags}`.trim());
  return { ...space, pending };
}

describe('tell', () => {
  test('is asked for with labels and units', async () => {
    const { evop } = await begun();
    expect((await evop('ask run-1')).stdout).toMatch(
      /^Point 1: measure cost \(EUR\) at\n +rack +top\n +heat +70 °C\n.*evop tell .*1 VALUE\n$/,
    );
    expect((await evop('tell run-1 1 cost=40.2')).stdout).toMatch(/^Best so far: 40.2 EUR\n/);
  });

  test('--at records where the trial was done', async () => {
    const { json, evop, refused } = await begun();
    expect(await refused('tell run-1 1 5 --at haet=70')).toMatch(/Did you mean "heat"/);
    expect(await refused('tell run-1 1 5 --at rack=middle')).toMatch(/not a value of "rack"/);
    expect(await refused('tell run-1 1 5 --at heat=70,500')).toMatch(/could be/);
    expect(await refused('tell run-1 1 5 --att heat=70')).toMatch(/^--att: is not a flag/);
    const told = await json('tell run-1 1 -5 --at heat=70,5 --at rack=Bottom');
    expect(told).toMatchObject({ f: -5, values: { rack: 'bottom', heat: 70.5 } });
    const { stdout } = await evop(`tell run-1 ${told.pending[0].id} -9 --at heat=210`);
    expect(stdout).toMatch(/cannot be the result[^]*Best so far: -5 /);
  });

  test('--again adds a reading, and with noise the result is their mean', async () => {
    const { json, refused } = await begun(oven(), '--noise 2');
    await json('tell run-1 1 10');
    expect(await refused('tell run-1 1 14')).toMatch(/evop amend.*--again/);
    const { f, estimate, counters } = await json('tell run-1 1 14 --again');
    expect([f, counters.objective]).toEqual([12, 1]);
    expect(estimate.error).toBeLessThan(2);
  });

  test('takes residuals, and several objectives by name', async () => {
    const variables = 'variables: [{ name: k, min: 0, max: 1 }]\n';
    const fit = await begun(`${variables}residuals: true`);
    expect((await fit.json('tell run-1 1 3 -4')).f).toBe(25);
    expect((await fit.json('amend run-1 1 3 -2')).f).toBe(13);
    const two = await begun(
      `${variables}objectives: [{ name: mass }, { name: life, sense: maximize }]`,
    );
    expect(two.pending[0].measure).toEqual(['mass', 'life']);
    expect((await two.json('tell run-1 1 life=7 mass=2')).front).toMatchObject([
      { objectives: [2, 7] },
    ]);
    expect((await two.json('amend run-1 1 life=8')).front).toMatchObject([{ objectives: [2, 8] }]);
  });

  test('gets a new trial for each one when rolling', async () => {
    const { json, pending } = await begun(oven(), '--batch 3 --schedule rolling');
    expect(pending).toHaveLength(3);
    const later = (await json(`tell run-1 ${pending[1].id} 5`)).pending;
    expect(later).toEqual([pending[0], pending[2], expect.objectContaining({ id: 4 })]);
  });
});

describe('amend', () => {
  test('corrects, fails and withdraws a value, and keeps the later trials', async () => {
    const { json, evop, refused } = await begun();
    await json('tell run-1 1 402');
    const { pending } = await json('tell run-1 2 50');
    expect(await refused('amend run-1 3 1')).toMatch(/no answer yet/);
    expect(await refused('amend run-1 one 1')).toMatch(/^ID/);
    expect(await refused('amend run-1 1')).toMatch(/you gave 0/);
    expect(await refused('amend run-1 1 4 --withdraw')).toMatch(/one or the other/);
    expect((await evop('amend run-1 1 40.2')).stdout).toMatch(
      /^Point 1 had cost 402, and now has cost 40.2.\nIt is the one at rack top, heat 70 °C.\n\nBest so far: 40.2 EUR\n +at rack top, heat 70 °C\n\nPoint 3: /,
    );
    expect(await json('amend run-1 1 --failed burnt')).toMatchObject({ f: 50, pending });
    expect(await json('amend run-1 1 45')).toMatchObject({ f: 45, counters: { failures: 0 } });
    const { pending: open, ...standing } = await json('amend run-1 1 --withdraw');
    expect([standing.f, open]).toEqual([50, pending]);
    expect(await json('replay run-1')).toEqual(standing);
  });

  test('takes one value of several, and computes again what follows from it', async () => {
    const { json } = await begun(`
variables: [{ name: heat, min: 20, max: 200, start: 70 }]
objective: { formula: 'heat + 10 * smoke' }
constraints: [{ name: smoke, max: 5 }, { name: noise, max: 60 }]`);
    expect((await json('tell run-1 1 2 61')).f).toBeNull();
    expect((await json('amend run-1 1 noise=51')).f).toBe(90);
    expect((await json('amend run-1 1 smoke=3')).f).toBe(100);
  });

  test('is the way to correct a value: an edited journal is refused', async () => {
    const { json, read, write, refused } = await begun();
    await json('tell run-1 1 402');
    await json('tell run-1 2 500');
    write('run-1/journal.jsonl', read('run-1/journal.jsonl').replace(':402', ':40.2'));
    expect(await refused('ask run-1')).toMatch(/edited[^]*amend/);
  });
});

describe('resume', () => {
  test('--accept-changes takes a new range, and nothing that would void the values', async () => {
    const { json, write, refused } = await begun();
    await json('tell run-1 1 30 --at heat=150');
    await json('tell run-1 2 40 --at heat=60');
    write('p.yaml', oven().replace('heat', 'warmth'));
    expect(await refused('resume run-1 --accept-changes')).toMatch(
      /Only ranges, values and limits/,
    );
    write('p.yaml', oven(100));
    expect(await refused('ask run-1')).toMatch(/variables\[1\].max.*--accept-changes/);
    expect((await json('resume run-1 --accept-changes')).f).toBe(40);
    write('p.yaml', oven(300));
    await json('resume run-1 --accept-changes');
    expect((await json('ask run-1')).f).toBe(30);
    expect((await json('replay run-1 --check')).f).toBe(30);
  });

  const RIG = {
    'rig.sh': '#!/bin/sh\necho $1 >> runs.log\n[ ! -e down ] && echo $1',
    'p.yaml': `
variables: [{ name: k, min: 1, max: 9, start: 4 }]
programs: [{ command: [./rig.sh, '{k}'], outputs: [objective] }]`,
  };

  test('--retry-failed runs the program again, on the calls that were lost', async () => {
    const { json, path } = inProcess({ ...RIG, down: '' });
    expect((await json('run p.yaml --max-evaluations 2 --out run-1')).f).toBeNull();
    rmSync(path('down'));
    const { f, counters } = await json('resume run-1 --retry-failed');
    expect(counters).toMatchObject({ objective: 2, failures: 0 });
    expect(f).toBeLessThanOrEqual(4);
  });

  test('the batch may change in a run that rolls, or begins to', async () => {
    const { json, refused } = await begun(oven(), '--batch 2');
    const open = async (flags: string) => (await json(`resume run-1 ${flags}`)).pending.length;
    expect(await refused('resume run-1 --batch 3')).toMatch(/rolling/);
    expect(await open('--schedule rolling --batch 3')).toBe(3);
    expect(await open('--jobs 5')).toBe(5);
    expect((await json('ask run-1')).pending).toHaveLength(5);
  });
});

describe('a computed constraint beside measured ones', () => {
  const variables = [{ name: 'heat', min: 0, max: 10, start: 9 }];
  const limits = [
    { name: 'safe', max: 8 },
    { name: 'noise', max: 3 },
  ];
  const inFile = (more: object) => ({
    'safe.sh': '#!/bin/sh\necho $1 >> runs.log\n[ ! -e down ] && echo $1',
    'p.json': JSON.stringify({ variables, constraints: limits, combined: true, ...more }),
  });
  const byProgram = inFile({ programs: [{ command: ['./safe.sh', '{heat}'], outputs: ['safe'] }] });

  test.each([
    ['formula', inFile({ constraints: [{ ...limits[0], formula: 'heat' }, limits[1]] })],
    ['program', byProgram],
  ])('makes a point infeasible and not failed, as a %s', async (_, files) => {
    const { json } = inProcess(files);
    const { pending, counters } = await json('run p.json --out run-1');
    expect(counters.failures).toBe(0);
    expect(pending[0].x[0]).toBeLessThanOrEqual(8);
    expect(await json(`tell run-1 ${pending[0].id} 41.5 2`)).toMatchObject({
      f: 41.5,
      constraints: [{ value: pending[0].x[0] }, { value: 2 }],
    });
  });

  test('runs its program once a point, and a failure of that loses no value', async () => {
    const { json, lines, write, refused } = inProcess(byProgram);
    const [{ id }] = (await json('run p.json --max-evaluations 1 --out run-1')).pending;
    const runs = lines('runs.log');
    await json('ask run-1');
    expect(lines('runs.log')).toEqual(runs);
    write('down', '');
    expect(await refused(`tell run-1 ${id} 41.5 2 --at heat=1`)).toMatch(/Nothing was recorded/);
    expect((await json(`tell run-1 ${id} 41.5 2`)).f).toBe(41.5);
  });
});

test('a fit refuses a list of another length, and knows its own history', async () => {
  const { evop, json, refused, path } = await begun(oven(200, 'residuals: true'));
  const { pending } = await json('tell run-1 1 3 4');
  expect(await refused(`tell run-1 ${pending[0].id} 1`)).toMatch(/have 2 residuals, not 1/);
  expect((await json('amend run-1 1 1 2 2')).f).toBe(9);
  await json(`tell run-1 ${pending[0].id} 1 1 1`);
  expect(await refused('amend run-1 1 0.1')).toMatch(/have 3 residuals, not 1/);
  writeFileSync(path('all.csv'), (await evop('report run-1 --csv -')).stdout);
  expect((await evop('add run-1 all.csv')).stdout).toMatch(/^Took 0 rows/);
});

test.each(['', 'residuals: true'])(
  'no trial by hand lies a hair from the last: %j',
  async (goal) => {
    const { json, pending } = await begun(
      `variables: [{ name: heat, min: 0, start: 70 }]\n${goal}`,
    );
    const next = await json(`tell run-1 ${pending[0].id} 3.25`);
    expect(Math.abs(next.pending[0].values.heat - 70)).toBeGreaterThan(3);
  },
);

test('a new unit needs --accept-changes, which names each change', async () => {
  const { evop, write, refused } = await begun();
  await evop('tell run-1 1 30 --at heat=150');
  write('p.yaml', oven().replace('°C', '°F'));
  expect(await refused('ask run-1')).toMatch(/variables\[1\].unit: was "°C".*--accept-changes/);
  await evop('resume run-1 --accept-changes');
  expect((await evop('ask run-1')).refusal).toBeNull();
  write('p.yaml', oven(100).replace('EUR', 'USD'));
  expect((await evop('resume run-1 --accept-changes')).stderr).toMatch(
    /max was 200.*"°F".*"USD".*converted.*out of range.*: 1\./,
  );
});

test('amend names a way to correct a setting, and that works', async () => {
  const { json, refused } = await begun();
  expect(await refused('tell run-1 1 3 4')).toMatch(/give 1 \(cost\)/);
  await json('tell run-1 1 30');
  for (const words of ['--at heat=100', 'Heat=100'])
    expect(await refused(`amend run-1 1 ${words}`)).toMatch(/--again --at .*1 --withdraw/);
  await json('tell run-1 1 30 --again --at heat=100');
  expect(await json('amend run-1 1 --withdraw')).toMatchObject({ f: 30, values: { heat: 100 } });
});

test('the kept folder of the best point outlasts an amendment', async () => {
  const { json, read } = inProcess({
    'p.yaml': `variables: [{ name: k, min: 1, max: 9, start: 1 }]
programs: [{ command: [echo, '{k}'], outputs: [objective] }]
keep: best`,
  });
  const logs = () => ['best', 'point-1'].map((name) => read(`run-1/kept/${name}/evop-stdout.txt`));
  await json('run p.yaml --max-evaluations 2 --out run-1');
  await json('amend run-1 1 100');
  expect(logs()).toEqual(['', '1\n']);
  await json('amend run-1 1 1');
  expect(logs()).toEqual(['1\n', '']);
});

test.each(['', ', { name: noise, max: 3 }'])(
  'a broken program fails few points by hand%s',
  async (more) => {
    const { evop, json } = inProcess({
      'p.yaml': `${oven()}constraints: [{ name: safe, max: 8 }${more}]
programs: [{ command: ['false'], outputs: [safe] }]`,
    });
    expect((await evop('run p.yaml --out run-1')).refusal).toMatch(/in a row[^]*--retry-failed/);
    expect((await json('replay run-1')).counters.failures).toBe(3);
  },
);
