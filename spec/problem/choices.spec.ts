import { readFileSync } from 'node:fs';
import {
  init,
  minimize,
  minimizeAsync,
  openStudy,
  type AnyVariable,
  type DeclaredVariable,
  type Label,
  type Trial,
  type Values,
} from '../../src';
import { workspace } from '../support/cli';

const cooler = {
  name: 'cooler',
  type: 'categorical',
  values: ['fins', 'fan', 'pump'],
  properties: { price: [9, 4, 12], kind: ['air', 'air', 'water'] },
} as const;
const rpm = { name: 'rpm', min: 500, max: 3000, when: { cooler: ['fan'] } } as const;
const wall = { name: 'wall', min: 0, max: 4 } as const;

async function trialsOf(study: { trials(): AsyncIterable<Trial> }) {
  const trials: Trial[] = [];
  for await (const trial of study.trials()) trials.push(trial);
  return trials;
}

describe('a setting that does not apply', () => {
  test.each([1, 2, 3])('is null by name, and is never searched, on seed %d', (seed) => {
    const designs: string[] = [];
    const found = minimize(
      {
        variables: [rpm, cooler, wall],
        objective(x, { values }) {
          designs.push(JSON.stringify(values));
          const speed: number | null = values.rpm;
          expect(speed).toBe(values.cooler === 'fan' ? x[0] : null);
          const running = speed === null ? 0 : 6000 / speed + speed / 1500;
          return values['cooler.price'] + running + (values.wall - 1) ** 2;
        },
      },
      { seed, maxEvaluations: 90 },
    );
    expect([found.values?.cooler, found.counters.failures]).toEqual(['fan', 0]);
    expect(found.f).toBeCloseTo(8, 4);
    expect(new Set(designs).size).toBe(designs.length);
  });

  test('leaves a nested space with only its distinct designs to try', async () => {
    const found = await minimizeAsync(
      {
        variables: [
          cooler,
          { name: 'blade', type: 'categorical', values: [3, 5], when: { cooler: 'fan' } },
          { name: 'pitch', type: 'integer', min: 1, max: 4, when: { blade: [5] } },
        ],
        objective: async (_, { values }) => values['cooler.price'] + 10 * +(values.blade !== null),
      },
      { maxEvaluations: 50, batch: 3 },
    );
    expect([found.status, found.counters.objective]).toEqual(['exhausted', 7]);
    expect(found.values).toEqual({ cooler: 'fins', blade: null, pitch: null });
  });

  test('is not held to moving bounds', () => {
    const found = minimize(
      {
        variables: [cooler, rpm],
        bounds: () => ({ min: [0, 500], max: [2, 600] }),
        objective: (x) => x[0],
      },
      { maxEvaluations: 12 },
    );
    expect([found.x, found.bounds[1].active]).toEqual([[0, 1750], null]);
  });

  test('need not be told to a study, and stays one trial through a revision', async () => {
    const study = await openStudy({ problem: { variables: [{ ...cooler, start: 'fins' }, rpm] } });
    await study.add([{ values: { cooler: 'pump' }, results: { objective: 3 } }]);
    const [open] = await study.ask();
    const same = { values: { cooler: 'fins', rpm: 700 }, results: { objective: 4 } };
    expect((await study.add([same])).ids).toEqual([open.id]);
    await expect(
      study.add([{ values: { cooler: 'fan', rpm: null }, results: { objective: 1 } }]),
    ).rejects.toThrow('rpm: is missing. It applies when cooler is fan.');
    await study.revise({ variables: [cooler, { ...rpm, max: 1000 }] });
    for (let turn = 0; turn < 8; turn++)
      for (const { id } of await study.ask()) await study.tell(id, { objective: 5 + id });
    const pumps = (await trialsOf(study)).filter(({ values }) => values.cooler === 'pump');
    expect(pumps).toMatchObject([{ status: 'feasible', values: { cooler: 'pump', rpm: null } }]);
    expect((await study.result()).values).toEqual({ cooler: 'pump', rpm: null });
  });

  test('must be given when a trial was done at a label where it applies', async () => {
    const study = await openStudy({ problem: { variables: [{ ...cooler, start: 'fins' }, rpm] } });
    const [{ id, values }] = await study.ask();
    expect(values).toEqual({ cooler: 'fins', rpm: null });
    const tell = (at: Trial['values']) => study.tell(id, { objective: 1 }, { at });
    await expect(tell({ cooler: 'fan' })).rejects.toThrow('rpm: is missing');
    await tell({ cooler: 'fan', rpm: 900 });
    expect((await study.result()).values).toEqual({ cooler: 'fan', rpm: 900 });
  });
});

test('a revision may add a label, but not give recorded trials another meaning', async () => {
  const study = await openStudy({ problem: { variables: [cooler, rpm] } });
  const revise = (values: string[], price: number[], labels: string[]) =>
    study.revise({
      variables: [
        { ...cooler, values, properties: { price } },
        { ...rpm, when: { cooler: labels } },
      ],
    });
  await expect(revise(['fan', 'fins'], [4, 8], ['fan'])).rejects.toThrow(
    'cooler.price of "fins" was 9, and is now 8',
  );
  await expect(revise(['fan', 'fins'], [4, 9], ['fan', 'fins'])).rejects.toThrow(
    'trials where cooler is "fins" have no "rpm"',
  );
  await revise(['blower', 'fan', 'fins'], [6, 4, 9], ['fan', 'blower']);
  await study.add([{ values: { cooler: 'blower', rpm: 800 }, results: { objective: 1 } }]);
  expect((await study.result()).values).toEqual({ cooler: 'blower', rpm: 800 });
});

const category = (name: string, when: object) => ({
  name,
  type: 'categorical',
  values: [1, 2],
  when,
});
test.each<[string, object[], object?]>([
  ['"a" needs "b" needs "a"', [category('a', { b: 1 }), category('b', { a: 1 })]],
  ['"a" needs "a"', [category('a', { a: 1 })]],
  ['Did you mean "cooler"', [cooler, { ...rpm, when: { coler: ['fan'] } }]],
  ['"fann" is not a value of "cooler"', [cooler, { ...rpm, when: { cooler: ['fann'] } }]],
  ['would never apply', [cooler, { ...rpm, when: { cooler: [] } }]],
  ['must give a category and its labels', [cooler, { ...rpm, when: 'fan' }]],
  ['"wall" has no labels', [wall, { ...rpm, when: { wall: [1] } }]],
  [
    'can never hold',
    [cooler, category('a', { cooler: 'fan' }), category('b', { a: 1, cooler: 'fins' })],
  ],
  ['does not always apply', [cooler, rpm], { linear: [{ coefficients: { rpm: 1 }, max: 900 }] }],
  ['must list 3 values', [{ ...cooler, properties: { price: [1, 2] } }]],
  ['price[1]', [{ ...cooler, properties: { price: [1, NaN, 2] } }]],
  ['belong to labels', [{ ...wall, properties: { price: [1] } }]],
  ['"cooler.price" is used twice', [cooler, { ...wall, name: 'cooler.price' }]],
  ['needs a start', [{ type: 'integer', min: 1 }]],
  ['needs a start', [{ min: 1, scale: 'log' }]],
  ['needs both min and max', [{ type: 'integer', min: 1, start: 3, step: 2 }]],
])('a bad combination is refused: %s', (...[message, variables, rest]) => {
  expect(() => init({ variables, ...rest } as never)).toThrow(message);
});

describe.each([1, 2, 3])('an open side, on seed %d,', (seed) => {
  test.each([{}, { scale: 'log' }] as const)('of an integer %j', (scale) => {
    const found = minimize(
      {
        variables: [{ name: 'n', type: 'integer', min: 1, start: 10, ...scale }],
        objective: ([n]) => 90000 / n + n,
      },
      { seed },
    );
    const n: number = found.values!.n;
    expect([n, found.f, found.status]).toEqual([300, 600, 'converged']);
  });

  test('of a log scale reaches many decades past the start', () => {
    const found = minimize(
      {
        variables: [{ min: 1e-3, start: 1, scale: 'log' }],
        objective: ([k]) => (Math.log10(k) - 9) ** 2,
      },
      { seed, maxEvaluations: 60 },
    );
    expect(found.x![0] / 1e9).toBeCloseTo(1, 3);
  });
});

test('classic refuses an integer with an open side', () => {
  const variables: DeclaredVariable[] = [{ type: 'integer', min: 1, start: 10 }];
  expect(() => init({ variables }, { strategy: 'classic' })).toThrow(
    'an integer with an open side',
  );
});

test('the released types stay narrow', () => {
  const span = (each: AnyVariable): number => (each.type === 'integer' ? each.max - each.min : 0);
  const first = (values: Values): Label => values.a;
  expect([span({ type: 'integer', min: 1, max: 3 }), first({ a: 1 })]).toEqual([2, 1]);
});

describe('in a problem file', () => {
  const variables = `variables:
  - name: cooler
    type: categorical
    values: [fins, fan, no]
    start: fins
    properties: { price: [9, 4e0, 12], kind: [air, air, '007'] }
  - { name: rpm, min: 500, max: 1500, step: 500, unit: 1/min, when: { cooler: [fan, no] } }
`;

  test('templates, arguments, standard input and formulas get them', async () => {
    const space = workspace({
      'deck.txt': '{{rpm:6d}} {{cooler.price:5.1f}} {{cooler.kind}}',
      'sim.sh': 'echo "$(cat a.inp)|$1|$(cat)" >> "$2"; echo 1',
    });
    space.write(
      'p.yaml',
      `${variables}objective: "out + cooler.price - 20 * (cooler.kind == 'air') + (cooler == 'fins' ? 0 : rpm)"
programs:
  - command: [sh, sim.sh, '{rpm},{cooler.price}', ${JSON.stringify(space.path('seen'))}]
    templates: { a.inp: deck.txt }
    outputs: [out]
`,
    );
    const run = await space.evop('run', 'p.yaml', '--out', 'run', '--json');
    expect(JSON.parse(run.stdout)).toMatchObject({ f: -10, values: { cooler: 'fins', rpm: null } });
    const seen = readFileSync(space.path('seen'), 'utf8').split('\n');
    expect(seen.filter((line) => line.includes('fins'))).toEqual([
      '  1000   9.0 air|1000,9|{"cooler":"fins","rpm":null,"cooler.price":9,"cooler.kind":"air"}',
    ]);
    await space.evop('report', 'run', '--csv', 'all.csv');
    expect(readFileSync(space.path('all.csv'), 'utf8')).toContain(',fins,,-10,');
    for (const from of ['run', 'all.csv']) {
      const again = await space.evop('run', 'p.yaml', '--from', from, '--json');
      expect(JSON.parse(again.stdout)).toMatchObject({ f: -10, counters: { objective: 0 } });
    }
  });

  test('a person is not asked for it, and may leave it blank in a sheet', async () => {
    const space = workspace({
      'p.yaml': `${variables}objective: { name: heat }`,
      'past.csv': 'cooler,rpm,heat\nfins,-,3\nfan,1000,7\n',
      'bad.csv': 'cooler,rpm,heat\nfins,,3\nfan,,7\n',
    });
    const asked = await space.evop('run', 'p.yaml', '--out', 'run');
    expect(asked.stdout).toMatch(/cooler +fins\nThen record/);
    expect((await space.evop('add', 'run', 'bad.csv')).stderr).toMatch(/row 3.*is blank/);
    const added = await space.evop('add', 'run', 'past.csv');
    expect(added.stdout).toContain('Best so far: 3\n  at cooler fins\n');
    await space.evop('report', 'run');
    expect(readFileSync(space.path('run/report.html'), 'utf8')).toContain('does not apply');
  });
});
