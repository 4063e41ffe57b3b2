// Whole problem files, run in this process with small shell programs.
import { init, minimizeAsync, type Request } from '../../src';
import { programEvaluator, readProblemFile } from '../../src/node';
import { workspace } from '../support/cli';
import { errorFrom } from '../support/loop';

function opened(problem: string, files: Record<string, string | Buffer> = {}) {
  const space = workspace({ 'p.yaml': problem, ...files });
  space.write('p.yaml', problem.replaceAll('HERE', space.folder));
  const file = readProblemFile(space.path('p.yaml'));
  const evaluator = programEvaluator(file);
  const { signal } = new AbortController();
  const kind = init(file.spec).requests[0].kind;
  return {
    space,
    file,
    at: (...x: number[]) => evaluator.evaluate({ id: 1, kind, x } as Request, { signal }),
    run: (options = {}) => minimizeAsync(file.spec, { ...file.options, ...options, evaluator }),
  };
}

const AB = 'variables: [{ name: a, min: 0, max: 4 }, { name: b, min: 0, max: 4 }]\n';
const PIPE = `
variables:
  - { name: wall, min: 0.5, max: 40, scale: log, unit: mm }
  - { name: bore, min: 20, max: 400, step: 5, unit: mm }
objective: { formula: 'mass + 0.2 * bore' }
constraints:
  - { name: slenderness, formula: 'bore / wall', max: 60 }
  - { name: stress, max: 180 }
programs:
  - command: [sh, solver.sh, HERE/runs.log]
    templates: { pipe.inp: pipe.template }
    inputs: [data]
    outputs:
      mass: { after: 'Total mass' }
      stress: { file: pipe.out, pattern: 'MISES\\s+(\\S+)' }
`;
const PIPE_FILES = {
  'pipe.template': '{{wall:6.2f}} {{bore}}\n',
  'data/density': '3\n',
  'solver.sh': `cat pipe.inp >> "$1"; read density < data/density; echo spoilt > data/density
    awk -v d=$density '{ print "Total mass", d * $1 * $2; print "MISES", 2000 / $1 + 9000 / $2 > "pipe.out" }' pipe.inp`,
};

test('a deck is written beside copies of the inputs, and what it really got is recorded', async () => {
  const { at, space } = opened(PIPE, PIPE_FILES);
  expect(await at(19.996, 100)).toEqual({
    id: 1,
    values: [100 / 19.996, 190].map((value) => expect.closeTo(value, 2)),
    objective: 6020,
    outputs: { mass: 6000, 'wall in pipe.inp': 20 },
  });
  await at(20.001, 100);
  expect([space.read('runs.log'), space.read('data/density')]).toEqual([' 20.00 100\n', '3\n']);
});

test('no program runs where a formula of variables is broken, and such a point spends no budget', async () => {
  const thin = PIPE.replace('max: 60', 'max: 3').replace('scale: log', 'start: 1');
  const { run, space } = opened(thin, { ...PIPE_FILES, 'pipe.template': '{{wall}} {{bore}}\n' });
  const { counters, points, x } = await run({ maxEvaluations: 12 });
  const ratios = space
    .lines('runs.log')
    .map((line) => line.split(' ').map(Number))
    .map(([wall, bore]) => bore / wall);
  expect(Math.max(...ratios)).toBeLessThanOrEqual(3);
  expect([ratios.length, counters.objective, counters.failures]).toEqual([12, 12, 0]);
  expect([points > 12, x === null]).toEqual([true, false]);
});

test.each([{ noise: true }, { strategy: 'classic' }])(
  'a run with %j ends although its formula rules out every point',
  async (options) => {
    const { run, space } = opened(
      PIPE.replace('max: 60', 'max: 0').replace(/, (scale: log|step: 5)/g, ''),
      PIPE_FILES,
    );
    const { x, counters } = await run({ maxEvaluations: 5, ...options });
    expect([x, counters.objective, space.read('runs.log')]).toEqual([null, 0, '']);
  },
);

test('a missing output fails its point, with what was looked for and the end of the log', async () => {
  const { at } = opened(PIPE, { ...PIPE_FILES, 'solver.sh': 'echo Mesh is degenerate' });
  expect(await at(20, 100)).toMatchObject({
    error:
      'sh solver.sh gave no mass: "Total mass" is not there. It did not write pipe.out. Standard output ends: Mesh is degenerate',
  });
});

test('a file that the command names, but that was not brought along, is pointed out', async () => {
  const { at } = opened(
    `${AB}programs: [{ command: [cat, table], templates: { deck: t }, outputs: [objective] }]`,
    { t: '{{a}}', table: '1' },
  );
  expect(await at(1, 1)).toMatchObject({
    error: expect.stringContaining('If it reads table, list that under "inputs"'),
  });
});

test("a file that was there before the run does not pass for the run's output", async () => {
  const { at } = opened(
    `variables: [{ name: a, min: 0, max: 2 }]
programs: [{ command: [sh, -c, '[ $0 = 2 ] || echo $0 > f.out', '{a}'], outputs: { objective: { file: f.out } } }]`,
  );
  expect(await at(1)).toEqual({ id: 1, value: 1 });
  expect(await at(2)).toMatchObject({ error: expect.stringContaining('did not write f.out') });
});

test('a category is its label in arguments, the input file, standard input, decks and formulas', async () => {
  const { at, space } = opened(
    `variables:
  - { name: grade, type: categorical, values: [no, 007, 1.10, S355 J2] }
objective: "cost + (grade == 'S355 J2' ? 10 : 0)"
programs:
  - command: [sh, -c, '(echo "$0"; cat "$1" - deck) >> HERE/seen; echo 1', '{grade}', '{input}']
    templates: { deck: t }
    outputs: [cost]`,
    { t: '{{grade}}\n' },
  );
  expect([await at(3), await at(1)]).toMatchObject([{ value: 11 }, { value: 1 }]);
  expect(space.lines('seen')).toEqual([
    ...['S355 J2', '"S355 J2"', '{"grade":"S355 J2"}', 'S355 J2'],
    ...['007', '007', '{"grade":"007"}', '007'],
  ]);
});

test.each([
  "residuals: ['a - 1', 'a + b - 3']",
  `programs: [{ command: [awk, 'BEGIN { OFMT = "%.17g"; print "R:", {a} - 1, {a} + {b} - 3 }'], outputs: { residuals: { after: 'R:' } } }]`,
])('residuals are fitted: %s', async (rest) => {
  const { x } = await opened(AB + rest).run({ maxEvaluations: 12 });
  expect(x).toEqual([expect.closeTo(1, 4), expect.closeTo(2, 4)]);
});

test('objectives come from outputs and formulas, each with its sense', async () => {
  const { front } = await opened(`${AB}
objectives: [{ name: size, sense: maximise }, { name: cost, formula: 'size^2 + b' }]
programs: [{ command: [echo, '{a}'], outputs: [size] }]`).run({ maxEvaluations: 10 });
  expect(front!.length).toBeGreaterThan(2);
  for (const { x, objectives } of front!) expect(objectives).toEqual([x[0], x[0] ** 2 + x[1]]);
});

test('linear limits hold, by name', async () => {
  const { x } = await opened(`${AB}objective: '(a - 3)^2 + (b - 2)^2'
linear: [{ coefficients: { a: 1, b: 1 }, equals: 1e0 }]`).run({ maxEvaluations: 30 });
  expect(x).toEqual([expect.closeTo(1, 3), expect.closeTo(0, 3)]);
});

test('with noise, a program runs each time that its point is asked for', async () => {
  const { run, space } = opened(`variables: [{ name: a, type: integer, min: 0, max: 2 }]
programs: [{ command: [sh, -c, 'echo $0 >> runs; echo $(($0 + $(wc -l < runs) % 3))', '{a}'], outputs: [objective] }]`);
  const { counters } = await run({ noise: true, maxEvaluations: 8 });
  expect([counters.objective, space.lines('runs').length]).toEqual([8, 8]);
});

test.each<[string, Buffer, Buffer]>([
  ['a byte-order mark', Buffer.from('\ufeff°C {{a}}\r\n'), Buffer.from('°C 1\r\n')],
  ['UTF-16', Buffer.from('\ufeff°C {{a}}\n', 'utf16le'), Buffer.from('°C 1\n')],
  ['a code page', Buffer.from('°C {{a}}\n', 'latin1'), Buffer.from('°C 1\n', 'latin1')],
])('a template with %s gives the bytes that a solver reads', async (_, t, expected) => {
  const { at } = opened(
    `${AB}programs: [{ command: [sh, -c, 'cmp deck expected && echo 0'], templates: { deck: t }, inputs: expected, outputs: [objective] }]`,
    { t, expected },
  );
  expect(await at(1, 1)).toEqual({ id: 1, value: 0 });
});

test.each([
  ["'mass + 0.2", "'mas + 0.2", 5, 'Did you mean "mass"?'],
  ["'bore / wall'", "'bore / slenderness'", 7, 'Break the circle'],
  ["formula: 'bore", "fromula: 'bore", 7, 'Did you mean "formula"?'],
  ['stress: { file', 'stres: { file', 15, 'Did you mean "stress"?'],
  ['after:', 'afer:', 14, 'Did you mean "after"?'],
  ['(\\S+)', '(\\S+', 15, 'is no regular expression'],
  ['pipe.inp: pipe', '../pipe.inp: pipe', 11, 'cannot be written in the scratch folder'],
  ['[data]', '[.]', 12, 'would bring run folders along'],
  ['step: 5', 'step: -5', 4, 'above 0'],
  ['programs:', 'noise: true\nprograms:', 9, 'Move it under options'],
  ['programs:', 'keep: winner\nprograms:', 9, '"best", "failed" or "all"'],
])('%s written as %s is refused at line %d: %s', (right, wrong, line, words) => {
  expect(errorFrom(() => opened(PIPE.replace(right, wrong), PIPE_FILES))).toMatchObject({
    field: expect.stringMatching(new RegExp(`p.yaml:${line}$`)),
    message: expect.stringContaining(words),
  });
});

test.each(['pipe.template', 'data/density'] as const)(
  'a missing %s stops the run before it begins',
  (name) => {
    const files = Object.fromEntries(Object.entries(PIPE_FILES).filter(([path]) => path !== name));
    expect(errorFrom(() => opened(PIPE, files)).field).toContain(name.split('/')[0]);
  },
);

test.each([
  ['', 'is empty'],
  [Buffer.from('°C {{a}}', 'latin1'), 'cannot hold the label "Öl"'],
])('the template %j is refused: %s', (t, words) => {
  const problem = `variables: [{ name: a, type: categorical, values: [Öl, Gas] }]
programs: [{ command: [cat, deck], templates: { deck: t }, outputs: [objective] }]`;
  expect(errorFrom(() => opened(problem, { t })).message).toContain(words);
});

test.each([
  ['variables: [{ name: a, min: 99.5-100, max: 200 }]', 'not "99.5-100"'],
  ['variables: [{ name: a, type: discrete, values: [1, 99.5-100] }]', 'not "99.5-100"'],
  [`${AB}objective:\n  formula: !a + 2`, 'p.yaml:3: "!a" is read as a YAML tag'],
])('%j is not taken for something else', (text, words) => {
  expect(() => opened(text)).toThrow(words);
});

test('in JSON, a name that is null is left out', () => {
  const path = workspace({ 'p.json': '{"variables": [{"name": null, "min": 0, "max": 1}]}' }).path(
    'p.json',
  );
  expect(readProblemFile(path).spec.variables[0].name).toBe('x1');
});
