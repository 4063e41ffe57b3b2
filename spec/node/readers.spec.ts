import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { readProblemFile } from '../../src/node';
import { parseProblemFile, problemFileShape } from '../../src/problem-files/content';
import { objectiveShape } from '../../src/problem-files/file-goal';
import { variableSchema } from '../../src/problem/variables/variable';
import { placeShape } from '../../src/problem-files/output-place';
import { programShape } from '../../src/problem-files/program-spec';
import { filesRunBy } from '../../src/node/programs/program-files';
import { LogReader } from '../../src/node/outputs/output-reader';
import { parseOutputs } from '../../src/node/outputs/list-form';
import { controlsShape, optionsShape } from '../../src/problem/options';
import { ROOT, workspace } from '../support/cli';
import { errorFrom } from '../support/loop';

const CLEAN = `variables:
  - { name: wall, min: 0.001, max: 1500, start: 1 }
  - name: größe
    type: discrete
    values: [1, 2.5]
constraints:
  - { name: mass, max: -2 }
programs:
  - { command: [sh, -c, 'echo 1', 1.50, '{wall}'], outputs: [mass] }
options: { maxEvaluations: 1000 }
`;
const clean = parseProblemFile(CLEAN, 'p.yaml');

test('a clean file', () => {
  expect(clean).toMatchObject({
    spec: {
      variables: [
        { name: 'wall', min: 0.001, max: 1500, start: 1 },
        { name: 'größe', values: [1, 2.5] },
      ],
      combined: false,
    },
    programs: [{ command: ['sh', '-c', 'echo 1', '1.50', '{wall}'] }],
    options: { maxEvaluations: 1000 },
  });
});

test.each<[string, string | Buffer]>([
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le').swap16()],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['no-break spaces', CLEAN.replaceAll('\n  ', '\n\u00a0\u00a0')],
  ['a no-break space after a key', CLEAN.replace('- name: ', '- name:\u00a0')],
  [
    'a code page in a comment',
    Buffer.concat([Buffer.from('# 20 \xb0C\n', 'latin1'), Buffer.from(CLEAN)]),
  ],
  [
    'other spellings of numbers',
    CLEAN.replace('0.001', '1e-3')
      .replace('1500', '1.5D+03')
      .replace('1000', '1_000')
      .replace('-2', '−2.')
      .replace('start: 1', 'start: "+1"'),
  ],
  ['a list with no spaces', CLEAN.replace('1, 2.5', '1,2.5')],
  ['an unquoted placeholder', CLEAN.replace("'{wall}'", '{wall}')],
  ['a merge key', CLEAN.replace('min: 0.001, max: 1500', '<<: { min: 0.001, max: 1500 }')],
  [
    'JSON indented with tabs',
    JSON.stringify(clean.spec && { ...parse(CLEAN), programs: clean.programs }, null, '\t'),
  ],
])('%s reads the same', (_, content) => {
  const space = workspace({ 'p.yaml': content });
  expect(readProblemFile(space.path('p.yaml'))).toEqual({ ...clean, folder: space.folder });
});

test('JSON may have comment lines', () => {
  const json = JSON.stringify({ ...parse(CLEAN), programs: clean.programs }, null, 2);
  expect(parseProblemFile(`// A wall\n${json.replace('\n', '\n  // mm\n')}`, 'p.json')).toEqual(
    clean,
  );
});

test.each([
  ["'{wall}'", "'{wall:.3f}'", 9, 'Write {wall}'],
  ["'echo 1'", "'echo {wal} 1'", 9, 'Did you mean "wall"?'],
  ['0.001', '0,001', 2, '0,001 has a decimal comma'],
  ['2.5', '2,5', 5, '2,5 has a decimal comma'],
  ['type: discrete', 'start: 1,5', 4, 'not "1,5". Write a decimal point'],
  ['type: discrete', 'tpye: discrete', 4, 'Did you mean "type"?'],
  ['constraints', 'constriants', 6, 'Did you mean "constraints"?'],
  ['maxEvaluations', 'max_evaluations', 10, 'Did you mean "maxEvaluations"?'],
  ['max: 1500', 'max: 0', 2, 'Swap them'],
  ['max: -2', "max: ''", 7, 'must be a number'],
  ['max: -2', 'max: ', 7, 'must be a number'],
  ['start: 1', 'min: 1', 2, 'given twice'],
  ['{wall}', '{wal}', 9, 'Did you mean "wall"?'],
  ['[mass]', '[mas]', 9, 'Did you mean "mass"?'],
  ["[sh, -c, 'echo 1', 1.50, '{wall}']", 'python3 a.py', 9, 'such as [python3, model.py]'],
  ['    type', '\ttype', 4, 'Indent with spaces'],
  ['variables:', '```yaml\nvariables:', 1, 'Markdown fence'],
  [CLEAN, '# to do\n', 1, 'is empty'],
  ['größe', 'gr\ufffd\ufffde', 3, 'Save the file as UTF-8'],
])('%s written as %s is refused at line %d: %s', (right, wrong, line, words) => {
  expect(errorFrom(() => parseProblemFile(CLEAN.replace(right, wrong), 'p.yaml'))).toMatchObject({
    field: `p.yaml:${line}`,
    message: expect.stringContaining(words),
  });
});

test('the JSON Schema knows the same keys as the reader, and accepts the examples', () => {
  const read = (path: string) => parse(readFileSync(`${ROOT}/docs/${path}`, 'utf8'));
  const schema = read('problem.schema.json');
  const { options, programs, variables } = schema.properties;
  const { definitions } = schema;
  expect(
    [
      schema,
      options,
      options.properties.controls,
      programs.items,
      variables.items,
      definitions.objective,
      programs.items.properties.outputs.additionalProperties,
    ].map(({ properties }) => Object.keys(properties).sort()),
  ).toEqual(
    [
      problemFileShape,
      optionsShape,
      controlsShape,
      programShape,
      variableSchema.shape,
      objectiveShape,
      placeShape,
    ].map((shape) =>
      Object.keys(shape)
        .filter((key) => key !== 'known')
        .sort(),
    ),
  );
  const isValid = new Ajv({ allowUnionTypes: true }).compile(schema);
  expect(
    [
      'python/tank.yaml',
      'fortran/beam.yaml',
      'by-hand/oven.json',
      'ngspice/filter.yaml',
      'fortran-deck/pipe.yaml',
      'calculix/beam.yaml',
    ].filter((path) => !isValid(read(`examples/${path}`))),
  ).toEqual([]);
  expect(isValid({ variables: [{ min: 0, mx: 1 }] })).toBe(false);
});

function outputsOf(chunks: string[]) {
  const log = new LogReader([]);
  chunks.forEach((chunk) => log.add(Buffer.from(chunk)));
  log.add();
  return parseOutputs(log.text, ['a', 'b']).map(({ value }) => value);
}

test.each([
  [['step 1\r\n 1.5D+02 \t-2\r\n\r\n  \n']],
  [['10%\r99%\r15', '0, -2']],
  [['[150, -2.0]\n']],
  [['0.15+003 -.2E1', '\n', '\n']],
  [['{"b": -2, "note": "ok", "a": "1.5d2"}']],
])('the program output %j', (chunks) => {
  expect(outputsOf(chunks)).toEqual([150, -2]);
});

test.each([
  ['\n', 'printed nothing'],
  ['1 2\n3 4\ndone', '"done", has 1 items'],
  ['1,5 2,5', 'decimal points'],
  ['1 *****', '"*****" on the last line is not a number'],
  ['0x10 2', 'not a number'],
  ['{"a": 1}', 'has no "b"'],
  ['{"a": 1, "b": null}', 'must be a number'],
])('the program output %j is unreadable: %s', (output, words) => {
  expect(errorFrom(() => outputsOf([output])).message).toContain(words);
});

test('a bare NaN in JSON output spoils only its own value', () => {
  expect(
    parseOutputs('{"NaN": 2, "b": -Infinity, "c": NaN}', ['NaN', 'b']).map(({ value }) => value),
  ).toEqual([2, -Infinity]);
});

test.each([
  ['./sim -o out.m', ['./sim']],
  ['bin/sim {a}', ['bin/sim']],
  ['/home/job/bin/sim', ['/home/job/bin/sim']],
  ['/opt/solver deck.inp', []],
  ['.venv/bin/python3.11 -u model.py out.py', ['model.py']],
  ['mpirun -n 4 python3 model.py', ['model.py']],
])('the code of "%s" is %j', (command, files) => {
  expect(filesRunBy({ command: command.split(' '), outputs: [] }, '/home/job')).toEqual(files);
});
