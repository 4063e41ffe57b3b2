import { cpSync, existsSync } from 'node:fs';
import { CLI, isRunning, needing, ROOT, until, workspace } from '../support/cli';

const VARIABLES = [
  { name: 'a', min: -2, max: 3, start: 1 / 3 },
  { name: 'b', min: -2, max: 3, start: 2 },
];
const file = (programs: object[], rest = {}) =>
  JSON.stringify({ variables: VARIABLES, programs, options: { maxEvaluations: 30 }, ...rest });
const awk = (formula: string) =>
  `awk -v a="$1" -v b="$2" 'BEGIN { OFMT = "%.17g"; print ${formula} }'`;
const BOWL = awk('(a - 1)^2 + (b - 1)^2');

function objectiveScript(body: string, program = {}) {
  return workspace({
    'f.sh': `#!/bin/sh\n${body}\n`,
    'p.json': file([{ command: ['./f.sh', '{a}', '{b}'], outputs: ['objective'], ...program }]),
  });
}

test('a point arrives as arguments, as a file and as JSON, at full precision, with no shell between', async () => {
  const space = workspace({
    'in/f.sh': '#!/bin/sh\n{ echo "$1|$3"; cat "$2" -; } > seen.txt\necho 1',
    'in/p.json': file([
      { command: ['./f.sh', '--a={a}', '{input}', '$HOME; `id` *'], outputs: ['objective'] },
    ]),
  });
  await space.json('run', 'in/p.json', '--max-evaluations', '1');
  expect(space.lines('in/seen.txt')).toEqual([
    '--a=0.3333333333333333|$HOME; `id` *',
    '0.3333333333333333 2',
    '{"a":0.3333333333333333,"b":2}',
  ]);
});

test.each(['adaptive', 'classic'])(
  'with %s, each program runs once a point, across a resume, and the objective only where feasible',
  async (strategy) => {
    const space = workspace({
      'sum.sh': `#!/bin/sh\necho "$1 $2" >> sum.log\n${awk('a + b')}`,
      'f.sh': `#!/bin/sh\necho "$1 $2" >> f.log\n${BOWL}`,
      'p.json': file(
        [
          { command: ['./sum.sh', '{a}', '{b}'], outputs: ['sum'] },
          { command: ['./f.sh', '{a}', '{b}'], outputs: ['objective'] },
        ],
        {
          constraints: [{ name: 'sum', min: 3 }],
          variables: ['a', 'b'].map((name) => ({
            name,
            type: 'integer',
            min: -3,
            max: 4,
            start: 4,
          })),
        },
      ),
    });
    await space.json(
      'run',
      'p.json',
      '--strategy',
      strategy,
      '--out',
      'r',
      '--max-evaluations',
      '12',
    );
    expect((await space.json('resume', 'r', '--max-evaluations', '60')).f).toBe(1);
    for (const log of ['sum.log', 'f.log'])
      expect(new Set(space.lines(log)).size).toBe(space.lines(log).length);
    expect(
      space
        .lines('f.log')
        .filter((line) => Number(line.split(' ')[0]) + Number(line.split(' ')[1]) < 3),
    ).toEqual([]);
  },
);

test('one program that gives everything costs a run a point, and says so', async () => {
  const space = workspace({
    'f.sh': `#!/bin/sh\necho "$1 $2" >> f.log\n${awk('a + b, (a - 1)^2 + (b - 1)^2')}`,
    'p.json': file([{ command: ['./f.sh', '{a}', '{b}'], outputs: ['sum', 'objective'] }], {
      constraints: [{ name: 'sum', min: 3 }],
      options: { maxPoints: 25 },
    }),
  });
  const { stdout, stderr } = await space.evop('run', 'p.json', '--json');
  expect(stderr).toContain('every point costs a run');
  expect(JSON.parse(stdout).f).toBeCloseTo(0.5, 4);
  expect(space.lines('f.log')).toHaveLength(25);
});

test.each([
  [
    'echo 0; seq 5000 >&2; echo diverged >&2; exit 3',
    /exited with code 3\. Standard error: [\d\n]{1900,2000}diverged$/,
  ],
  ['echo NaN; echo singular >&2; exit', /gave NaN for objective\. Standard error: singular/],
  ['echo done; exit', /"done" on the last line is not a number/],
  ['kill -SEGV $$', /was killed by SIGSEGV/],
])(
  'a first point where the program does %s fails, and the run goes on',
  async (failure, message) => {
    const found = await objectiveScript(
      `if [ "$2" = 2 -a ! -e once ]; then touch once; ${failure}; fi\n${BOWL}`,
    ).json('run', 'p.json');
    expect(found.firstFailure.message).toMatch(message);
    expect([found.counters.failures, found.f < 1e-4]).toEqual([1, true]);
  },
);

const LEAVES_A_CHILD = 'sleep 100 & echo $! > child.pid; wait';

test('a time-out ends the whole process group', async () => {
  const space = objectiveScript(LEAVES_A_CHILD, { timeout: 0.5 });
  expect(
    (await space.json('run', 'p.json', '--max-evaluations', '1')).firstFailure.message,
  ).toContain('timed out after 0.5 s');
  await until(() => !isRunning(space.lines('child.pid')[0]));
});

test('Ctrl-C ends the program too, and records no failure', async () => {
  const space = objectiveScript(`echo "$EVOP_SCRATCH" > scratch.txt; ${LEAVES_A_CHILD}`);
  const { child, done } = space.start('run', 'p.json', '--json');
  await until(() => space.lines('child.pid').length > 0);
  child.kill('SIGINT');
  expect(JSON.parse((await done).stdout)).toMatchObject({
    status: 'aborted',
    counters: { failures: 0 },
  });
  expect(existsSync(space.lines('scratch.txt')[0])).toBe(false);
  await until(() => !isRunning(space.lines('child.pid')[0]));
});

test('endless output does not exhaust memory', async () => {
  const space = objectiveScript(
    'head -c 150000000 /dev/zero; yes | head -c 50000000; head -c 100000000 /dev/zero >&2; echo 7',
  );
  const { stdout } = await space.launch(process.execPath, [
    '--max-old-space-size=64',
    CLI,
    'run',
    'p.json',
    '--max-evaluations',
    '1',
    '--json',
  ]).done;
  expect(JSON.parse(stdout).f).toBe(7);
});

test.each([
  [['./absent'], './absent: the program was not found'],
  [['no-such-solver'], 'no-such-solver: the program was not found'],
  [['./p.json'], 'is not executable'],
  [['sh', 'absent.sh'], 'absent.sh: was not found'],
])('the missing program %j stops the run at once', async (command, words) => {
  const space = workspace({ 'p.json': file([{ command, outputs: ['objective'] }]) });
  expect(await space.evop('run', 'p.json', '--out', 'r')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(words),
  });
  expect(existsSync(space.path('r'))).toBe(false);
});

test('--jobs runs programs side by side, each with its own scratch files, to the same result', async () => {
  const space = objectiveScript(
    `echo start >> order.log; echo "$1" > "$EVOP_SCRATCH/a"; sleep 0.05; set -- "$(cat "$EVOP_SCRATCH/a")" "$2"; echo end >> order.log\n${BOWL}`,
  );
  const together = await space.json('run', 'p.json', '--batch', '4', '--jobs', '4');
  expect(space.read('order.log')).toContain('start\nstart\n');
  expect(await space.json('run', 'p.json', '--batch', '4')).toEqual(together);
});

function example(name: string) {
  const space = workspace();
  cpSync(`${ROOT}/docs/examples/${name}`, space.folder, { recursive: true });
  return space;
}

needing('python3')('the Python example', () => {
  test('finds the cheapest tank', async () => {
    expect(
      (await example('python').json('run', 'tank.yaml', '--max-evaluations', '12')).f,
    ).toBeCloseTo(20718.9, 0);
  });
});

needing('gfortran')('the Fortran example', () => {
  test("keeps the original's subroutines, with their moving limit", async () => {
    const space = example('fortran');
    expect(
      await space.launch('gfortran', ['-o', 'model', 'driver.f90', 'beam.f']).done,
    ).toMatchObject({ code: 0 });
    const { values, constraints } = await space.json('run', 'beam.yaml');
    expect([values.width, values.depth, constraints[1].max]).toEqual([
      expect.closeTo(50, 2),
      expect.closeTo(200, 2),
      expect.closeTo(200, 2),
    ]);
  });
});

test('an accented name may come in either of its Unicode forms', async () => {
  const [size, limit] = ['größe', 'maß_ü'].map((name) => name.normalize('NFD'));
  const space = workspace({
    'p.json': JSON.stringify({
      variables: [{ name: size, min: 1, max: 2 }],
      constraints: [{ name: limit, min: 1.5 }],
      programs: [
        { command: ['echo', `{${size}}`], outputs: ['objective'] },
        { command: ['printf', `{"${limit}": %s}`, `{${size}}`], outputs: [limit] },
      ],
    }),
  });
  expect((await space.json('run', 'p.json', '--max-evaluations', '10')).f).toBeCloseTo(1.5, 4);
});

test('a script behind a flag must exist, and a change to it is noticed', async () => {
  const space = workspace({
    'p.json': file([{ command: ['sh', '-e', 'f.sh'], outputs: ['objective'] }]),
  });
  expect((await space.evop('run', 'p.json')).stderr).toContain('f.sh: was not found');
  space.write('f.sh', 'echo 1');
  await space.json('run', 'p.json', '--out', 'r', '--max-evaluations', '2');
  expect((await space.evop('resume', 'r')).stderr).toContain('resume with --max-evaluations 30');
  expect((await space.evop('ask', 'r')).stderr).toContain('has nothing to measure by hand');
  space.write('f.sh', 'echo 2');
  expect((await space.evop('resume', 'r')).stderr).toContain('f.sh: changed since');
});

test('a script saved with CRLF is told from a missing one', async () => {
  const space = objectiveScript('');
  space.write('f.sh', '#!/bin/sh\r\necho 1\r\n');
  expect((await space.evop('run', 'p.json')).stderr).toContain('Unix (LF) line endings');
});

test('the built command keeps a typographic minus', async () => {
  const space = objectiveScript('echo "total −1.5"', {
    outputs: { objective: { after: 'total' } },
  });
  expect((await space.json('check', 'p.json')).objectives).toEqual({ objective: -1.5 });
});
