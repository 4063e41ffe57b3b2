import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { deserialize, EvopError, replay, result, serialize } from '../../src';
import { parseProblemFile } from '../../src/problem-files/content';
import { parseOutputs } from '../../src/node/outputs/list-form';
import { fillTemplate, parseTemplate } from '../../src/node/decks/template';
import { compileFormula } from '../../src/formulas/formula';
import { LogReader, soughtOf, type OutputPlace } from '../../src/node/outputs/output-reader';
import { checkSpec } from '../../src/problem/spec';
import { ROOT, workspace } from '../support/cli';
import { exactProblems } from '../support/exact-problems';
import { searching } from '../support/generated';
import { recorded, resealed } from '../support/records';

const PIECES = [
  ...'{}[]",:\\\n\r\t -#&*!|>\'%@0.e\0\ufeff\ud800',
  ...[
    '1e999',
    '-1',
    '1e300',
    'null',
    'true',
    '"NaN"',
    '[]',
    '{}',
    '__proto__',
    '<<: ',
    '&a ',
    '*a',
  ],
  ...['!!set ', '!!binary ', '!!omap ', '? ', '---\n', 'constructor', '9007199254740993'],
  ...['{{', '}}', '(', ')', '`', '^', '$group(', '$name(', 'this'],
];

/** The text with up to four cuts, insertions, repeats or swapped numbers. */
const mutated = (text: string) =>
  fc
    .array(
      fc.tuple(
        fc.noBias(fc.nat(text.length)),
        fc.constantFrom('cut', 'insert', 'repeat', 'number', 'number', 'end'),
        fc.nat(40),
        fc.constantFrom(...PIECES),
      ),
      { minLength: 1, maxLength: 4 },
    )
    .map((edits) =>
      edits.reduce((whole, [at, kind, length, piece]) => {
        const [head, tail] = [whole.slice(0, at), whole.slice(at)];
        if (kind === 'cut') return head + tail.slice(length + 1);
        if (kind === 'insert') return head + piece + tail;
        if (kind === 'repeat') return head + tail.slice(0, length) + tail;
        return kind === 'number' ? head + tail.replace(/-?\d[\d.e-]*/, piece) : head;
      }, text),
    );

/** Any error but evop's own fails the test. Both outcomes must occur, or the inputs prove little. */
function expectResultOrTypedError(inputs: fc.Arbitrary<string>, read: (text: string) => unknown) {
  const outcomes = new Set<string>();
  const property = fc.property(inputs, (text) => {
    try {
      read(text);
      outcomes.add('read');
    } catch (error) {
      if (!(error instanceof EvopError)) throw error;
      outcomes.add('refused');
    }
  });
  fc.assert(property, searching(500));
  expect([...outcomes].sort()).toEqual(['read', 'refused']);
}

const placesIn = (data: unknown): [Record<string, unknown>, string][] =>
  typeof data === 'object' && data !== null
    ? Object.entries(data).flatMap(([key, value]) => [[data, key], ...placesIn(value)] as never)
    : [];

describe.each([
  ['adaptive', 'bracket'],
  ['classic', 'wedge'],
] as const)('mutations of the %s strategy', (strategy, name) => {
  const problem = exactProblems[name];
  const { found, lines } = recorded(problem, { strategy, maxEvaluations: 6 });
  const checkpoint = serialize(found.state);
  const open = (text: string) => result(deserialize(text));

  test('checkpoint', () => {
    expectResultOrTypedError(mutated(JSON.stringify(JSON.parse(checkpoint), null, 1)), open);
  });

  test('checkpoint, with its checksum made to fit', () => {
    const values = fc.constantFrom<unknown>(undefined, null, -1, 0, 2, 1e300, 'x', [], [1], {});
    const changed = fc.tuple(fc.noBias(fc.nat()), values).map(([place, value]) =>
      resealed(checkpoint, (data) => {
        const places = placesIn(data);
        const [parent, key] = places[place % places.length];
        parent[key] = value;
      }),
    );
    expectResultOrTypedError(changed, open);
  });

  test('journal', () => {
    const extended = [...lines, '{"extend":{"maxEvaluations":8}}'];
    const later = recorded(problem, { state: found.state, maxEvaluations: 8 });
    const journals = [extended, later.lines].map((each) => mutated(each.join('\n')));
    expectResultOrTypedError(fc.oneof(...journals), replay);
  });
});

test.each([
  'python/tank.yaml',
  'fortran/beam.yaml',
  'by-hand/oven.json',
  'ngspice/filter.yaml',
  'fortran-deck/pipe.yaml',
])('mutations of the problem file %s', (path) => {
  const text = readFileSync(`${ROOT}/docs/examples/${path}`, 'utf8');
  expectResultOrTypedError(mutated(text), (each) => parseProblemFile(each, path));
});

test.each(['step 1\r\n 1.5D+02 -2\n', '{"a": {"value": 1, "min": 0}, "b": "2e3"}\n'])(
  'mutations of the program output %j',
  (output) => {
    expectResultOrTypedError(mutated(output), (text) => parseOutputs(text, ['a', 'b']));
  },
);

const { variables } = checkSpec({
  variables: [
    { name: 'a', min: -5, max: 1e4 },
    { name: 'n', type: 'integer', min: 0, max: 99 },
    { name: 's', type: 'categorical', values: ['x', 2, true] },
  ],
});

test('mutations of a template', () => {
  const text =
    'T {x}\n{{a:10.3e}}{{a:F9.2}}{{n:I3}} {{s:<6}} {{"{{"}} {{a:8}} {{n:+05d}} {{a:.4g}}\n';
  expectResultOrTypedError(mutated(text), (each) => {
    const template = parseTemplate(each, variables, 't');
    for (const x of [
      [-5, 0, 0],
      [1e4, 99, 2],
      [1e-300, 7, 1],
    ])
      expect(fillTemplate(template, x)).toEqual(expect.any(String));
  });
});

test('mutations of a formula', () => {
  const text = "-a^2 + max(n, 1.5D2, `m`) / (s == 'x' ? 2 : m % 3) * (a > 1 && !n)";
  expectResultOrTypedError(mutated(text), (each) => {
    const { at } = compileFormula(each, { variables, values: ['m'] }, 'f');
    expect(at([1, 2, 0], () => 4)).toEqual(expect.any(Number));
  });
});

test.each<[OutputPlace, boolean]>([
  [{ after: 'R' }, false],
  [{ after: 'R', count: 3 }, true],
  [{ pattern: 'R = (\\S+)' }, false],
  [{ after: 'step', pattern: '(\\S+),' }, true],
  [{}, true],
])('mutations of a log, read by %j (as a list: %s)', (place, isList) => {
  const log = 'step 1\r\n\x1b[1mR\x1b[0m = 1.5D+02, -2,\n 3e0\n';
  const sought = soughtOf('r', place, isList);
  expectResultOrTypedError(mutated(log), (each) => {
    const reader = new LogReader([sought]);
    reader.add(Buffer.from(each));
    reader.add();
    const found = new Map();
    const [fault] = reader.read(found);
    if (fault) throw new EvopError('program', 'log', fault);
    expect(new Set([found.get('r').value].flat().map((value) => typeof value))).toEqual(
      new Set(['number']),
    );
  });
});

const levels = Array.from({ length: 30 }, (_, i) => i);
const OVERSIZED = {
  'aliases.yaml': `a0: &a0 [1]\n${levels.map((i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`).join('\n')}`,
  'merges.yaml': `a0: &a0 {k: 1}\n${levels.map((i) => `a${i + 1}: &a${i + 1} {<<: [${`*a${i}, `.repeat(9)}]}`).join('\n')}`,
  'values.yaml': `variables:\n- &v {type: discrete, values: [${'1, '.repeat(90_000)}]}\n${'- *v\n'.repeat(999)}`,
  'loop.yaml': 'variables: &v [*v]',
  'items.json': `{"variables": [${'1,'.repeat(490_000)}1]}`,
  'faults.yaml': ']'.repeat(900_000),
  'brackets.json': '['.repeat(900_000),
  'dashes.yaml': `${'- '.repeat(400_000)}1`,
  'indents.yaml': Array.from({ length: 1300 }, (_, i) => `${' '.repeat(i)}a:`).join('\n'),
  'long.yaml': `# ${'x'.repeat(5_000_000)}`,
  'deep.checkpoint': `{"format":"evop-checkpoint","state":${'['.repeat(5_000_000)}`,
  'deep.journal': `{"format":"evop-journal","spec":${'{"a":'.repeat(1_000_000)}`,
  'deep.output': `{"a":${'['.repeat(900_000)}`,
};

test('past the limits of size and nesting, every reader refuses within a 128 MB heap', async () => {
  const script = `
    const { deserialize, replay } = require('${ROOT}');
    const { readLines, readProblemFile } = require('${ROOT}/dist/src/node');
    const { parseOutputs } = require('${ROOT}/dist/src/node/outputs/list-form');
    const text = (name) => require('node:fs').readFileSync(name, 'utf8');
    const readers = {
      checkpoint: (name) => deserialize(text(name)),
      journal: (name) => replay(readLines(name)),
      output: (name) => parseOutputs(text(name), ['a']),
    };
    for (const name of process.argv.slice(1)) {
      try {
        (readers[name.split('.')[1]] ?? readProblemFile)(name);
      } catch (error) {
        console.log(name, error.code);
      }
    }`;
  const names = Object.keys(OVERSIZED);
  const args = ['--max-old-space-size=128', '-e', script, ...names];
  const { stdout } = await workspace(OVERSIZED).launch(process.execPath, args).done;
  expect(stdout).toBe(names.map((name) => `${name} too-large\n`).join(''));
});
