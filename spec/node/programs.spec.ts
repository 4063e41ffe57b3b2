import { cpSync, existsSync, readdirSync, utimesSync } from 'node:fs';
import { evaluatorNotes, localEvaluator, rememberingLogs } from '../../src/node/sources/evaluators';
import { changedCode, fingerprintOf, loadSource } from '../../src/node/sources/source';
import type { Evaluate } from '../../src/host/evaluator';
import { openRunFolder, programEvaluator, readProblemFile } from '../../src/node';
import { digestsOfModule } from '../../src/node/problem-files/module-files';
import { ownName } from '../../src/node/processes/identity';
import { Keeper } from '../../src/node/programs/keeper';
import type { ProgramRun } from '../../src/node/programs/program-runner';
import { replaceFile } from '../../src/node/text/durable';
import { workspace } from '../support/cli';

const problem = (program: string, more = '') =>
  `variables: [{ name: a, min: 0, max: 9 }]\nprograms:\n  - { ${program} }\n${more}`;
const at = (evaluate: Evaluate) => (a: number) =>
  evaluate({ id: 1, kind: 'objective', x: [a] }, { signal: new AbortController().signal });

/** Evaluates as a new process of the run in `r` would. */
async function open(space: ReturnType<typeof workspace>) {
  const source = await loadSource(space.path('p.yaml'));
  space.write('r/journal.jsonl', '');
  return at(rememberingLogs(source, localEvaluator(source, {}).evaluate, space.path('r')));
}
const saying = (words: string) => ({ id: 1, error: expect.stringContaining(words) });

describe('a list of commands', () => {
  const steps = (last: string) =>
    problem(
      `command: [[sh, mesh.sh, '{a}'], [sh, -c, 'cat mesh $EXTRA > /dev/stdout; cp mesh out'], ${last}], env: { EXTRA: '{input}' }, failIf: '7', outputs: [objective]`,
      'scratch: work/here',
    );
  const MESH = { 'mesh.sh': '[ $1 != 5 ] && echo $1 > mesh' };

  test('runs in one scratch folder for each point, in the place that the file names', async () => {
    const space = workspace({
      ...MESH,
      'p.yaml': steps("[sh, -c, 'pwd | grep -q work/here && cat out']"),
    });
    const evaluate = at(programEvaluator(readProblemFile(space.path('p.yaml'))).evaluate);
    expect(await Promise.all([1, 2, 3, 5, 7].map(evaluate))).toEqual([
      ...[1, 2, 3].map((value) => ({ id: 1, value })),
      saying('sh mesh.sh exited with code 1'),
      saying('"failIf"'),
    ]);
    expect(readdirSync(space.path('work/here'))).toEqual([]);
  });

  test("does not take an earlier command's number for the result", async () => {
    const evaluate = await open(workspace({ ...MESH, 'p.yaml': steps("['true']") }));
    expect(await evaluate(1)).toEqual(saying('printed nothing'));
  });
});

test.each([
  ['{ file: log, after: Drag }', 'Drag 8\n', 'echo Drag $1'],
  ['{ file: log, column: Drag }', 'Drag\n8\n', 'echo $1'],
])('of a file that is appended to, %s reads only what is new', async (place, log, print) => {
  const evaluate = await open(
    workspace({
      'p.yaml': problem(`command: [sh, s.sh, '{a}'], outputs: { objective: ${place} }`),
      's.sh': `case $1 in 2) echo started ;; 3) touch log ;; *) ${print} ;; esac >> log`,
      log,
    }),
  );
  expect(await evaluate(2)).toEqual(saying('gave no objective'));
  expect(await evaluate(1)).toEqual({ id: 1, value: 1 });
  expect(await evaluate(3)).toEqual(saying('did not write log'));
});

test("the logs' shape holds in a later process, until the code changes", async () => {
  const space = workspace({
    'p.yaml': problem("command: [sh, s.sh, '{a}'], outputs: [residuals]"),
    's.sh': 'seq $1',
  });
  await (
    await open(space)
  )(3);
  expect(await (await open(space))(1)).toEqual(saying('has 1 numbers, but had 3'));
  space.write('s.sh', 'seq 1 $1');
  expect(await (await open(space))(1)).toEqual({ id: 1, residuals: [1] });
});

test("a worker's list is held against those of the other workers", async () => {
  const space = workspace({ 'p.yaml': problem('command: [seq, 3], outputs: [residuals]') });
  const elsewhere: Evaluate = async ({ id, x }) => ({ id, residuals: Array(x[0]).fill(1) });
  const evaluate = at(rememberingLogs(await loadSource(space.path('p.yaml')), elsewhere));
  await evaluate(3);
  expect(await evaluate(2)).toEqual(saying('has 2 numbers, but had 3'));
});

test('a user hears when jobs must take turns, or programs may share a file', async () => {
  const notes = async (programs: string, jobs: number) =>
    evaluatorNotes(await loadSource(workspace({ 'p.yaml': programs }).path('p.yaml')), { jobs });
  const writing = (file: string) =>
    problem(`command: [a], outputs: { objective: { file: '${file}' } }`);
  expect(await notes(writing('out'), 4)).toEqual([
    expect.stringContaining('one point at a time, not 4'),
  ]);
  expect([await notes(writing('out'), 1), await notes(writing('{scratch}/out'), 4)]).toEqual([
    [],
    [],
  ]);
  const two = problem(
    'command: [a], outputs: [cells]',
    '  - { command: [b], outputs: [objective] }',
  );
  expect(
    await notes(two.replace('[cells]', '[c]') + '\nconstraints: [{ name: c, max: 1 }]', 4),
  ).toEqual([expect.stringContaining("another point's")]);
});

describe('changed code', () => {
  const SOLVER = '#!/bin/sh\necho 1\n';
  const filesOf = async (command: string) => {
    const space = workspace({
      'p.yaml': problem(`command: ${command}, outputs: [objective]`),
      ...{
        solver: SOLVER,
        'job.sh': 'srun solver',
        'a.inp': '1',
        'out.m': '1',
        'lib/m.py': '',
        'lib/__pycache__/m.pyc': '',
      },
    });
    return Object.keys(fingerprintOf(await loadSource(space.path('p.yaml')))).slice(1);
  };

  test.each([
    ['[srun, -n1, ./solver, a.inp, out.m]', ['solver']],
    ['[sbatch, --wait, job.sh]', ['job.sh']],
    ["[sh, -c, './solver < a.inp > out.m']", ['solver']],
    ['[cc, -o, solver, a.inp]', []],
    ['[octave, --eval, x, -o, out.m]', []],
    ['[ccx], dependsOn: [lib, a.inp]', ['lib/m.py', 'a.inp']],
  ])('%s has the files %j', async (command, files) => {
    expect(await filesOf(command)).toEqual(files);
  });

  test.each(['env: { A: 1 }', 'failIf: x', 'expect: x', 'dependsOn: p.yaml'])(
    '%s counts',
    async (key) => {
      const space = workspace({ 'p.yaml': problem('command: [a], outputs: [objective]') });
      const stored = fingerprintOf(await loadSource(space.path('p.yaml')));
      space.write('p.yaml', problem(`command: [a], outputs: [objective], ${key}`));
      expect(changedCode(stored, await loadSource(space.path('p.yaml')))).toEqual(['programs[0]']);
    },
  );

  test('a file that an earlier release did not list is no change', async () => {
    const space = workspace({
      'p.yaml': problem('command: [srun, ./solver], outputs: [objective]'),
      solver: SOLVER,
    });
    const source = await loadSource(space.path('p.yaml'));
    const stored = fingerprintOf(source);
    space.write('solver', `${SOLVER}#`);
    expect([
      changedCode(stored, source),
      changedCode({ 'programs[0]': stored['programs[0]'] }, source),
    ]).toEqual([['solver'], []]);
  });

  test.each([
    ['between two points', '[sh, s.sh]'],
    ['while a point runs', "[nice, ./s.sh, '{a}']"],
  ])('an edit %s stops the run', async (when, command) => {
    const space = workspace({
      'p.yaml': problem(`command: ${command}, outputs: [objective]`),
      's.sh': `${SOLVER}if [ "$1" = 2 ]; then echo '#' >> s.sh; fi\n`,
    });
    const evaluate = await open(space);
    await evaluate(1);
    if (when.startsWith('between')) space.write('s.sh', 'echo 2');
    await expect(evaluate(2)).rejects.toThrow('s.sh: changed during the run');
  });

  test('a file that is still there, but no longer part of the problem, is a change', async () => {
    const source = await loadSource('grain_silo_v1');
    expect(changedCode({ 'package.json': 'a' }, source)).toEqual(['package.json']);
  });

  test('a script that the program writes at each point is not its code', async () => {
    const space = workspace({
      'p.yaml': problem("command: [sh, s.sh, made.sh, '{a}'], outputs: [objective]"),
      's.sh': 'printf "#!/bin/sh\\necho $2" > $1; sh $1',
      'made.sh': SOLVER,
    });
    const source = await loadSource(space.path('p.yaml'));
    const [stored, evaluate] = [fingerprintOf(source), await open(space)];
    for (const value of [2, 3, 4]) expect(await evaluate(value)).toEqual({ id: 1, value });
    expect(changedCode(stored, source, space.path('r'))).toEqual([]);
  });

  test("a module's code has what it imports by # and by createRequire", () => {
    const space = workspace({
      'package.json': '{ "imports": { "#h": "./h.mjs" } }',
      'p.mjs': `import '#h'; const load = createRequire(import.meta.url); load('./a.cjs'); createRequire(import.meta.url)('./b.json');`,
      ...{ 'h.mjs': '', 'a.cjs': '', 'b.json': '1' },
    });
    expect(Object.keys(digestsOfModule(space.path('p.mjs')))).toEqual(
      ['p.mjs', 'h.mjs', 'a.cjs', 'b.json'].map(space.path),
    );
  });
});

test('a claim that names no birth, as without /proc, lapses although its pid is in use', () => {
  const claim = `lock-${ownName().replace(/\d+$/, '0')}`;
  const space = workspace({ [claim]: '' });
  expect(() => openRunFolder(space.folder)).toThrow('its lock lapses within 60 s');
  utimesSync(space.path(claim), 0, 0);
  openRunFolder(space.folder).close();
  expect(existsSync(space.path(claim))).toBe(false);
});

describe("a user's files", () => {
  test('stay in a run folder, where only a draft goes', () => {
    const space = workspace({ 'journal.jsonl.20261224': 'mine', 'run.json.1798111930': 'mine' });
    let draft = '';
    replaceFile(
      space.path('run.json'),
      '',
      () => void ([draft] = readdirSync(space.folder).filter((name) => !space.read(name))),
    );
    space.write(draft, 'torn');
    openRunFolder(space.folder).close();
    expect([draft, 'journal.jsonl.20261224', 'run.json.1798111930'].map(space.read)).toEqual([
      '',
      'mine',
      'mine',
    ]);
  });

  test('stay in and beside kept folders', () => {
    const space = workspace();
    const keeper = () => {
      const made = new Keeper(space.path('kept'), () => undefined);
      made.recall();
      return made;
    };
    const keep = (a: number) => {
      ['deck', 'out/log'].forEach((name) => space.write(`s/${name}`, `${a}`));
      const [each, scratch] = [keeper(), { path: space.path('s'), hold: () => () => undefined }];
      each.hold([a], { scratch, logs: [] } as unknown as ProgramRun);
      each.keep('best', { id: a, x: [a], values: {} }, []);
    };
    keep(1);
    cpSync(space.path('kept/best'), space.path('kept/front-runner'), { recursive: true });
    space.write('kept/best/out/notes', 'mine');
    space.write('kept/best/deck', 'edited');
    keep(2);
    expect([...keeper().kept.keys()]).toEqual(['best']);
    const read = (...names: string[]) => names.map((name) => space.read(`kept/${name}`));
    expect(read('best/deck', 'best/out/log', 'best/deck.yours')).toEqual(['2', '2', 'edited']);
    keeper().rename('best', 'point-2');
    expect(read('best/out/notes', 'best/deck', 'point-2/deck', 'front-runner/deck')).toEqual([
      'mine',
      '',
      '2',
      '1',
    ]);
    keeper().remove('point-2');
    expect(existsSync(space.path('kept/point-2'))).toBe(false);
  });
});
