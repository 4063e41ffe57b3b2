// Every view of a study agrees with a plain list that the test keeps itself.
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { replay, type Trial } from '../../src';
import { firstDifference } from '../../src/problem/changes/difference';
import { csvOf } from '../../src/report/csv';
import { summaryOf } from '../../src/report/summarizer';
import { pastOfRun } from '../../src/sheets/past';
import { KeptStudy, Model, startingPoints, TrialTable } from '../../src/study';
import { codeChangeOf } from '../../src/study/rework';
import { searching } from '../support/generated';
import { all, memoryStore } from '../support/records';

const EDITIONS = [
  { max: 4, labels: ['a', 'b', 'c'], limit: 5 },
  { max: 3, labels: ['c', 'a'], limit: 5 },
  { max: 6, labels: ['d', 'b', 'a', 'c'], limit: 7 },
  { max: 4, labels: ['a', 'b', 'c'], limit: 3 },
];
const ACTS = [
  ...['tell', 'tell', 'tell', 'tellAll', 'tellAll', 'tellAll', 'elsewhere', 'fail', 'skip'],
  ...['again', 'add', 'addAtOpen', 'amend', 'amendToFail', 'withdraw', 'revise', 'retry', 'kill'],
];
const setups = fc.record({
  limit: fc.constantFrom('none', 'separate', 'separate', 'combined'),
  hasReal: fc.boolean(),
  noise: fc.boolean(),
  schedule: fc.constantFrom('rounds' as const, 'rolling' as const),
  batch: fc.constantFrom(1, 3),
  seed: fc.nat(),
});
const lives = fc.array(fc.tuple(fc.constantFrom(...ACTS), fc.nat(999)), {
  minLength: 10,
  maxLength: 30,
  size: 'max',
});

type Values = Trial['values'];
interface Noted {
  values: Values;
  results: Record<string, number>;
  fate?: 'failed' | 'skipped' | 'withdrawn';
}

async function live(setup: ReturnType<typeof setups.generate>['value'], life: [string, number][]) {
  const { limit: form, hasReal, ...options } = setup;
  let edition = EDITIONS[0];
  const problem = () => ({
    variables: [
      { name: 'count', type: 'integer' as const, min: 0, max: edition.max },
      { name: 'kind', type: 'categorical' as const, values: edition.labels },
      ...(hasReal ? [{ name: 'share', min: 0, max: 1 }] : []),
    ],
    objectiveLabel: { name: 'cost' },
    constraints: form === 'none' ? [] : [{ name: 'load', max: edition.limit }],
    combined: form === 'combined',
  });
  let readings = 0;
  const measure = ({ count, kind, share = 0 }: Values) => ({
    cost: (Number(count) - 2.2) ** 2 + 'cabd'.indexOf(`${kind}`) + Number(share) + ++readings / 1e4,
    ...(form !== 'none' && { load: Number(count) + 'abcd'.indexOf(`${kind}`) }),
  });
  const pointFrom = (draw: number): Values => ({
    count: draw % 6,
    kind: edition.labels[(draw % 7) % edition.labels.length],
    ...(hasReal && { share: (draw % 11) / 10 }),
  });

  const list = new Map<number, Noted>();
  const isOutside = ({ values }: Noted) =>
    Number(values.count) > edition.max || !edition.labels.includes(`${values.kind}`);
  const statusOf = (noted: Noted) =>
    noted.fate ??
    (isOutside(noted) || noted.results.load > edition.limit ? 'infeasible' : 'feasible');
  const { store, data } = memoryStore();
  let study = await KeptStudy.open({ problem: problem(), ...options, store });

  async function act(name: string, draw: number) {
    const open = await study.ask();
    const trial = open[draw % open.length];
    const done = [...list].filter(
      ([id, noted]) =>
        (noted.fate ?? 'failed') === 'failed' &&
        edition.labels.includes(`${noted.values.kind}`) &&
        !open.some((each) => each.id === id),
    );
    const [id, noted] = done[draw % done.length] ?? [];
    const note = (values: Values, results: object, fate?: Noted['fate'], at = trial?.id) =>
      list.set(at, { values, results: results as Noted['results'], fate });
    if (['tell', 'tellAll', 'addAtOpen'].includes(name) && trial) {
      const found = Object.entries(measure(trial.values));
      const told = found.filter(([key]) => name !== 'tell' || trial.measure!.includes(key));
      const results = Object.fromEntries(told);
      // Of two open trials at one point, a row answers the first.
      const first = open.find((each) => !firstDifference(each.values, trial.values))!;
      const { ids } = await (name === 'addAtOpen'
        ? study.add([{ values: trial.values, results }])
        : study.tell(trial.id, results));
      const answered = name === 'addAtOpen' ? first : trial;
      expect(ids).toEqual([answered.id]);
      note(trial.values, { ...answered.results, ...results }, undefined, answered.id);
    } else if (name === 'elsewhere' && trial) {
      const at = pointFrom(draw);
      const results = measure(at);
      await study.tell(trial.id, results, { at });
      note(at, results);
    } else if ((name === 'fail' || name === 'skip') && trial) {
      await (name === 'fail' ? study.fail(trial.id, 'spilt') : study.skip(trial.id));
      note(trial.values, trial.results, name === 'fail' ? 'failed' : 'skipped');
    } else if (name === 'add' || (name === 'again' && noted)) {
      const values = name === 'add' ? pointFrom(draw) : noted.values;
      const results = measure(values);
      const { ids } = await (name === 'add'
        ? study.add([{ values, results }])
        : study.tell(id, results, { again: true }));
      note(values, results, undefined, ids[0]);
    } else if (name === 'amend' && noted) {
      const results = measure(pointFrom(draw));
      await study.amend(id, results);
      note(noted.values, results, undefined, id);
    } else if ((name === 'withdraw' || name === 'amendToFail') && noted) {
      await study.amend(id, name === 'withdraw' ? null : { error: 'wrong flask' });
      noted.fate = name === 'withdraw' ? 'withdrawn' : 'failed';
    } else if (name === 'revise') {
      edition = EDITIONS[draw % EDITIONS.length];
      await study.revise(problem());
    } else if (name === 'retry') {
      const lines = data.lines.length;
      await study.retryFailed();
      for (const each of list.values())
        if (each.fate === 'failed' && data.lines.length > lines) each.fate = 'withdrawn';
    } else if (name === 'kill') {
      if (draw % 2) data.checkpoint = null;
      study = await KeptStudy.open({ store });
      expect(await study.ask()).toEqual(open);
    }
  }

  for (const [name, draw] of life) await act(name, draw);

  const open = await study.ask();
  const isOpen = (id: number) => open.some((each) => each.id === id);
  const noted = [...list].sort(([a], [b]) => a - b);
  const shown = ({ id, status, values, results }: Trial) => ({
    ...{ id, status, values },
    ...((status === 'feasible' || status === 'infeasible') && { results }),
  });
  const expected = noted.map(([id, each]) => shown({ ...each, id, status: statusOf(each) }));

  const trials = await all(study.trials());
  expect(trials.filter(({ status }) => status === 'open')).toEqual(open);
  expect(trials.filter(({ status }) => status !== 'open').map(shown)).toEqual(
    expected.filter(({ id }) => !isOpen(id)),
  );

  const reading = await study.reading();
  const { spec, digest, result } = await summaryOf(reading);
  const rows: Record<string, string>[] = parse(
    (await all(csvOf(spec, digest, reading.rows()))).join(''),
    { columns: true },
  );
  const plain = (status: string) =>
    ({ outside: 'infeasible', checked: 'feasible' })[status] ?? status;
  const inCsv = rows.map((row) => [+row.id, plain(row.status), +row.count, row.kind]);
  expect(inCsv.sort(([a], [b]) => +a - +b)).toEqual(
    expected.map(({ id, status, values }) => [id, status, values.count, values.kind]),
  );

  const valued = expected.filter(({ results }) => results?.cost !== undefined);
  const feasible = valued.filter(({ status }) => status === 'feasible');
  const costs = (some: typeof valued) => some.map(({ results }) => results!.cost).sort();
  expect(rows.flatMap((row) => (row.status === 'feasible' ? +row.objective : [])).sort()).toEqual(
    costs(feasible),
  );
  expect(digest.counts.points).toBe(list.size);
  expect(digest.best.map(({ id }) => id).sort()).toEqual(feasible.map(({ id }) => id).sort());
  if (!options.noise)
    expect(result.f).toBe(feasible.length ? Math.min(...(costs(feasible) as number[])) : null);

  const model = Model.of(problem());
  const table = (await TrialTable.of(store))!;
  const past = await pastOfRun(model, 'run', table, codeChangeOf(model, [], {}));
  const placed = valued.filter(({ values }) => edition.labels.includes(`${values.kind}`));
  if (placed.length > 0) {
    const means = { signal: new AbortController().signal, noise: false };
    const { known } = await startingPoints(model, [], [past], means);
    expect(known!.flatMap(({ objective }) => objective ?? []).sort()).toEqual(costs(placed));
  }

  const replayed = replay(data.lines);
  expect([replayed.reason, firstDifference(study.state, replayed.state)]).toEqual([null, null]);
}

test('trials, the CSV, the report and --from agree with a plain list, and replay is exact', () =>
  fc.assert(fc.asyncProperty(setups, lives, live), searching(25)));
