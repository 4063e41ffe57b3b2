import { existsSync, rmSync } from 'node:fs';
import { inProcess } from '../support/commands';

const study = (more = '') => `
objective: { name: yield, unit: '%' }
sense: maximize
variables:
  - { name: solvent, type: categorical, values: [THF, DMF] }
  - { name: temp, min: 40, max: 100, step: 5, unit: °C }
${more}`;
const SHEET = 'Temp;Solvent;Yield\n60;THF;31,5\n80;dmf;52,3\n90;DMF;\n120;DMF;70\n70;THF;failed\n';

const BOWL = `
variables: [{ name: a, min: -2, max: 3 }, { name: b, min: -2, max: 3 }]
objective: { formula: '(a - 1) ^ 2 + (b - a) ^ 2' }
`;

test('--from takes a sheet at no cost, and accounts for every row', async () => {
  const space = inProcess({ 'p.yaml': study(), 'past.csv': SHEET });
  const { stdout } = await space.evop('run p.yaml --from past.csv --out run-1');
  expect(stdout).toMatch(
    /^Took 4 rows of past.csv, as points 1 to 4. Skipped 1 with no result. Failed: 1. Outside the ranges.*: 1\./,
  );
  expect(await space.json('ask run-1')).toMatchObject({
    f: 52.3,
    values: { solvent: 'DMF', temp: 80 },
    counters: { objective: 0, failures: 0 },
    pending: [{ id: 5 }],
  });
});

test('add takes only the rows that are new, and keeps the open trial', async () => {
  const space = inProcess({ 'p.yaml': study(), 'past.csv': SHEET });
  const { pending } = await space.json('run p.yaml --from past.csv --out run-1');
  space.write('past.csv', `${SHEET}85;DMF;61\n60;THF;31,5\n`);
  const { stdout, stderr } = await space.evop('add run-1 past.csv --json');
  expect(stderr).toMatch(
    /Took 2 rows of past.csv, as points 6 to 7.*Skipped 4 that the run already/,
  );
  expect(JSON.parse(stdout)).toMatchObject({ f: 61, pending });
  expect((await space.evop('add run-1 past.csv')).stdout).toMatch(/^Took 0 rows[^]*Point 5: /);
});

test('a row that was amended or withdrawn does not come back with its sheet', async () => {
  const space = inProcess({ 'p.yaml': study(), 'past.csv': SHEET });
  await space.evop('run p.yaml --from past.csv --out run-1');
  await space.evop('amend run-1 2 --withdraw');
  await space.evop('amend run-1 1 13.5');
  space.write('p.yaml', study().replace('THF, DMF', 'DMF, water, THF'));
  const { stdout } = await space.evop('add run-1 past.csv --accept-changes');
  expect(stdout).toMatch(/^Took 0 rows[^]*Best so far: 13.5 %/);
});

test('repeated rows that disagree lead to a hint', async () => {
  const space = inProcess({ 'p.yaml': study(), 'past.csv': `${SHEET}60;THF;38\n` });
  const { stdout } = await space.evop('run p.yaml --from past.csv --out run-1');
  expect(stdout).toMatch(/from 31.5 to 38.*--noise/);
});

test('one ambiguous cell in any file keeps them all out', async () => {
  const space = inProcess({
    'p.yaml': study(),
    'good.csv': SHEET,
    'bad.csv': 'solvent,temp,yield\nTHF,50,1\nDMF,warm,2\n',
  });
  const place = /^bad.csv, row 3, column B \(temp\).*Nothing was recorded/;
  expect(await space.refused('run p.yaml --from good.csv --from bad.csv --out run-1')).toMatch(
    place,
  );
  expect(existsSync(space.path('run-1'))).toBe(false);
  await space.evop('run p.yaml --out run-1');
  expect(await space.refused('add run-1 good.csv bad.csv')).toMatch(place);
});

test('a row gets the constraints that can be computed, and is no result without the rest', async () => {
  const limits = `constraints: [{ name: heat, formula: '2 * temp', max: 170 }, { name: purity, min: 95 }]`;
  const space = inProcess({
    'p.yaml': study(limits),
    'past.csv': 'solvent,temp,yield,purity\nTHF,60,30,97\nDMF,90,80,99\nDMF,70,60,\n',
  });
  const { stdout, stderr } = await space.evop('run p.yaml --from past.csv --out run-1 --json');
  expect(stderr).toMatch(
    /no constraint values, or not all: 1\. .*once its constraints are checked/,
  );
  expect(JSON.parse(stdout)).toMatchObject({ f: 30, constraints: [{ value: 120 }, { value: 97 }] });
  space.write('past.csv', space.read('past.csv').replace('60,\n', '60,96\n'));
  expect((await space.evop('add run-1 past.csv')).stdout).toMatch(
    /^Took 0[^]*point 3[^]*Best so far: 60 %/,
  );
  expect((await space.json('amend run-1 3 purity=69')).f).toBe(30);
});

test('a run folder is matched by names and labels, as amended, and so is its history.csv', async () => {
  const space = inProcess({
    'p.yaml': study(),
    'past.csv': SHEET,
    'q.yaml': `
objective: { name: yield }
sense: maximize
variables: [{ name: temp, min: 0, max: 100 }, { name: solvent, type: categorical, values: [DMF, water, THF] }]`,
    'other.yaml': BOWL,
  });
  await space.evop('run p.yaml --from past.csv --out run-1');
  await space.evop('amend run-1 1 55');
  space.write('history.csv', (await space.evop('report run-1 --csv -')).stdout);
  const best = { f: 55, x: [60, 2], values: { temp: 60, solvent: 'THF' } };
  expect(await space.json('run q.yaml --from run-1 --out run-2')).toMatchObject(best);
  expect(await space.json('run q.yaml --from history.csv --out run-3')).toMatchObject(best);
  expect(await space.refused('run other.yaml --from run-1')).toMatch(/has no variable "a"/);
});

test('add and amend evaluate nothing in a run that computes its values', async () => {
  const space = inProcess({ 'p.yaml': BOWL, 'more.csv': 'a,b,objective\n1,1,0\n' });
  await space.evop('run p.yaml --max-evaluations 3 --out run-1');
  const spent = { counters: { objective: 3 } };
  expect(await space.json('add run-1 more.csv')).toMatchObject({ ...spent, f: 0 });
  expect(await space.json('amend run-1 2 -4')).toMatchObject({ ...spent, f: -4 });
  const resumed = await space.json('resume run-1 --max-evaluations 6');
  expect(await space.json('replay run-1')).toEqual(resumed);
});

test('a run that died before its journal began reads its sheet again', async () => {
  const space = inProcess({ 'p.yaml': study(), 'past.csv': SHEET });
  const begun = await space.json('run p.yaml --from past.csv --out run-1');
  for (const name of ['journal.jsonl', 'checkpoint.json']) rmSync(space.path(`run-1/${name}`));
  expect(await space.json('resume run-1')).toEqual(begun);
});

test('add takes a corrected constraint value, but leaves one that was amended', async () => {
  const sheet = (purity: number) => `solvent,temp,yield,purity\nTHF,60,45,${purity}\nTHF,70,30,99`;
  const space = inProcess({
    'p.yaml': study('constraints: [{ name: purity, min: 95 }]'),
    'past.csv': sheet(97),
  });
  await space.evop('run p.yaml --from past.csv --out run-1');
  space.write('past.csv', sheet(79));
  expect((await space.evop('add run-1 past.csv')).stdout).toMatch(/Corrected.*point 1[^]*far: 30/);
  await space.evop('amend run-1 2 purity=9');
  const { stdout } = await space.evop('add run-1 past.csv');
  expect(stdout).toMatch(/keeps its own, at: point 2\./);
  expect(stdout).not.toMatch(/Corrected|Best so far/);
});

test.each(['solvent,temp,yield\nTHF,60,45', 'solvent,temp,yield,cost\nTHF,60,45,'])(
  'an objective with a formula needs no cell: %j',
  async (sheet) => {
    const space = inProcess({
      'p.yaml': study().replace(
        /objective:.*\n.*/,
        'objectives: [{ name: yield }, { name: cost, formula: 2 * temp }]',
      ),
      'past.csv': sheet,
    });
    const { front } = await space.json('run p.yaml --from past.csv --out run-1');
    expect(front).toMatchObject([{ objectives: [45, 120] }]);
  },
);
