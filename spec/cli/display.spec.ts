import { init, minimize } from '../../src';
import { formatSummary } from '../../src/cli/display/summary';
import { formatEstimate } from '../../src/text/format';
import { idleNotes, scaleNotes } from '../../src/cli/runs/advice';
import { optionsFrom } from '../../src/cli/runs/options';
import { machineOf } from '../../src/machine/state';
import { checkSpec } from '../../src/problem/spec';

test('the summary gives labels, units and the name of the objective', () => {
  const problem = {
    variables: [
      { name: 'steel', type: 'categorical', values: ['S235', 'S355'], start: 'S355' },
      { name: 'wall', min: 1, max: 9, start: 4, unit: 'mm' },
    ],
    objectiveLabel: { name: 'mass', unit: 'kg' },
    objective: ([, wall]) => 3 * wall,
    constraints: [{ name: 'stress', value: ([, wall]) => 400 / wall, max: 180, unit: 'MPa' }],
  } as const;
  const text = formatSummary(checkSpec(problem), minimize(problem, { maxEvaluations: 1 }), []);
  expect(text).toMatch(/^Lowest mass: 12 kg\n/);
  expect(text).toMatch(/steel +S355 +one of 2\n +wall +4 mm +1 to 9/);
  expect(text).toMatch(/stress +100 MPa +≤ 180/);
});

test('the summary of a front has its ends and the chosen design', () => {
  const problem = {
    variables: [{ name: 'wall', min: 1, max: 9 }],
    objectives: [
      { name: 'mass', unit: 'kg', value: ([wall]) => wall },
      { name: 'strength', sense: 'maximize', value: ([wall]) => Math.sqrt(wall) },
    ],
  } as const;
  const found = minimize(problem, { maxEvaluations: 40 });
  const text = formatSummary(checkSpec(problem), found, []);
  expect(text).toContain(`The front has ${found.front.length} designs`);
  expect(text).toMatch(/mass \(kg\) +strength +wall\n +1 +1 +1\n[^]*\n +9 +3 +9\n/);
  expect(Number(/\n +\* +([\d.]+)/.exec(text)[1])).toBeCloseTo(found.f, 3);
});

test.each([
  [57.91234, 0.8123, '57.91 ± 0.81'],
  [1234.567, 56.78, '1235 ± 57'],
  [0, 0.5, '0.00 ± 0.50'],
  [1.25, 0, '1.25'],
  [2.5, 0.0996, '2.50 ± 0.10'],
  [-0.004, 3.1, '0.0 ± 3.1'],
  [123456, 2345, '123500 ± 2300'],
  [1.23456e-9, 2.1e-12, '1.2346e-9 ± 2.1e-12'],
])('an estimate of %d ± %d has no idle digits', (value, error, text) => {
  expect(formatEstimate({ value, error })).toBe(text);
});

test.each([
  [{ min: 100, max: 1e6 }, 1],
  [{ min: 1e-12, max: 1e-8 }, 1],
  [{ type: 'integer', min: 1, max: 1e5 }, 1],
  [{ min: 100, max: 9e5 }, 0],
  [{ min: 0, max: 1e6 }, 0],
  [{ min: 1, start: 5 }, 0],
  [{ min: 100, max: 1e6, scale: 'log' }, 0],
])('a log scale is suggested for %j: %d', (variable, count) => {
  const notes = scaleNotes(checkSpec({ variables: [{ name: 'R1', ...variable }] }).variables);
  expect(notes).toEqual(Array(count).fill(expect.stringMatching(/"R1".*scale: log/)));
});

test('rounds that left the workers idle are named, with the flag that mends it', () => {
  const notes = (busyShare: number, options = {}) => {
    const state = machineOf(init({ variables: [{ min: 0, max: 1 }] }, options));
    return idleNotes(state.options, { workers: 8, busyShare }, 60_000);
  };
  expect(notes(0.3)).toEqual([
    expect.stringMatching(/8 workers were idle 70%.*--schedule rolling/),
  ]);
  expect(notes(0.8)).toEqual([]);
  expect(notes(0.3, { schedule: 'rolling' })).toEqual([]);
  expect(notes(0.3, { strategy: 'classic' })).toEqual([]);
});

test('--jobs sets the batch of a rolling run, unless something else does', () => {
  expect(optionsFrom({ jobs: 8 }).batch).toBeUndefined();
  expect(optionsFrom({ jobs: 8, schedule: 'rolling' }).batch).toBe(8);
  expect(optionsFrom({ jobs: 8 }, { schedule: 'rolling', batch: 3 }).batch).toBe(3);
  expect(optionsFrom({ jobs: 8, batch: 5, schedule: 'rolling' }).batch).toBe(5);
});
