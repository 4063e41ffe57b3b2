// Every feature with every other: a stored run and a pure one take the same random life.
import fc from 'fast-check';
import {
  amend,
  answer,
  deserialize,
  extend,
  init,
  observe,
  replay,
  result,
  retryFailed,
  revise,
  serialize,
  skip,
  step,
  stepAt,
  type AnyEvaluation,
  type EvopState,
  type Observation,
} from '../../src';
import { Session } from '../../src/host/keeping/session';
import { isAllowed } from '../../src/machine/changes/judge';
import { machineOf, signed } from '../../src/machine/state';
import { firstDifference } from '../../src/problem/changes/difference';
import { valuesOf } from '../../src/problem/variables/inputs';
import { searching } from '../support/generated';
import { deepFreeze } from '../support/loop';
import { memoryStore, rowsOf } from '../support/records';
import { EDITIONS, optionsOf, problemOf, studies, type Study } from '../support/studies';

const acts = [
  'observe',
  'amend',
  'fail',
  'withdraw',
  'revise',
  'retry',
  'skip',
  'elsewhere',
  'resize',
  'kill',
] as const;
const events = fc.array(
  fc.record({ answers: fc.nat(14), act: fc.constantFrom(...acts), draw: fc.nat(9999) }),
  { maxLength: 9, size: 'max' },
);

/** The history, which is worked out apart from the machine, has the same best value or front. */
async function expectBestOf(journal: string[], state: EvopState) {
  const machine = machineOf(state);
  const costs = (values: readonly number[]) => values.map((value, k) => signed(machine, value, k));
  const feasible = (await rowsOf(journal))
    .filter(({ status }) => status === 'feasible')
    .map(({ objectives }) => costs(objectives));
  const { front, f } = result(state);
  const unbeaten = feasible.filter(
    (b) => !feasible.some((a) => a.every((v, k) => v <= b[k]) && String(a) !== String(b)),
  );
  const found = front?.map(({ objectives }) => objectives) ?? (f === null ? [] : [[f]]);
  if (machine.options.noise) expect(found.length > 0).toBe(feasible.length > 0);
  else expect(new Set(found.map(costs).map(String))).toEqual(new Set(unbeaten.map(String)));
}

async function live(
  study: Study,
  knownCount: number,
  life: typeof events extends fc.Arbitrary<infer V> ? V : never,
) {
  let { problem, observationAt } = problemOf(study);
  // Of several readings at one place, only the latest is checked, so each place comes once.
  const places = new Set<string>();
  const isNew = ({ x }: Observation) => {
    const place = JSON.stringify(valuesOf(problem.variables, x));
    return !places.has(place) && places.add(place);
  };
  const rowsFrom = (draw: number, count: number) =>
    Array.from({ length: count }, (_, k) =>
      observationAt(draw + 37 * k, (draw + k) % 3 > 0),
    ).filter(isNew);
  const options = { ...optionsOf(study), known: rowsFrom(study.seed % 999, knownCount) };
  const { store, data } = memoryStore();
  let session = await Session.open(problem, options, { store });
  let state = init(problem, options);
  let ids = options.known.map((_, k) => k + 1);

  const become = (next: EvopState) => {
    const machine = machineOf((state = deepFreeze(next)));
    const { requests, counters, ijk } = state;
    expect(requests.length === 0).toBe(ijk === 9);
    expect(counters.objective).toBeLessThanOrEqual(study.maxEvaluations);
    expect(requests.filter(({ kind, x }) => kind !== 'bounds' && !isAllowed(machine, x))).toEqual(
      [],
    );
  };
  const answerOne = async (draw: number, at?: number[]) => {
    const request = state.requests[draw % state.requests.length];
    if (!request || (at && request.kind === 'bounds')) return;
    const evaluation: AnyEvaluation = answer(problem, { ...request, x: at ?? request.x });
    await session.accept(evaluation, at);
    become(at ? stepAt(state, evaluation, at) : step(state, [evaluation]));
    if (request.kind !== 'bounds') ids.push(request.id);
  };
  const correct = async (draw: number, how: 'amend' | 'fail' | 'withdraw') => {
    const id = ids[draw % ids.length];
    // A revision may have taken its category away.
    const isHeld = JSON.stringify(state).match(new RegExp(`"ids":\\[(\\d+,)?${id}[,\\]]`));
    if (!isHeld) return;
    const other = { ...observationAt(draw, true), x: undefined };
    const correction = { amend: other, fail: { error: 'spilt' }, withdraw: null }[how];
    await session.amend(id, correction);
    become(amend(state, id, correction));
    if (how === 'withdraw') ids = ids.filter((each) => each !== id);
  };

  for (const { answers, act, draw } of life) {
    for (let k = 0; k < answers; k++) await answerOne(draw * (k + 1));
    const open = state.requests;
    if (act === 'observe') {
      const rows = rowsFrom(draw, draw % 2 ? 2 : 12);
      ids.push(...(await session.observe(rows)));
      become(observe(state, rows));
      if (state.ijk < 9) expect(state.requests).toEqual(expect.arrayContaining([...open]));
    } else if (act === 'revise') {
      ({ problem, observationAt } = problemOf(study, draw % EDITIONS.length));
      await session.revise(problem);
      // Only the journal still has the points of a category that comes back.
      const hasRecalled = data.lines.at(-1)!.includes('"recall"');
      become(hasRecalled ? deserialize(serialize(session.state)) : revise(state, problem));
    } else if (act === 'retry') {
      await session.retryFailed();
      become(retryFailed(state));
      expect(state.counters.failures).toBe(0);
    } else if (act === 'skip') {
      const request = open[draw % open.length];
      if (!request) continue;
      const { counters } = state;
      await session.skip(request.id);
      become(skip(state, request.id));
      expect(state.counters).toEqual(counters);
      expect(state.requests).not.toContainEqual(request);
    } else if (act === 'elsewhere') await answerOne(draw, observationAt(draw, true).x);
    else if (act === 'resize') {
      const extension = { schedule: 'rolling' as const, batch: 1 + (draw % 6) };
      session = await Session.open(problem, extension, { store });
      const { schedule, batch } = machineOf(state).options;
      if (!schedule || batch !== extension.batch) become(extend(state, extension));
    } else if (act === 'kill') {
      if (draw % 3 === 0) data.checkpoint = null;
      session = await Session.open(problem, {}, { store });
      expect(session.notes).toEqual([]);
      await session.save();
    } else await correct(draw, act);
    expect(firstDifference(state, deserialize(serialize(session.state)))).toBeNull();
    await expectBestOf(data.lines, state);
  }
  for (let turn = 0; state.ijk < 9 && turn < 40; turn++) await answerOne(turn);
  await expectBestOf(data.lines, state);
  const replayed = replay(data.lines);
  expect([replayed.reason, firstDifference(state, replayed.state)]).toEqual([null, null]);
}

test('any life of a study keeps the invariants, and replays exactly', () =>
  fc.assert(fc.asyncProperty(studies, fc.constantFrom(0, 3, 15), events, live), searching(20)));
