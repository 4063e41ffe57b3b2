import fc from 'fast-check';
import { LogReader, soughtOf } from '../../src/node/outputs/output-reader';
import type { OutputPlace } from '../../src/problem-files/output-place';
import { searching } from '../support/generated';
import { errorFrom } from '../support/loop';

/** The value, or what is said of its lack. */
function read(log: string | Buffer | Buffer[], place: OutputPlace = {}, name = 'objective') {
  const reader = new LogReader([soughtOf(name, place, name === 'residuals')]);
  for (const piece of [log].flat()) reader.add(Buffer.from(piece));
  reader.add();
  const found = new Map();
  return reader.read(found)[0] ?? found.get(name).value;
}

test.each([
  'f = 1.5\n',
  'objective: 1.5 kg\n',
  'iter 1: f = 9\niter 2: done\nf = 1.5\n',
  'Total cost = 1.5\nElapsed time: 3 s\n',
  '1.5\n=== Normal termination ===\n',
  '[1] 1.5\n',
  'np.float64(1.5)\n',
  'solving\n{\n  "objective": 1.5,\n  "more": { "a": 1 }\n}\nbye\n',
  '\x1b[32m1.5\x1b[0m\n',
  Buffer.from('\ufeff1.5\r\n', 'utf16le'),
  Buffer.from('1.5\r\n', 'utf16le').swap16(),
])('with no place, %j reads as 1.5', (log) => {
  expect(read(log)).toBe(1.5);
});

test.each([
  '1.5\n2.5\ndone\n',
  'mass = 1.5\nstress = 2\n',
  '1.5\nERROR: the solver diverged\n',
  'f = 1.5\nf = ********\n',
  'Elapsed time: 3\n',
  'f = 1,5\n',
])('with no place, %j leaves a doubt and fails', (log) => {
  expect(read(log)).toMatch(/^gave no readable output/);
});

test.each<[string, OutputPlace, unknown]>([
  ['Mass 9\nMass (kg/m^3, mm2) = -1.5D+02 kg\nend 4', { after: 'Mass' }, -150],
  ['Mass\n----\n  .25\n', { after: 'Mass' }, 0.25],
  ['Mass....... 0.15-102', { after: 'Mass' }, 0.15e-102],
  ['*** Mass ***\n 7', { after: 'Mass' }, 7],
  ['gain = –0.25', { after: 'gain' }, -0.25],
  ['gain = −1.5e−03', { after: 'gain' }, -1.5e-3],
  ['gain - 0.25', { after: 'gain -' }, 0.25],
  ['gain ---- 1  234.5', { after: 'gain' }, 1],
  ['Mass = NaN\nTime 3', { after: 'Mass' }, NaN],
  ['S 1\nS 2.5, T 9', { pattern: 'S\\s+(\\S+)' }, 2.5],
  ['s 4', { pattern: '(?i)^S (?P<value>.*)$' }, 4],
  ['S 1\nCASE 2\nS 3\nS 4', { after: 'CASE 2', pattern: 'S (\\d)' }, 3],
])('in %j, %j finds %d', (log, place, value) => {
  expect(read(log, place)).toBe(value);
});

test.each<[string, OutputPlace, string]>([
  ['mass 1', { after: 'Mass' }, '"Mass" is not there'],
  ['Mass 1\nMass unknown', { after: 'Mass' }, 'no number follows'],
  ['Mass = ******\nTime 3', { after: 'Mass' }, 'too wide for its field'],
  ['Mass = 1,234.5', { after: 'Mass' }, 'not one plain number'],
  ['gain = - 0.25', { after: 'gain' }, 'may not be negative'],
  ['gain = —0.25', { after: 'gain' }, 'may not be negative'],
  ['gain = 1 234.5', { after: 'gain' }, 'may be one number'],
  ["gain = 1'234.5", { after: 'gain' }, 'may be one number'],
  ['gain = 1.5 × 10^3', { after: 'gain' }, 'may be one number'],
  ['Mass = failed\nTime 3', { after: 'Mass' }, 'there is no value'],
  [' meas ac edge when vdb(out)=-3 failed!\n', { after: 'edge' }, 'there is no value'],
  ['T 1', { pattern: 'S (\\S+)' }, 'nothing matches'],
  ['S none', { pattern: 'S (\\S+)' }, 'found "none"'],
])('in %j, %j finds nothing: %s', (log, place, words) => {
  expect(read(log, place)).toEqual(expect.stringContaining(words));
});

test.each<[string, OutputPlace]>([
  ['fitting\n1 -2 3e0\n', {}],
  ['fitting\n1\n-2\n3\n', {}],
  ['{"residuals": [1, -2, 3]}', {}],
  ['R:\n 1.0 -2.0\n 3.0\n12 iterations\n', { after: 'R:' }],
  ['R: [1, -2,\n 3]\n4\n', { after: 'R:' }],
  ['R:\n[1]  1 -2\n[3]  3\n', { after: 'R:' }],
  ['r1 = 1\nr2 = -2\nr3 = 3', { pattern: '^r\\d = (\\S+)', count: 3 }],
])('in %j, %j finds the residuals', (log, place) => {
  expect(read(log, place, 'residuals')).toEqual([1, -2, 3]);
});

test('a list that is short, or whose numbers have run together, fails', () => {
  expect(read('R 1 2', { after: 'R', count: 3 }, 'residuals')).toContain('has 2 numbers, not 3');
  expect(read('R 1.0\n2.0-3.0', { after: 'R' }, 'residuals')).toContain('is not a number');
});

test('a value is found however the log is cut into pieces', () => {
  const text = 'größe 1\r\n\x1b[1mgröße\x1b[0m = 12.5\r\nend\r\n';
  const places = fc.constantFrom({ after: 'größe' }, { pattern: 'größe = (.*)$' });
  const cuts = fc.array(fc.nat(70), { maxLength: 30 });
  const property = fc.property(
    fc.constantFrom('utf8', 'utf16le'),
    places,
    cuts,
    (encoding, place, at) => {
      const bytes = Buffer.from(text, encoding);
      const ends = [0, ...at.sort((a, b) => a - b), bytes.length];
      expect(
        read(
          ends.slice(1).map((end, i) => bytes.subarray(ends[i], end)),
          place,
        ),
      ).toBe(12.5);
    },
  );
  fc.assert(property, searching(200));
});

test('a value early in a long log is found, by text and by pattern', () => {
  const log = [
    Buffer.from('Mass 12.5\n'),
    ...Array(100).fill(Buffer.from('step 1\n'.repeat(9000))),
  ];
  expect([read(log, { after: 'Mass' }), read(log, { pattern: 'Mass (\\S+)' })]).toEqual([
    12.5, 12.5,
  ]);
});

test('a pattern that would never end fails its point, and in the end stops the run', () => {
  const sought = soughtOf('a', { pattern: '(a+)+b' }, false);
  const reader = new LogReader([sought]);
  reader.add(Buffer.from('a'.repeat(60)));
  expect(reader.read(new Map())[0]).toContain('takes too long');
  const overrun = () => errorFrom(() => sought.pattern!.noteEnd(true)).code;
  expect([overrun(), overrun()]).toEqual(['program', 'invalid-spec']);
});

test('a multiplier after a number fails the point, and a unit does not', () => {
  const after = (text: string) => read(`gain = ${text}\n`, { after: 'gain' });
  for (const text of ['1.5k', '3.3u', '4k7', '2MEG', '10n, 3'])
    expect(after(text)).toMatch(/multiplier/);
  for (const text of ['12mm', '12kg', '12m', '12K', '12MPa', '12µm', '12 n = 3'])
    expect(after(text)).toBe(12);
});
