import { existsSync, readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { LINE_BYTES } from '../../src/serve/rpc';
import { serveStudy } from '../../src/serve/serve';
import { until, workspace } from '../support/cli';

const problem = { variables: [{ name: 'größe', min: 0, max: 4 }] };
const call = (method: string, params?: unknown) => ({ jsonrpc: '2.0', id: 1, method, params });
const lineOf = (message: unknown) =>
  `${typeof message === 'string' ? message : JSON.stringify(message)}\n`;

async function serve(messages: unknown[], chunkBytes = 1 << 16) {
  const bytes = Buffer.from(messages.map(lineOf).join(''));
  const chunks = Array.from({ length: Math.ceil(bytes.length / chunkBytes) }, (_, k) =>
    bytes.subarray(k * chunkBytes, (k + 1) * chunkBytes),
  );
  const written: string[] = [];
  await serveStudy(
    { input: Readable.from(chunks), write: (text) => written.push(text), warn: () => undefined },
    { version: '9.9.9', progressLine: () => () => '' },
  );
  return written.map((text) => JSON.parse(text));
}

test.each([
  ['{"id": NaN}', -32700, 'line'],
  ['null', -32600, 'request'],
  ['[]', -32600, 'request'],
  [{ ...call('ask'), jsonrpc: '1.0' }, -32600, 'request.jsonrpc'],
  [{ ...call('ask'), id: {} }, -32600, 'request.id'],
  [call('constructor'), -32601, 'request.method'],
  [call('tell', [1, 2]), -32602, 'params'],
  [call('tell', { id: 1, result: {} }), -32602, 'params.result'],
  [call('tell', { id: 1, results: { objective: '3' } }), -32000, 'results.objective'],
  [call('next', { results: { objective: 3 } }), -32000, 'id'],
  [call('open', { problem }), -32000, 'study'],
])('%j is refused by its field, and the study goes on', async (message, code, field) => {
  const [, { error }, { result }] = await serve([call('open', { problem }), message, call('ask')]);
  expect(error).toMatchObject({ code, data: { field } });
  expect(result).toMatchObject([{ id: 1, status: 'open' }]);
});

test('a line past the stated size is refused, and the next is read', async () => {
  const [{ error }, { result }] = await serve([' '.repeat(LINE_BYTES + 1), call('version')]);
  expect(error.data).toEqual({ code: 'too-large', field: 'line' });
  expect(result).toEqual({ protocol: 1, evop: '9.9.9', lineBytes: LINE_BYTES });
});

test('a batch is taken in order, in any pieces, and a notification gets no reply', async () => {
  const opening = { ...call('open', { problem }), id: undefined };
  const replies = await serve(['\uFEFF\r', `${JSON.stringify([opening, call('ask')])}\r`], 1);
  expect(replies).toMatchObject([[{ result: [{ values: { größe: expect.any(Number) } }] }]]);
});

test.each([
  [{ problem: { ...problem, programs: [{ command: ['true'], outputs: ['f'] }] } }, 'programs'],
  [{ problem: { ...problem, objective: 'process.exit()' } }, 'objective.formula'],
  [{ problem: 'model.js' }, 'params.problem'],
  [{ problem: { variables: [{ min: 1, max: 0 }] } }, 'variables[0].min'],
  [{ problem, options: { store: {} } }, 'options.store'],
])('opening %j is refused, and makes no folder', async (params, field) => {
  const out = workspace().path('run');
  const [{ error }] = await serve([call('open', { ...params, out })]);
  expect(error.data.field).toBe(field);
  expect(existsSync(out)).toBe(false);
});

test('NaN and the infinities are text, and fail a trial', async () => {
  const told = [[1, 'NaN'], ['-Infinity', 1], 'NaN'];
  const replies = await serve([
    call('open', { problem: { ...problem, residuals: true }, options: { batch: 3 } }),
    ...told.map((residuals, k) => call('tell', { id: k + 1, results: { residuals } })),
    call('trials'),
  ]);
  expect(replies.at(-1).result.slice(0, 3)).toMatchObject(
    ['NaN', '-Infinity', 'NaN'].map((value) => ({ error: `"residuals" is ${value}` })),
  );
});

test('next gives each trial once, until it is called with nothing', async () => {
  const [, first, second, again] = await serve([
    call('open', { problem, options: { batch: 2 } }),
    call('next'),
    call('next', { id: 1, error: 'no mesh' }),
    call('next'),
  ]);
  expect(first.result).toMatchObject({ trials: [{ id: 1 }, { id: 2 }], done: false });
  expect(second.result).toEqual({ trials: [], done: false });
  expect(again.result.trials).toEqual([first.result.trials[1]]);
});

test('a formula that is taken out is a change of the problem', async () => {
  const out = workspace().path('run');
  const limited = (more: object) => ({ ...problem, constraints: [{ name: 'c', max: 1, ...more }] });
  await serve([call('open', { problem: limited({ formula: '2 * größe' }), out })]);
  const [{ error }] = await serve([call('open', { problem: limited({}), out })]);
  expect(error.data.code).toBe('problem-changed');
});

test.each([
  ['the end of its input', 0],
  ['SIGTERM', 130],
])('at %s the command saves and ends', async (end, code) => {
  const space = workspace();
  const { child, output, done } = space.start('serve');
  const told = call('tell', { id: 1, results: { objective: 2 } });
  child.stdin.write(lineOf([call('open', { problem, out: 'run' }), told]));
  await until(() => output.stdout.endsWith('\n'));
  if (end === 'SIGTERM') child.kill();
  else child.stdin.end();
  expect(await done).toMatchObject({ code, stderr: '' });
  expect(readdirSync(space.path('run'))).toEqual(['checkpoint.json', 'journal.jsonl']);
  expect(JSON.parse(space.read('run/checkpoint.json')).state.best.f).toBe(2);
});
