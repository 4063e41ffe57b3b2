import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { answer, deserialize, extend, init, minimize, result, serialize, step } from '../../src';
import { ROOT, workspace } from '../support/cli';
import { build, recipes, searching } from '../support/generated';
import { errorFrom, finish, mixed, nextState, STRATEGIES } from '../support/loop';
import { recorded, resealed } from '../support/records';

test('cut at any step, through text and a fresh process, the run is bit for bit the unbroken one', async () => {
  const cuts = fc
    .sample(fc.tuple(recipes, fc.nat(1000)), searching(80))
    .map(([recipe, thousandths]) => {
      const { problem, options } = build(recipe);
      const states = [init(problem, options)];
      for (let state = states[0]; state.ijk < 9; states.push(state))
        state = step(state, [answer(problem, state.requests[0])]);
      const checkpoint = serialize(states[Math.round((thousandths / 1000) * (states.length - 1))]);
      return { recipe, checkpoint, unbroken: serialize(states.at(-1)!) };
    });
  const space = workspace({ 'cuts.json': JSON.stringify(cuts) });
  buildSync({
    entryPoints: [`${ROOT}/spec/support/continue-runs.ts`],
    bundle: true,
    platform: 'node',
    outfile: space.path('continue.js'),
  });
  const { stdout, stderr } = await space.launch(process.execPath, ['continue.js', 'cuts.json'])
    .done;
  expect(stderr).toBe('');
  const finished: string[] = JSON.parse(stdout);
  expect(
    cuts.filter(({ unbroken }, i) => unbroken !== finished[i]).map(({ recipe }) => recipe),
  ).toEqual([]);
});

const { found, lines } = recorded(mixed, { maxEvaluations: 40 });
const text = serialize(found.state);
const sortedKeys = (_: string, value: object) =>
  value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value;

test.each([
  ['a byte-order mark', `\ufeff${text}`],
  [
    'indentation and CRLF',
    `${JSON.stringify(JSON.parse(text), null, '\t').replaceAll('\n', '\r\n')}\r\n`,
  ],
  ['sorted keys', JSON.stringify(JSON.parse(text), sortedKeys)],
])('%s is harmless', (_, saved) => {
  expect(deserialize(saved)).toEqual(found.state);
});

test.each([
  ['truncated', text.slice(0, -1)],
  ['truncated', text.slice(0, 9)],
  ['truncated', ''],
  ['edited', text.replace('"objective":40', '"objective":41')],
  ['edited', text.replace('"ijk":', '"ijk"')],
  ['edited', resealed(text, ({ state }) => (state.search.spread = 'wide'))],
  ['edited', resealed(text, ({ state }) => state.best.x.pop())],
  ['foreign', '{"name":"my-package"}'],
  ['foreign', 'a,b\n1,2'],
  ['foreign', lines.join('\n')],
  ['foreign', undefined],
  ['newer', text.replace('"version":3', '"version":4')],
])('a %s file is refused as such', (code, saved) => {
  const error = errorFrom(() => deserialize(saved as string));
  expect(error.code).toBe(code);
  expect(error.message).toMatch(
    code === 'foreign' ? /not an evop checkpoint|must be the text/ : code,
  );
});

test.each(STRATEGIES)(
  'a %s checkpoint of another revision keeps what was paid for, and goes on',
  (strategy) => {
    let state = init(mixed, { strategy });
    while (state.counters.objective < 25) state = nextState(mixed, state);
    const old = deserialize(
      resealed(serialize(state), (checkpoint) => {
        checkpoint.revision = 0;
        Object.assign(checkpoint.state, {
          phase: 'a move since dropped',
          search: { unknown: true },
        });
      }),
    );
    // When the best point was found is among what the searches forget.
    const kept = { ...result(state), found: undefined };
    expect([result(old), old.requests]).toEqual([kept, state.requests]);
    expect(result(finish(mixed, deserialize(serialize(old)))).f).toBeLessThan(result(state).f!);
  },
);

test.each(STRATEGIES)('with %s, 300 calls extended to 600 is a run of 600', (strategy) => {
  const options = { strategy, controls: { nrstrt: 9 } };
  const stopped = deserialize(
    serialize(minimize(mixed, { ...options, maxEvaluations: 300 }).state),
  );
  const extended = finish(mixed, extend(stopped, { maxEvaluations: 600 }));
  expect(extended.counters.objective).toBe(600);
  expect(extended).toEqual(minimize(mixed, { ...options, maxEvaluations: 600 }).state);
});
