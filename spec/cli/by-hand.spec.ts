import { minimize } from '../../src';
import { workspace } from '../support/cli';

const variables = [{ name: 'heat', min: 0, max: 10, start: 9 }];

test('ask and tell give the run that the library gives, and computable constraints are computed', async () => {
  const space = workspace({
    'p.json': JSON.stringify({
      variables,
      constraints: [{ name: 'safe', max: 6 }],
      programs: [{ command: ['echo', '{heat}'], outputs: ['safe'] }],
      options: { maxEvaluations: 4 },
    }),
  });
  const objective = ([heat]: readonly number[]) => -heat * heat;
  expect(await space.evop('run', 'p.json')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('add --out DIR'),
  });
  expect((await space.evop('run', 'p.json', '--out', 'r')).stdout).toMatch(
    /measure objective at\n +heat +[\d.]+\nThen record it with: evop tell r \d+ VALUE/,
  );
  let told = await space.json('ask', 'r');
  while (told.pending) {
    const [{ id, x }] = told.pending;
    told = await space.json('tell', 'r', String(id), objective(x).toExponential().toUpperCase());
  }
  expect(told).toEqual(
    minimize(
      { variables, objective, constraints: [{ name: 'safe', max: 6, value: ([heat]) => heat }] },
      { maxEvaluations: 4 },
    ),
  );
});

test('a wrong id or value changes nothing, and --failed records a failure', async () => {
  const space = workspace({ 'p.mjs': `export default ${JSON.stringify({ variables })};` });
  await space.evop('run', 'p.mjs', '--out', 'r');
  const files = () => ['journal.jsonl', 'checkpoint.json'].map((name) => space.read(`r/${name}`));
  const before = files();
  for (const [words, ...args] of [
    ['Waiting: 1', '2', '5'],
    ['could be 3.500 or 3500', '1', '3,500'],
    ['use --failed', '1', 'NaN'],
    ['you gave 0', '1'],
    ['one or the other', '1', '3', '--failed'],
  ]) {
    expect(await space.evop('tell', 'r', ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(words),
    });
  }
  expect(files()).toEqual(before);
  expect(await space.json('tell', 'r', '1', '--failed', 'it cracked')).toMatchObject({
    firstFailure: { message: 'it cracked' },
    pending: [{ id: 2 }],
  });
});

test('a rig that gives the objective and a constraint at once takes them by name', async () => {
  const space = workspace({
    'p.json': JSON.stringify({
      variables,
      constraints: [{ name: 'noise', max: 6 }],
      combined: true,
    }),
  });
  expect((await space.json('run', 'p.json', '--out', 'r')).pending[0].measure).toEqual([
    'objective',
    'noise',
  ]);
  expect(await space.json('tell', 'r', '1', 'noise=2', 'objective=40')).toMatchObject({
    f: 40,
    constraints: [{ value: 2 }],
  });
});

test("a module's function rules a point out once, before a person measures the rest", async () => {
  const space = workspace({
    'p.cjs': `module.exports = {
      variables: ${JSON.stringify(variables)},
      combined: true,
      constraints: [
        { name: 'safe', max: 8, value: ([heat]) => (require('fs').appendFileSync('runs.log', heat + '\\n'), heat) },
        { name: 'noise', max: 3 },
      ],
    };`,
  });
  const { pending, counters } = await space.json('run', 'p.cjs', '--out', 'r');
  expect(counters.failures).toBe(0);
  expect(await space.json('tell', 'r', String(pending[0].id), '41.5', '2')).toMatchObject({
    f: 41.5,
    constraints: [{ value: pending[0].x[0] }, { value: 2 }],
  });
  expect(space.lines('runs.log')).toEqual([...new Set(space.lines('runs.log'))]);
});
