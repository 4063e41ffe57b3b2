import fc from 'fast-check';
import {
  answer,
  extend,
  init,
  journalAnswer,
  journalCache,
  journalExtension,
  journalStart,
  minimize,
  readJournal,
  replay,
  serialize,
  step,
} from '../../src';
import { build, recipes, searching } from '../support/generated';
import { errorFrom, mixed, watched } from '../support/loop';
import { recorded, unsealed } from '../support/records';

const { found, lines } = recorded(mixed, { maxEvaluations: 150 });

test('replay rebuilds any run exactly', () =>
  fc.assert(
    fc.property(recipes, (recipe) => {
      const { problem, options } = build(recipe);
      const run = recorded(problem, options);
      const replayed = replay(run.lines.join('\n'), { problem });
      expect([replayed.exact, replayed.mismatch, serialize(replayed.state)]).toEqual([
        true,
        null,
        serialize(run.found.state),
      ]);
    }),
    searching(60),
  ));

test('a host-driven loop can keep a journal with extensions, and replay stops after any entry', () => {
  let state = init(mixed, { maxEvaluations: 10, batch: 3 });
  const journal = journalStart(state);
  const states = [state];
  while (state.ijk < 9) {
    const evaluation = answer(mixed, state.requests.at(-1)!);
    journal.push(journalAnswer(state, evaluation));
    states.push((state = step(state, [evaluation])));
    if (state.ijk < 9 || state.counters.objective > 10) continue;
    journal.push(journalExtension({ maxEvaluations: 20 }));
    state = extend(state, { maxEvaluations: 20 });
  }
  expect(state.counters.objective).toBe(20);
  states.forEach((expected, until) => expect(replay(journal, { until }).state).toEqual(expected));
});

test('NaN and infinities are recorded faithfully', () => {
  const odd = [NaN, Infinity, -Infinity];
  const run = recorded(
    { variables: [{ min: 0, max: 1 }], objective: () => odd.shift()! },
    { maxEvaluations: 3 },
  );
  expect([...readJournal(run.lines).entries].map(({ evaluation }) => evaluation)).toEqual([
    { id: 1, value: NaN },
    { id: 2, value: Infinity },
    { id: 3, value: -Infinity },
  ]);
});

test('a journal begun in mid-run replays from its checkpoint line', () => {
  const later = recorded(mixed, { state: found.state, maxEvaluations: 170 });
  expect(replay(later.lines).state).toEqual(minimize(mixed, { maxEvaluations: 170 }).state);
});

test('a byte-order mark, CRLF, blank lines and a torn last line are harmless', () => {
  expect(replay(`\ufeff${lines.join('\r\n')}\r\n\r\n{"request":{"id":9`).result).toEqual(found);
});

test('given the problem, replay reports the first answer that differs', () => {
  let calls = 0;
  const { mismatch } = replay(lines, {
    problem: { ...mixed, objective: (x) => (++calls >= 4 ? -1 : mixed.objective(x)) },
  });
  const entries = [...readJournal(lines).entries];
  const fourth = entries.filter(({ request }) => request.kind === 'objective')[3];
  expect(mismatch).toEqual({
    entry: entries.indexOf(fourth) + 1,
    request: fourth.request,
    recorded: fourth.evaluation,
    recomputed: { id: fourth.request.id, value: -1 },
  });
  const moved = { ...mixed, constraints: [{ ...mixed.constraints![0], max: 4 }] };
  expect(errorFrom(() => replay(lines, { problem: moved })).message).toMatch(
    /^constraints\[0\]\.max: .* was 3, and is now 4/,
  );
});

test('damage names its line', () => {
  expect(errorFrom(() => replay(lines.with(5, lines[5].slice(0, 20)))).field).toBe(
    'journal line 6',
  );
  expect(errorFrom(() => replay(lines.with(5, '{"request":3}'))).field).toBe('journal line 6');
  expect(replay(lines.toSpliced(5, 1))).toMatchObject({
    exact: false,
    reason: expect.stringContaining('Line 6'),
  });
  expect(
    errorFrom(() => replay(lines.with(0, lines[0].replace('"version":3', '"version":7')))).code,
  ).toBe('newer');
  expect(errorFrom(() => replay(serialize(found.state))).message).toContain(
    'it is an evop checkpoint',
  );
});

test('a journal of another revision gives its history and best point, serves as a cache, and says why', () => {
  // Another seed in the header stands for other moves.
  const old = lines.with(
    0,
    unsealed(lines[0]).replace('"revision":3', '"revision":0').replace('"seed":1', '"seed":2'),
  );
  const { exact, reason, result, entries } = replay(old);
  expect([exact, entries]).toEqual([false, lines.length - 1]);
  expect(reason).toContain('revision 0');
  const { x, f, counters, constraints, status } = found;
  expect(result).toMatchObject({ x, f, counters, constraints, status });

  const { problem, calls } = watched(mixed);
  expect(minimize(problem, { maxEvaluations: 160, cache: journalCache(old) })).toEqual(
    minimize(mixed, { maxEvaluations: 160 }),
  );
  expect(calls).toHaveLength(10);
});

test('one journal takes a run over several calls, and refuses a second run', () => {
  const begun = recorded(mixed, { maxEvaluations: 10 });
  const resumed = recorded(mixed, { state: begun.found.state, maxEvaluations: 20 });
  const replayed = replay([...begun.lines, ...resumed.lines]);
  expect(replayed.exact).toBe(true);
  expect(replayed.result).toEqual(minimize(mixed, { maxEvaluations: 20 }));
  for (const problem of [mixed, { ...mixed, constraints: [] }]) {
    const other = recorded(problem, { maxEvaluations: 5 });
    expect(errorFrom(() => replay([...begun.lines, ...other.lines])).message).toContain(
      `line ${begun.lines.length + 1}: begins another run`,
    );
  }
});
