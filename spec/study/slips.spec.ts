import { openStudy } from '../../src';
import { all, memoryStore } from '../support/records';

const flask = {
  sense: 'maximize' as const,
  objectiveLabel: { name: 'yield' },
  variables: [{ name: 'temp', min: 40, max: 100 }],
  constraints: [{ name: 'impurity', max: 2 }],
};

test('a trial that was called failed needs its constraints again', async () => {
  const study = await openStudy({ problem: flask });
  await study.tell(1, { impurity: 3, yield: 50 });
  await study.amend(1, { error: 'spilt' });
  await expect(study.amend(1, { yield: 60 })).rejects.toThrow('"impurity" is missing');
  await study.amend(1, { yield: 60, impurity: 1 });
  expect((await study.result()).f).toBe(60);
});

test('calls that are not awaited record what they were given', async () => {
  const study = await openStudy({ problem: flask, batch: 3 });
  const results = { impurity: 1, yield: 0 };
  for (const { id } of await study.ask())
    void study.tell(id, Object.assign(results, { yield: id }));
  expect((await all(study.trials())).slice(0, 3).map((each) => each.results.yield)).toEqual([
    1, 2, 3,
  ]);
});

test('a change counts just if its line was written', async () => {
  const { store } = memoryStore();
  let broken: string | undefined;
  const failing = (name: 'appendJournal' | 'writeCheckpoint') => (text: string) =>
    broken === name ? Promise.reject(new Error('full')) : store[name](text);
  const [appendJournal, writeCheckpoint] = [failing('appendJournal'), failing('writeCheckpoint')];
  const study = await openStudy({
    problem: flask,
    store: { ...store, appendJournal, writeCheckpoint },
  });
  broken = 'writeCheckpoint';
  const { notes } = await study.tell(1, { impurity: 1, yield: 5 });
  expect(notes).toEqual([expect.stringMatching(/is recorded, but no checkpoint.*full/)]);
  broken = 'appendJournal';
  await expect(study.amend(1, { yield: 99 })).rejects.toThrow('full');
  expect((await study.result()).f).toBe(5);
});

test('a constraint told with the objective is kept, where another trial made the check', async () => {
  const variables = [
    { name: 'a', type: 'integer' as const, min: 0, max: 4 },
    { name: 'b', min: 0, max: 3, step: 1 },
  ];
  const study = await openStudy({ problem: { variables, constraints: [{ name: 'k', max: 2 }] } });
  const [{ values: first }] = await study.ask();
  await study.tell(1, { k: 1 });
  await study.tell(1, { objective: 3, k: 1 }, { at: { a: 4, b: 0 } });
  let [trial] = await study.ask();
  for (; trial.values.a !== first.a || trial.values.b !== first.b; [trial] = await study.ask())
    await study.tell(trial.id, { objective: 5, k: 1 });
  await study.tell(trial.id, { objective: 1, k: 3 });
  expect((await all(study.trials())).find(({ id }) => id === trial.id)).toMatchObject({
    status: 'infeasible',
    results: { k: 3 },
  });
  expect((await study.result()).f).toBe(3);
});

test("a formula's value cannot be contradicted, nor one name given two", async () => {
  const constraints = [{ name: 'cost', max: 500 }];
  const study = await openStudy({
    problem: { ...flask, constraints },
    formulas: { cost: '2 * temp' },
  });
  const [{ id, values }] = await study.ask();
  await expect(study.tell(id, { yield: 3, cost: 1 })).rejects.toThrow(
    `gives ${2 * Number(values.temp)}`,
  );
  await expect(study.tell(id, { yield: 3, objective: 9 })).rejects.toThrow('a second value');
});

test("a row at an open trial's settings answers it, to the digits that a spreadsheet keeps", async () => {
  const study = await openStudy({ problem: flask, batch: 2 });
  const { id, values } = (await study.ask())[1];
  const temp = Number(Number(values.temp).toPrecision(14));
  expect(temp).not.toBe(values.temp);
  const { ids } = await study.add([{ values: { temp }, results: { yield: 1, impurity: 1 } }]);
  expect(ids).toEqual([id]);
});

test('a value that breaks a limit is pointed out', async () => {
  const study = await openStudy({ problem: flask });
  const { notes } = await study.tell(1, { impurity: 55 });
  expect(notes).toEqual(['Trial 1 breaks a limit, with impurity 55.']);
});

test('with noise, a formula is exact before any repeat, and a measured limit is not', async () => {
  const study = await openStudy({
    problem: {
      variables: [{ name: 'dose', min: 1, max: 10 }],
      objectives: [{ name: 'yield', sense: 'maximize' }, { name: 'cost' }],
      constraints: flask.constraints,
    },
    formulas: { cost: '12 * dose' },
    noise: true,
  });
  const rows = [
    [1, 30, 0.4],
    [3, 52, 0.9],
    [6, 61, 1.1],
    [10, 70, 1.9],
  ];
  await study.add(
    rows.map(([dose, gained, impurity]) => ({
      values: { dose },
      results: { yield: gained, impurity },
    })),
  );
  const { front } = await study.result();
  expect(front!.map(({ objectives, errors }) => [objectives[1], errors![1]])).toEqual(
    [120, 72, 36, 12].map((cost) => [cost, 0]),
  );
  expect((await study.predict({ dose: 10 })).impurity.error).toBeGreaterThan(0.01);
});

test('a budget that went on failures alone points to the retry, and not to a larger budget', async () => {
  const problem = { variables: flask.variables, objective: () => NaN };
  const { message } = await (await openStudy({ problem })).optimize({ maxEvaluations: 5 });
  expect(message).toContain('retryFailed');
  expect(message).not.toContain('Extend');
});
