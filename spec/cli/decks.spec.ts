import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { fingerprintOf, loadSource } from '../../src/node/sources/source';
import { needing, ROOT, until, workspace } from '../support/cli';
import { freePort, launchRedis } from '../support/redis';

function example(name: string) {
  const space = workspace();
  cpSync(`${ROOT}/docs/examples/${name}`, space.folder, { recursive: true });
  return space;
}

needing('ngspice')('the ngspice example', () => {
  test('finds the steepest filter, and keeps its deck', async () => {
    const space = example('ngspice');
    const { f, values, counters } = await space.json('run', 'filter.yaml', '--out', 'r');
    // By the filter's transfer function, the least is −39.40.
    expect([f, counters.failures]).toEqual([expect.closeTo(-39.4, 0), 0]);
    expect(space.read('r/kept/best/filter.cir')).toContain(`R1 in a ${values.R1}\n`);
  });
});

needing('ccx')('the CalculiX example', () => {
  test('finds the lightest beam whose peak stress holds', async () => {
    const { values, counters } = await example('calculix').json('run', 'beam.yaml');
    // The deepest section wins, and the stress limit sets its width.
    expect([values, counters.failures]).toEqual([
      { width: expect.closeTo(13.7, 1), height: expect.closeTo(80, 0) },
      0,
    ]);
  });

  test('check shows the line of an error', async () => {
    const space = example('calculix');
    const deck = space.read('beam.template');
    space.write('beam.template', deck.replace('{{width', '-{{width').replace('width:20', 'width'));
    expect((await space.evop('check', 'beam.yaml')).stdout).toContain(
      'which "failIf" lists: *ERROR in gen3delem',
    );
  });
});

test.each(['filter.yaml', 'filter.template'])('the guide shows %s as it is', (name) => {
  const read = (path: string) => readFileSync(`${ROOT}/docs/${path}`, 'utf8');
  expect(read('your-program.md')).toContain(read(`examples/ngspice/${name}`));
});

needing('gfortran')('the example of a Fortran deck', () => {
  test('finds the cheapest pipe, and shows what was recorded there', async () => {
    const space = example('fortran-deck');
    expect((await space.launch('gfortran', ['-o', 'pipe', 'pipe.f']).done).code).toBe(0);
    const { values, outputs } = await space.json('run', 'pipe.yaml', '--out', 'r');
    // Lamé's stress reaches its limit at a wall of 4.4289.
    expect([values.bore, outputs['wall in pipe.inp'], outputs.speed]).toEqual([
      140,
      expect.closeTo(4.429, 2),
      3.2481,
    ]);
    expect((await space.evop('resume', 'r')).stdout).toMatch(/speed +3\.2481\n/);
  });
});

const PROBLEM = `
variables:
  - { name: a, min: 0, max: 4, start: 3, unit: mm }
  - { name: kind, type: categorical, values: [thin, thick], start: thick }
objective: { name: cost, formula: '(size - 1)^2 + a / 100' }
constraints: [{ name: reach, formula: '2 * a', max: 7 }]
programs:
  - command: [sh, solve.sh]
    templates: { deck: deck.template }
    inputs: [mesh]
    outputs: { size: { after: SIZE } }
`;
const FILES = {
  'p.yaml': PROBLEM,
  'deck.template': 'SIZE {{a:6.3f}} {{kind}}\n',
  mesh: 'fine',
  'solve.sh': 'grep -q thin deck && echo buckled || cat deck',
};

describe('check', () => {
  test('shows the deck, the command, the time and each value, and keeps the files', async () => {
    const space = workspace(FILES);
    const { code, stdout } = await space.evop('check', 'p.yaml', '--out', 'files');
    expect(stdout.replace(space.folder, '').replace(/[\d.]+ s\b/g, 'T')).toMatchInlineSnapshot(`
     "The start point:
       a     3 mm
       kind  thick

     Deck deck:
       1 | SIZE  3.000 thick

     Command: sh /solve.sh
     Time: T

       Output  Read as  Where                            Matches  Line
       size    3        after "SIZE" in standard output  1        SIZE 3.000 thick

       Result     Value  Limits
       cost       4.03
       reach      6      ≤ 7     holds
       a in deck  3              recorded

     The point is feasible. It took T.
     Its files are in files.
     "
    `);
    expect([code, space.read('files/deck')]).toEqual([0, 'SIZE  3.000 thick\n']);
    expect((await space.evop('check', 'p.yaml', '--out', 'files')).stderr).toContain(
      'is already there',
    );
  });

  test('fails with the point, and takes only points that a run might', async () => {
    const space = workspace(FILES);
    const at = (setting: string) => space.evop('check', 'p.yaml', '--at', setting);
    expect(await at('kind=thin')).toMatchObject({
      code: 2,
      stdout: expect.stringContaining('"SIZE" is not there. Standard output ends: buckled'),
    });
    expect((await at('a=5')).stderr).toContain('"a" cannot be 5');
    expect((await at('a=4')).stdout).not.toContain('Command');
  });

  test('finds a solver that misreads a value with all its digits', async () => {
    const files = (placeholder: string) => ({
      'p.yaml': `variables: [{ name: rho, min: 1e-10, max: 9e-9, start: 7e-10 }]
programs: [{ command: [cut, -c, 1-20, deck], templates: { deck: t }, outputs: [objective] }]`,
      t: `${placeholder}\n`,
    });
    expect(await workspace(files('{{rho}}')).evop('check', 'p.yaml')).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(/With rho = 7\.\d{15,}e-10, [^]*\{\{rho:16\}\}/),
    });
    expect((await workspace(files('{{rho:20}}')).evop('check', 'p.yaml')).code).toBe(0);
  });

  test('points out a variable that no deck has', async () => {
    const { stderr } = await workspace({ ...FILES, 'deck.template': 'SIZE {{a}}' }).evop(
      'check',
      'p.yaml',
    );
    expect(stderr).toBe(
      '"kind" stands in no template, argument or formula. Is a {{kind}} missing?\n',
    );
  });

  test('calls no objective outside the moving bounds', async () => {
    const space = workspace({
      'm.mjs': `export default { variables: [{ name: 'a', min: 0, max: 4, start: 3 }], bounds: () => ({ min: [0], max: [2] }), objective: () => 1 };`,
    });
    const { constraints, objectives } = await space.json('check', 'm.mjs');
    expect([constraints, objectives]).toEqual([
      [expect.objectContaining({ max: 2, holds: false })],
      {},
    ]);
  });

  test('goes past a start that a formula rules out', async () => {
    const space = workspace({
      ...FILES,
      'p.yaml': PROBLEM.replace('max: 7', 'max: 2').replace('thin', 'slim'),
    });
    const { values, programs } = await space.json('check', 'p.yaml');
    expect([values.a <= 1, programs.length]).toEqual([true, 1]);
  });
});

test('the folders of the best and of failed points are kept, across a resume', async () => {
  const space = workspace({ ...FILES, 'p.yaml': `${PROBLEM}keep: [best, failed]` });
  await space.json('run', 'p.yaml', '--out', 'r', '--max-evaluations', '2');
  const { x, f, counters, firstFailure } = await space.json(
    'resume',
    'r',
    '--max-evaluations',
    '10',
  );
  expect(JSON.parse(space.read('r/kept/best/evop-point.json')).x).toEqual(x);
  expect(space.read('r/kept/best/deck')).toBe(`SIZE  ${x[0].toFixed(3)} thick\n`);
  expect(space.read(`r/kept/failed-${firstFailure.id}/evop-stdout.txt`)).toBe('buckled\n');
  expect(readdirSync(space.path('r/kept'))).toHaveLength(1 + counters.failures);
  expect((await space.json('check', 'r')).objectives.objective).toBe(f);
});

test('with several objectives, the kept folders are those of the front', async () => {
  const space = workspace({
    'p.yaml': `variables: [{ name: a, min: 0, max: 4 }]
objectives: [{ name: size }, { name: gap, formula: '(size - 2)^2' }]
programs: [{ command: [echo, '{a}'], outputs: [size] }]
keep: best`,
  });
  const { x, front } = await space.json(
    'run',
    'p.yaml',
    '--out',
    'r',
    '--max-evaluations',
    '12',
    '--batch',
    '3',
  );
  const kept = readdirSync(space.path('r/kept')).map((name) =>
    space.read(`r/kept/${name}/input.txt`),
  );
  expect(kept.sort()).toEqual([{ x }, ...front].map((point) => `${point.x}\n`).sort());
});

test.each([
  ['deck.template', 'SIZE {{a}}', 'deck.template'],
  ['mesh', 'coarse', 'mesh'],
  ['p.yaml', PROBLEM.replace('after: SIZE', 'after: IZE'), 'programs[0]'],
  ['p.yaml', PROBLEM.replace('2 * a', '3 * a'), 'the formula for reach'],
])('a changed %s is changed code', async (file, content, part) => {
  const space = workspace(FILES);
  const fingerprint = async () => fingerprintOf(await loadSource(space.path('p.yaml')));
  const before = await fingerprint();
  space.write(file, content);
  const after = await fingerprint();
  expect(Object.keys(after).filter((name) => after[name] !== before[name])).toEqual([part]);
});

test('a file of release 1.0.0 has the fingerprint that its stored runs hold', async () => {
  const space = workspace({
    'f.sh': '#!/bin/sh\r\n# größe\necho "$1"\n',
    'p.yaml': `variables: [{ name: a, min: 1, max: 2 }]
constraints: [{ name: c, equals: 1.5 }]
programs:
  - { command: [sh, f.sh, '{a}', 1.50], outputs: [objective], timeout: 9 }
  - { command: [echo, '{a}'], outputs: [c] }`,
  });
  expect(fingerprintOf(await loadSource(space.path('p.yaml')))).toEqual({
    'programs[0]': '0c9a37e6b4bcfb38',
    'programs[1]': 'be433dbd4e67d163',
    'f.sh': 'f1fa4eb7aa828133',
  });
});

test('by hand, a point that a formula rules out is infeasible, and nobody is asked', async () => {
  const space = workspace({
    'p.yaml': `variables: [{ name: a, min: 0, max: 10, start: 9 }]
objective: 'waste + a'
constraints: [{ name: safe, formula: 'a^2', max: 4 }, { name: waste, max: 50 }]
options: { maxEvaluations: 1 }`,
  });
  const [{ id, x, measure }] = (await space.json('run', 'p.yaml', '--out', 'r')).pending;
  expect([x[0] <= 2, measure]).toEqual([true, ['waste']]);
  const { f, counters } = await space.json('tell', 'r', String(id), '7');
  expect([f, counters.failures]).toEqual([7 + x[0], 0]);
  expect((await space.evop('report', 'r', '--csv', '-')).stdout).toContain(
    '\n1,,0,infeasible,9,,81,,,1\n',
  );
});

test('threads serve a module with categories, residuals and one function for everything', async () => {
  const space = workspace({
    'm.mjs': `export default {
      variables: [{ name: 's', type: 'categorical', values: ['A', 'B'] }, { name: 'a', min: 1, max: 100, scale: 'log' }],
      constraints: [{ max: 50 }],
      residuals: true,
      evaluate: (_, { values: { s, a } }) => ({ residuals: [a - 7, s === 'B' ? 0 : 9], constraints: [a] }),
    };`,
  });
  const run = ['run', 'm.mjs', '--batch', '2', '--max-evaluations', '20'];
  const threaded = await space.json(...run, '--jobs', '2');
  expect([threaded.values.s, threaded]).toEqual(['B', await space.json(...run)]);
});

needing('redis-server')('through a queue', () => {
  test('a noisy fit is measured afresh, with labels, formulas and recorded outputs', async () => {
    const space = workspace({ 'deck.template': 'SIZE {{a:4.1f}} {{kind}}\n' });
    space.write(
      'p.yaml',
      `variables: [{ name: a, min: 1, max: 1.1 }, { name: kind, type: categorical, values: [thin, thick] }]
residuals: ['size - 1', "kind == 'thin' ? 1 : 0"]
programs: [{ command: [sh, -c, 'tee -a ${space.path('runs')} < deck'], templates: { deck: deck.template }, outputs: { size: { after: SIZE } } }]
options: { noise: true, maxEvaluations: 8 }`,
    );
    const port = await freePort();
    await launchRedis(space, port);
    const redis = ['--redis', `redis://127.0.0.1:${port}`];
    const worker = space.start('worker', 'p.yaml', ...redis);
    await until(() => worker.output.stderr.includes('Serving'));
    const { values, outputs } = await space.json('run', 'p.yaml', ...redis);
    // There are only four decks.
    expect([values.kind, outputs.size, space.lines('runs').length]).toEqual(['thick', 1, 8]);
  });
});
