import { readFileSync } from 'node:fs';
import {
  init,
  journalSkip,
  journalStart,
  minimize,
  openStudy,
  readJournal,
  replay,
  skip,
  type Study,
} from '../../src';
import { ROOT } from '../support/cli';
import { box, squares } from '../support/loop';
import { all, memoryStore } from '../support/records';

const flask = {
  sense: 'maximize' as const,
  objectiveLabel: { name: 'yield' },
  variables: [{ name: 'temp', min: 40, max: 100, step: 5 }],
  constraints: [{ name: 'impurity', max: 2 }],
};
const trialsOf = (study: Study) => all(study.trials());

test('ask and tell give the run that minimize gives, and so does optimize', async () => {
  const variables = box(2, -3, 3);
  const [objective, value] = [(x) => squares(x, 1), ([a, b]) => a + b];
  const problem = { variables, objective, constraints: [{ name: 'sum', max: 1, value }] };
  const options = { maxEvaluations: 30, batch: 3 };
  const told = await openStudy({
    problem: { variables, constraints: [{ name: 'sum', max: 1 }] },
    ...options,
  });
  for (let open; (open = await told.ask()).length > 0;)
    for (const { id, values, measure } of open) {
      const x = Object.values(values);
      await told.tell(
        id,
        measure![0] === 'sum' ? { sum: value(x as never) } : { objective: objective(x) },
      );
    }
  const computed = await openStudy({ problem, ...options });
  expect(await computed.optimize()).toEqual(minimize(problem, options));
  expect(await told.result()).toEqual(minimize(problem, options));
  const trials = await trialsOf(told);
  expect(JSON.parse(JSON.stringify(trials))).toEqual(await trialsOf(computed));
});

test.each([1, 4])(
  'tell takes the yield beside the impurity, within the budget (batch %d)',
  async (batch) => {
    const study = await openStudy({ problem: flask, maxEvaluations: 6, batch });
    let count = 0;
    for (let open; (open = await study.ask()).length > 0;)
      for (const { id, values, measure } of open) {
        expect(measure).toEqual(['impurity']);
        await study.tell(id, { yield: ++count, impurity: Number(values.temp) / 40 });
      }
    const trials = await trialsOf(study);
    expect([count, trials.length, (await study.result()).counters.objective]).toEqual([6, 6, 6]);
    expect(trials.map(({ results }) => results.yield).sort()).toEqual([1, 2, 3, 4, 5, 6]);
  },
);

test('a flask keeps its one id through both answers, also ahead of its round', async () => {
  const { store, data } = memoryStore();
  const study = await openStudy({ problem: flask, batch: 3, store });
  const [{ id }] = await study.ask();
  await study.tell(id, { impurity: 1 });
  expect((await study.ask())[0]).toMatchObject({
    id,
    results: { impurity: 1 },
    measure: ['yield'],
  });
  const { notes } = await study.tell(id, { yield: 50, impurity: 1.5 });
  expect(notes[0]).toMatch(/had impurity 1, and now has impurity 1.5/);
  const [, second] = [...readJournal(data.lines).entries];
  await study.amend(second.request.id, { yield: 51 });
  expect((await trialsOf(study))[0]).toMatchObject({ id, results: { yield: 51, impurity: 1.5 } });
  expect(replay(data.lines)).toMatchObject({ exact: true, result: await study.result() });
});

describe('skip', () => {
  const oven = { variables: [{ name: 'heat', min: 0, max: 100, step: 1 }] };

  test.each([false, true])(
    'costs nothing, and the point does not come back at once (noise: %s)',
    async (noise) => {
      const study = await openStudy({ problem: oven, maxEvaluations: 8, noise });
      const skipped = new Set<unknown>();
      for (let open, turn = 0; (open = await study.ask()).length > 0; turn++) {
        const [{ id, values }] = open;
        expect(skipped.has(values.heat)).toBe(false);
        if (turn % 2 === 0) skipped.add(values.heat);
        await (turn % 2
          ? study.tell(id, { objective: (Number(values.heat) - 30) ** 2 })
          : study.skip(id));
      }
      expect((await study.result()).counters).toMatchObject({ objective: 8, failures: 0 });
      expect((await trialsOf(study)).filter(({ status }) => status === 'skipped')).toHaveLength(8);
    },
  );

  test('leaves no point untried when a run says that it is exhausted', async () => {
    const study = await openStudy({
      problem: { variables: [{ type: 'integer', min: 1, max: 4 }] },
    });
    const [first] = await study.ask();
    await study.skip(first.id);
    for (let open; (open = await study.ask()).length > 0;)
      await study.tell(open[0].id, { objective: Number(open[0].values.x1 !== first.values.x1) });
    expect(await study.result()).toMatchObject({ f: 0, counters: { objective: 4 } });
  });

  test('is pure and journalled in a loop of your own, and classic refuses it', () => {
    const state = init(oven);
    const next = skip(state, 1);
    expect([state.requests[0].id, next.requests[0].id]).toEqual([1, 2]);
    expect(replay([...journalStart(state), journalSkip(state, 1)]).state).toEqual(next);
    expect(() => skip(init(oven, { strategy: 'classic' }), 1)).toThrow('cannot skip');
  });
});

test.each<[RegExp, (study: Study) => Promise<unknown>]>([
  [/"impurity" is missing/, (study) => study.tell(1, { yield: 5 })],
  [/Did you mean "yield"/, (study) => study.tell(1, { yeild: 5, impurity: 1 })],
  [/results.impurity: must be a number/, (study) => study.tell(1, { impurity: '1' as never })],
  [/is a setting/, (study) => study.tell(1, { impurity: 1, temp: 50 })],
  [/"tmp" is not a variable/, (study) => study.tell(1, { impurity: 1 }, { at: { tmp: 50 } })],
  [/not waiting.*Waiting: 1/, (study) => study.skip(9)],
  [/no answer yet/, (study) => study.amend(1, { yield: 1 })],
  [/^id: must be the number/, (study) => study.fail('1' as never)],
  [/nothing to compute it/, (study) => study.optimize()],
  [
    /trials\[1\].results: needs yield/,
    (study) =>
      study.add([{ values: { temp: 50 }, results: { yield: 1 } }, { values: { temp: 55 } }]),
  ],
])('bad input changes nothing: %s', async (message, act) => {
  const { store, data } = memoryStore();
  const study = await openStudy({ problem: flask, store });
  const [open, lines] = [await study.ask(), [...data.lines]];
  await expect(act(study)).rejects.toThrow(message);
  expect([await study.ask(), data.lines]).toEqual([open, lines]);
});

test('NaN is a failure, unless a broken limit excuses it', async () => {
  const study = await openStudy({ problem: { ...flask, combined: true }, batch: 2 });
  const [one, other] = await study.ask();
  await Promise.all([
    study.tell(one.id, { yield: NaN, impurity: 1 }),
    study.tell(other.id, { yield: NaN, impurity: 3 }),
  ]);
  expect((await trialsOf(study)).slice(0, 2)).toMatchObject([
    { status: 'failed', error: '"yield" is NaN' },
    { status: 'infeasible', results: { impurity: 3 } },
  ]);
});

test('a write that fails is the last, and the study opens again as it was stored', async () => {
  const { store } = memoryStore();
  let isFull = false;
  const appendJournal = (line: string) =>
    isFull ? Promise.reject(new Error('full')) : store.appendJournal(line);
  const study = await openStudy({ problem: flask, store: { ...store, appendJournal } });
  const open = await study.ask();
  isFull = true;
  await expect(study.tell(1, { impurity: 1 })).rejects.toThrow('full');
  await expect(study.skip(1)).rejects.toThrow('open the study again');
  expect(await (await openStudy({ store })).ask()).toEqual(open);
});

test('formulas are kept with the study, and computed again when they change', async () => {
  const { store } = memoryStore();
  const problem = { variables: flask.variables, objectives: [{ name: 'yield' }, { name: 'cost' }] };
  await openStudy({ problem, formulas: { cost: '2 * temp' }, store });
  const study = await openStudy({ store });
  const [{ id, measure, values }] = await study.ask();
  await study.tell(id, { yield: 5 });
  expect(measure).toEqual(['yield']);
  const changed = { problem, formulas: { cost: '3 * temp' }, store };
  await expect(openStudy(changed)).rejects.toThrow('the formula for cost: changed');
  const [trial] = await trialsOf(await openStudy({ ...changed, acceptChanges: true }));
  expect(trial.results).toEqual({ yield: 5, cost: 3 * Number(values.temp) });
});

describe.each([
  'experiment-1',
  'experiment-2',
  'format-1-adaptive-1-wedge',
  'format-2-adaptive-2-bracket',
])('%s', (folder) => {
  test('opens whole, and each id that it printed names the trial at that point', async () => {
    const read = (file: string) => readFileSync(`${ROOT}/spec/fixtures/${folder}/${file}`, 'utf8');
    const lines = read('journal.jsonl').trimEnd().split('\n');
    const checkpoint = folder.startsWith('experiment') ? read('checkpoint.json') : null;
    const { store } = memoryStore([...lines], checkpoint);
    const study = await openStudy({ store });
    const answers = [...readJournal(lines).entries].filter(
      ({ request }) => request.kind !== 'bounds',
    );
    const calls = answers.filter(({ evaluation }) => Number.isFinite(evaluation['value']));
    const name = readJournal(lines).header.spec['objectiveLabel']?.name ?? 'objective';
    const held = (await trialsOf(study)).map(({ results }) => results[name]);
    expect(held).toEqual(
      expect.arrayContaining(calls.map(({ evaluation }) => evaluation['value'])),
    );
    for (const { request, evaluation } of calls.slice(0, 4)) {
      const { ids } = await study.amend(request.id, { objective: 1e6 + request.id });
      const trial = (await trialsOf(study)).find(({ id }) => id === ids[0])!;
      expect(trial.results[name]).toBe(1e6 + request.id);
      expect(Object.values(trial.values).at(-1)).toBe(request.x.at(-1));
      expect(held).toContain(evaluation['value']);
    }
  });
});
