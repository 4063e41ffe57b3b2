import fc from 'fast-check';
import type { OutputPlace } from '../../src/problem-files/output-place';
import { searching } from '../support/generated';
import { runReading } from '../support/logs';

const DRAG = { after: 'Drag' };
const DIGITS = { pattern: 'res = ([-\\d.]+)' };
const TRACEBACK =
  'Traceback (most recent call last):\n  File "a.py", line 3\n    f = 1 / x\nZeroDivisionError: division by zero\n';
const TABLE =
  'iter  CL  CD\n----------\n1  0.5  0.03\n2  0.9  0.01\n3  0.7  0.02\n\nsolved in 3 steps\n';
const CCX = ` displacements (vx,vy,vz) for set TIP and time  0.1000000E+01

         9 -1.0E-14 -1.1E-09 -5.7E+00

 stresses (elem, integ.pnt.,sxx,syy) for set BEAM and time  0.1000000E+01

         1   1  6.0E+01  1.6E+00
         1   2  9.7E+01 -1.6E-02

 strains (elem, integ.pnt.,exx,eyy) for set BEAM and time  0.1000000E+01

         1   1  7.0E+02  1.6E+00
`;

test.each<[string, OutputPlace, string]>([
  ['Drag =\nElapsed 12 s\n', DRAG, '"Drag =" has no number'],
  ['Drag:\nElapsed 12 s\n', DRAG, '"Drag:" has no number'],
  ['Drag:\nLift = 0.8\n', DRAG, 'has no number'],
  ['Drag\nLift 0.8\n', DRAG, 'has no number'],
  ['Drag =\n12 iterations\n', DRAG, 'has no number'],
  ['Drag = oops\n12\n', DRAG, 'has no number'],
  ['Drag = N/A   Lift = 0.8\n', DRAG, '"Drag = N/A   Lift = 0.8" says that there is no value'],
  ['Drag =    Lift = 0.8\n', DRAG, 'no number of its own'],
  ['Drag = --- Lift = 0.8\n', DRAG, 'no number of its own'],
  ['Drag: oops   Lift: 0.8\n', DRAG, 'no number of its own'],
  ['Drag at step 12 = 0.5\n', DRAG, 'no number of its own'],
  ['Drag (at 12 m/s) = 0.5\n', DRAG, 'no number of its own'],
  ['Drag solver failed after 12 steps\n', DRAG, 'no value'],
  ['iter Drag Lift\n1 0.5 0.8\n', DRAG, 'Give "column"'],
  ...[
    '-1.#IND00',
    '1.#INF',
    '0.15E 03',
    '1.5Q+02',
    '2*7.5',
    '1:23.5',
    '1m23.5s',
    '1.5E',
    '1.5e+',
    '0x1F',
    '1/3',
    '10^3',
    '1.5+2j',
    '2026-12-24',
  ].map((word): [string, OutputPlace, string] => [`Drag = ${word}\n`, DRAG, word.slice(0, 3)]),
  ['CDp = 0.004\n', { after: 'CD' }, 'is not there'],
  ['Drag = 4\nSegmentation fault\nrun.sh: done\n', DRAG, 'crashed'],
  ...['NaN', '********', '', 'diverged'].map((word): [string, OutputPlace, string] => [
    `res = 0.5\nres = ${word}\nend\n`,
    DIGITS,
    `finds no number in "${`res = ${word}`.trim()}"`,
  ]),
  ['it 1 res 0.5\nit 2 res nan\n', { pattern: 'it \\d+ res ([\\d.]+)' }, 'finds no number'],
  ['mass 0.5 kg\nmass NaN kg\n', { pattern: '([\\d.]+) kg' }, 'finds no number'],
  ['res = 0.5\nres = -0.4\n', { pattern: 'res = ([\\d.]+)' }, 'finds no number'],
  ['res = 1.5e-03\n', DIGITS, 'takes only "1.5"'],
  ['res = -1.#IND00\n', DIGITS, 'takes only'],
  ['res = -12.5\n', { pattern: 'res.*?([\\d.]+)' }, 'takes only'],
  ['res = 1\nres = NaN\nres = 3\n', { ...DIGITS, pick: 'max' }, 'finds no number'],
  ['res = 1\nres = 3\n', { ...DIGITS, pick: 'max', count: 3 }, '2 values to pick from, not 3'],
  ['f = 4\nSegmentation fault (core dumped)\n', {}, '"Segmentation fault (core dumped)"'],
  ['nodes = 1200\nKilled\n', {}, '"Killed"'],
  ['f = 4\nSpeicherzugriffsfehler\n', {}, '"Speicherzugriffsfehler" follows'],
  [`4\n${TRACEBACK}`, {}, 'Traceback'],
  ['f = 1:23.5\n', {}, 'not one plain number'],
  ['{"objective": 0, "error": "mesh failed"}\n', {}, '"error": "mesh failed"'],
  ['{"objective": 0, "status": "DIVERGED"}\n', {}, 'DIVERGED'],
  ['{"objective": 0, "success": false}\nbye\n', {}, '"success": false'],
  [TABLE.replace('0.9', '***'), { column: 'CL', pick: 'max' }, 'the row "2  ***  0.01"'],
  [TABLE.replace('0.7  ', ''), { column: 'CL' }, 'the row "3  0.02"'],
  [TABLE.replace('2  0.9', 'Warning: slow\n2  0.9'), { column: 'CL', pick: 'max' }, 'interrupts'],
  [`${TABLE}iter  CL  CD\n`, { column: 'CL' }, 'has no rows'],
  [TABLE, { column: 'CM' }, 'no table has'],
])('%j with %j fails: %s', async (log, place, words) => {
  expect(await runReading(place)(log)).toEqual(expect.stringContaining(words));
});

test.each<[string, OutputPlace, number]>([
  ['CD = 0.012\nCDp = 0.004\nCL/CD = 40\nCD0 = 1\n', { after: 'CD' }, 0.012],
  ['stress = 5\nmax_stress = 7\n', { after: 'stress' }, 5],
  ['Computing stress\nmax_stress = 7\n', { after: 'stress' }, 7],
  ['DragForce = 7\n', DRAG, 7],
  ['CASE 2\nS 3\nCASE 20\nS 4\n', { after: 'CASE 2', pattern: 'S (\\d)' }, 3],
  ['Drag =\n\n    0.5\n', DRAG, 0.5],
  ['Drag:\n  total 0.5\n', DRAG, 0.5],
  ['Results:\nmass = 5\n', { after: 'Results' }, 5],
  ['Result: mass = 5\n', { after: 'Result' }, 5],
  ['Drag on the wing is 0.5.\n', DRAG, 0.5],
  ['Drag = np.float64(0.5)\n', DRAG, 0.5],
  ['Drag = 0.123E+01-0.456E+01\n', DRAG, 1.23],
  ['Max error = 0.1\n', { after: 'Max' }, 0.1],
  ['Drag = NaN\nDrag = 2m/s\n', DRAG, 2],
  ['res = NaN\nres = 0.5\n', DIGITS, 0.5],
  ['mode 1: 3.5\nmode 2: 9.5\n', { pattern: 'mode 1: ([\\d.]+)' }, 3.5],
  ['Drag 0.5\nDrag computation done\n', { pattern: 'Drag\\s+([\\d.]+)' }, 0.5],
  [`${TRACEBACK}trying again\nf = 4\n`, {}, 4],
  ['{"objective": 1, "error": 0.01, "errors": [], "status": "ok"}\n', {}, 1],
  ['{"x": 1}\nf = 4\n', {}, 4],
  ...Object.entries({ first: 2, last: 4, min: 2, max: 9, sum: 15, mean: 5 }).flatMap(
    ([pick, value]) =>
      [{ after: 'S' }, { pattern: 'S (\\S+)' }, { column: 2 }].map(
        (place): [string, OutputPlace, number] => [
          'S 2\nS 9\nS 4\n',
          { ...place, pick } as OutputPlace,
          value,
        ],
      ),
  ),
  ['S 99\nCASE 2\nS 3\nS 4\n', { after: 'CASE 2', pattern: 'S (\\S+)', pick: 'max' }, 4],
  ['S 1\nS NaN\nS 3\n', { after: 'S', pick: 'max' }, NaN],
  [TABLE, { column: 'CD' }, 0.02],
  [TABLE + TABLE.replace('0.9', '0.1'), { column: 'CL', pick: 'max' }, 0.9],
  ['"t","Drag force"\n0,1.5\n1,2.5\n', { column: 'Drag force' }, 2.5],
  ['# Time\tCd [-]\n1\t0.4\n2\t0.3\n', { column: 'Cd' }, 0.3],
  [
    '| part | mass |\n|---|---|\n| wing | 3 |\n| tail | 1 |\n| Total | 4 |\n',
    { column: 'mass', pick: 'sum' },
    4,
  ],
  [CCX, { column: 'sxx', pick: 'max' }, 97],
  [CCX, { column: 'vz' }, -5.7],
  [CCX, { after: 'stresses', column: 3, pick: 'max' }, 97],
  [CCX, { after: 'stresses', column: 'syy', pick: 'min' }, -0.016],
])('in %j, %j finds %d', async (log, place, value) => {
  expect(await runReading(place)(log)).toBe(value);
});

test.each<[string, OutputPlace]>([
  ['res: 0.5 0.2 NA 0.7\n', { after: 'res' }],
  ['res: 0.5 0.2 oops 0.7\n', { after: 'res' }],
  ['res: 0.5 0.2 NA\n', { after: 'res' }],
  ['res: NA 0.2 0.7\n', { after: 'res' }],
  ['res:\n0.5\nNA\n0.7\n', { after: 'res' }],
  ['res:\n0.5 0.1 0.3\n0.2 oops 0.7\n', { after: 'res' }],
  ['0.5\nNA\n0.7\n', {}],
  ['res = 1\nres = NaN\nres = 3\n', DIGITS],
])('the list in %j has a gap, and fails', async (log, place) => {
  expect(await runReading(place, 'residuals')(log)).toMatch(/^gave no/);
});

test('a crash counts on standard error too, unless the program went on', async () => {
  expect(await runReading()('4\n', TRACEBACK)).toContain('crashed');
  expect(
    await runReading(DRAG)('Drag 4\n', 'run.sh: line 2:  77 Killed      ./solver\n'),
  ).toContain('crashed');
  expect(await runReading()('4\n', `${TRACEBACK}trying a finer mesh\n`)).toBe(4);
  expect(await runReading(DRAG, 'objective', { expect: ['END'] })('Drag 4\nEND\n', TRACEBACK)).toBe(
    4,
  );
});

test('failIf and expect look in both streams, and anywhere in a long log', async () => {
  const read = runReading(DRAG, 'objective', { failIf: ['*ERROR'], expect: ['Job finished'] });
  expect(await read('Drag 4\n', 'Job finished')).toBe(4);
  expect(await read('Drag 4\n')).toContain('did not print "Job finished"');
  expect(
    await read(` *ERROR in e_c3d\n${'step\n'.repeat(500_000)}Drag 4\nJob finished\n`),
  ).toContain('*ERROR in e_c3d');
});

test('the peak of a table of any length is found', async () => {
  const log = `stresses\nn s\n${'1 2.000000000000000000000000\n'.repeat(290_000)}1 7\n`;
  expect(await runReading({ after: 'stresses', column: 's', pick: 'max' })(log)).toBe(7);
});

describe('beside the earlier points of a run', () => {
  async function lastOf(place: OutputPlace, logs: string[], name?: string) {
    const read = runReading(place, name);
    let last;
    for (const log of logs) last = await read(log);
    return last;
  }
  const thrice = (log: string) => [log, log, log];

  test.each<[OutputPlace, string[], string]>([
    [{}, ['f = 4\n', 'nodes = 1200\n'], 'stands as "nodes", but stood by its name'],
    [{}, ['Total cost = 4\n', '1200\n'], 'stands with no label'],
    [DRAG, ['Drag 4\n', 'Drag table has 12 rows\n'], 'stands as "Drag table has"'],
    [DRAG, ['Drag 900 N\n', 'Drag 1.2 kN\n'], 'is in kN, but was in N'],
    [DRAG, ['Drag 9.5\n', 'Drag 4.25\n', 'Drag 4.2'], 'in the middle of a line'],
    [DRAG, [...thrice('Drag 9\nDrag 4\nDone\n'), 'Drag 9\n'], 'does not end with'],
    [
      { ...DRAG, pick: 'max' },
      [...thrice('Drag 4\nDrag 9\n'), 'Drag 4\n'],
      'one of 1 numbers, not 2',
    ],
  ])('%j finds the last of %j suspect: %s', async (place, logs, words) => {
    expect(await lastOf(place, logs)).toEqual(expect.stringContaining(words));
  });

  test.each<[OutputPlace, string[]]>([
    [{}, ['1e9\n', 'f = 4\n']],
    [DRAG, ['Drag of steel = 9\n', 'Drag of brass = 4\n']],
    [DRAG, [...thrice('Drag 9\nDrag 5\nDrag 5\n'), 'Drag 4\n']],
    [DRAG, [...thrice('Drag 9\nDrag 5\nReached the limit of steps\n'), 'Drag 4\n']],
    [DRAG, [...thrice('Drag 9\nDrag 5\nStalled\n'), 'Drag 4\nConverged\n']],
  ])('%j trusts the last of %j', async (place, logs) => {
    expect(await lastOf(place, logs)).toBe(4);
  });

  test('a list of another length fails, and the run stops if the first was the short one', async () => {
    const [whole, short] = ['1\n2\n3\n', '1\n'];
    expect(await lastOf({}, [whole, ...thrice(short), short], 'residuals')).toContain(
      'has 1 numbers, but had 3',
    );
    await expect(lastOf({}, [short, ...thrice(whole)], 'residuals')).rejects.toThrow(
      'the first 1 may have been recorded wrongly',
    );
  });
});

describe('a damaged log gives the true value or a failure', () => {
  /** Each has the result at @, and other numbers at #. */
  const LAYOUTS: [string, OutputPlace, string?][] = [
    ['nodes = #\nDrag = @   Lift = #\nElapsed # s\n', DRAG],
    ['Drag: #\nstep #\nDrag: @\nLift: #\nDone in # s\n', DRAG],
    ['Drag    @    Lift    #\n', DRAG],
    ['Drag =\n\n   @\n\nLift =\n\n   #\n', DRAG],
    ['CDp = #\nCD = @\nCDf = #\n', { after: 'CD' }],
    ['res = #\nres = #\nres = @\nFinished\n', { pattern: 'res = ([-+\\d.e]+)' }],
    ['it 1 res # cpu #\nit 2 res @ cpu #\nFinished\n', { pattern: 'res\\s+(\\S+)' }],
    ['nodes = #\nf = @\n', {}],
    ['meshing # cells\n@\n', {}],
    ['Total cost = @\nElapsed time: # s\n', {}],
    ['solving\n{"cells": #, "objective": @}\n', {}],
    ['iter CL CD\n1 # #\n2 @ #\nFinished\n', { column: 'CL' }],
    ['node S\n1 -2000\n2 @\n3 -3000\n', { column: 'S', pick: 'max' }],
    ['res: @ @ @\nrms #\n', { after: 'res:' }, 'residuals'],
    ['fitting\n@\n@\n@\n', {}, 'residuals'],
  ];
  const WORDS = ['', 'N/A', 'NaN', 'none', 'oops', 'ERROR', '*****', '-1.#IND00', '---', '?'];
  const CRASHES = ['Segmentation fault (core dumped)\n', 'Killed\n', 'Bus error\n', TRACEBACK];
  const number = fc
    .tuple(fc.integer({ min: -99_999, max: 99_999 }), fc.boolean())
    .map(([n, isPlain]) => (isPlain ? (n / 100).toFixed(2) : (n / 100).toExponential(4)));

  test.each(LAYOUTS)('%j', async (...[layout, place, name]) => {
    const damage = fc.record({
      cut: fc.option(fc.nat(200), { freq: 2 }),
      word: fc.option(fc.constantFrom(...WORDS), { freq: 2 }),
      at: fc.nat(2),
      crash: fc.option(fc.constantFrom(...CRASHES), { freq: 2 }),
    });
    const numbers = fc.array(number, { minLength: 6, maxLength: 6 });
    const property = fc.asyncProperty(
      number,
      numbers,
      damage,
      async (result, others, { cut, word, at, crash }) => {
        const filled = (value: (i: number) => string) => {
          let [i, k] = [0, 0];
          return layout.replace(/[@#]/g, (mark) => (mark === '@' ? value(i++) : others[k++]));
        };
        const truth = name ? [+result, +result, +result] : +result;
        const read = runReading(place, name);
        for (let point = 0; point < 3; point++)
          expect(await read(filled(() => result))).toEqual(truth);
        const log = filled((i) => (word !== null && i === (name ? at : 0) ? word : result));
        const found = await read(
          log.slice(0, cut === null ? undefined : cut % log.length) + (crash ?? ''),
        );
        // NaN fails the point later on.
        if (typeof found !== 'string' && ![found].flat().some(Number.isNaN))
          expect(found).toEqual(truth);
      },
    );
    await fc.assert(property, searching(80));
  });
});
