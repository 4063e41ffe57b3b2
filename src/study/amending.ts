// Correcting what a trial gave. A trial may have two answers, and the machine amends answers.
import type { Named } from '../formulas/formula-solver';
import { goalsOf } from '../formulas/plan';
import type { Amendment } from '../machine/changes/amend';
import type { Reported } from '../machine/changes/judge';
import { quote } from '../problem/errors';
import { numbersIn, OBJECTIVE, type Output } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import { likelyMeant, suggestion } from '../problem/spelling';
import { isObject } from '../problem/schema';
import { counts, isRetired, type Row } from '../record/table/row';
import { findRow, type Desk } from './desk';
import {
  describeSettings,
  describeValues,
  goalOf,
  isRuledOut,
  isSame,
  labelsOf,
  limitsOf,
  namedInRow,
} from './named';
import { outputsIn, quantityOf, wholeGoalOf } from './named';
import { pendingTrial } from './open-trials';
import { constraintsOf } from './past-rows';
import { checkReason, checkResidualCount, refuseTold, requireAll, resultsIn } from './told';
import type { Receipt } from './types';

function amendmentOf(row: Row, id: number, to: Reported | null): Amendment {
  const role =
    row.isKnown && id === row.id ? 'known' : id === row.checkId ? 'constraints' : 'objective';
  return { amend: id, role, to };
}

/** The objective goes first, so that the trial never seems unchecked. */
export function withdrawalOf(row: Row): Amendment[] {
  const ids = [...new Set([row.goalId, row.checkId])].filter(Boolean);
  return ids.map((id) => amendmentOf(row, id, null));
}

/** Gives each part to the answer that gave it, or else to the trial's other answer. */
export function amendmentsOf(row: Row, { constraints, outputs, ...goal }: Reported): Amendment[] {
  const [checkId, goalId] = [row.checkId || row.goalId, row.goalId || row.checkId];
  const hasGoal = Object.keys(goal).length > 0;
  if (checkId === goalId || !constraints || !hasGoal) {
    const to = { ...goal, ...(constraints && { constraints }), ...(outputs && { outputs }) };
    return [amendmentOf(row, hasGoal ? goalId : checkId, to)];
  }
  return [
    amendmentOf(row, checkId, { constraints }),
    amendmentOf(row, goalId, { ...goal, outputs }),
  ];
}

/** A typed number takes the place of a reading's value, and leaves the limits that came with it. */
function overlaid(spec: CheckedSpec, had: Named, typed: Named): Map<string, Output> {
  const values = new Map(had);
  for (const [name, value] of typed) {
    const old = had.get(name);
    const keepsLimits = typeof value === 'number' && isObject(old);
    values.set(name, keepsLimits ? { ...old, value } : value);
  }
  // An output that is the objective under its label is one value with it.
  const { name: label } = quantityOf(spec, OBJECTIVE);
  const twins = [OBJECTIVE, label];
  const source = twins.find((name) => typed.has(name));
  if (source && had.has(label) && isSame(had.get(label), had.get(OBJECTIVE)))
    for (const name of twins)
      if (!typed.has(name)) values.set(name, numbersIn(typed.get(source) as Output)[0]);
  return values;
}

/** The trial's values with these in place, and each formula that reads one of them computed again. */
function corrected({ model }: Desk, row: Row, had: Named, typed: Named): Map<string, Output> {
  const values = overlaid(model.spec, had, typed);
  const changed = [...values.keys()].filter((name) => values.get(name) !== had.get(name));
  const following = [...had.keys()].filter(
    (name) => !typed.has(name) && model.solver.plan?.dependsOn(name, changed),
  );
  following.forEach((name) => values.delete(name));
  const all = model.withFormulas(row.x, values);
  const [lost] = labelsOf(
    model.spec,
    following.filter((name) => !all.has(name)),
  );
  if (lost !== undefined)
    refuseTold(
      'results',
      `${lost} follows from it, and cannot be computed from what was recorded. Give that too.`,
    );
  return all;
}

/** By the settings, a person sees whether it was the trial that they meant. */
function receipt({ model: { spec } }: Desk, row: Row, had: string, now: string): Receipt {
  const settings = describeSettings(spec, row.x);
  const notes = [
    `Point ${row.id} ${had && `had ${had}, and `}${now}.`,
    `It is the one at ${settings}${settings.endsWith('…') ? '' : '.'}`,
  ];
  return { ids: [row.id], notes };
}

export async function amendRow(desk: Desk, row: Row, typed: Named): Promise<Receipt> {
  const { session, model } = desk;
  const { spec } = model;
  const bad = [...typed].find(([, value]) => !numbersIn(value).every(Number.isFinite));
  if (bad)
    refuseTold(
      `results.${bad[0]}`,
      'must be finite. If the trial failed, amend it with an error (--failed).',
    );
  checkResidualCount(session.state, typed, row.ids);
  const had = namedInRow(spec, row);
  const values = corrected(desk, row, had, typed);
  const changed = [...new Set([...typed.keys(), ...limitsOf(spec), ...values.keys()])].filter(
    (name) => typed.has(name) || !isSame(values.get(name), had.get(name), 0),
  );
  const isAmong = (names: readonly string[]): boolean =>
    names.some((name) => changed.includes(name));
  const isCheckFailed =
    row.error !== null && row.checkId > 0 && row.measures.every((each) => !each);
  const needsLimits = isAmong(limitsOf(spec)) || isCheckFailed || (spec.combined && !row.isKnown);
  const constraints = needsLimits
    ? await constraintsOf(model, row.x, values, desk.signal)
    : undefined;
  if (needsLimits && !constraints) requireAll(spec, limitsOf(spec), values, 'results');
  const isSpared =
    !isAmong(goalsOf(spec).filter((name) => !model.isFormula(name))) && row.goalId === 0;
  let goal = isSpared && !spec.combined ? null : wholeGoalOf(spec, values);
  if (goal === null && (!isSpared || (spec.combined && !row.isKnown))) {
    if (!isRuledOut(spec, values) || !isSpared) requireAll(spec, goalsOf(spec), values, 'results');
    goal = goalOf(spec, new Map());
  }
  const checks = constraints ?? (goal === null ? [...row.readings] : undefined);
  const outputs = outputsIn(spec, new Map([...values].filter(([name]) => changed.includes(name))));
  await session.together(() =>
    session.amendAll(amendmentsOf(row, { ...goal, constraints: checks, ...outputs })),
  );
  const shown = changed.filter(
    (name) =>
      name === OBJECTIVE ||
      name !== quantityOf(spec, OBJECTIVE).name ||
      !changed.includes(OBJECTIVE),
  );
  return receipt(
    desk,
    row,
    describeValues(spec, shown, had),
    `now has ${describeValues(spec, shown, values)}`,
  );
}

export async function failRow(desk: Desk, row: Row, error: string | null): Promise<Receipt> {
  const { session, model } = desk;
  const amendments =
    error === null ? withdrawalOf(row) : [amendmentOf(row, row.goalId || row.checkId, { error })];
  await session.together(() => session.amendAll(amendments));
  const names = model.isByHand ? model.measured : goalsOf(model.spec);
  const had = describeValues(model.spec, names, namedInRow(model.spec, row));
  return receipt(desk, row, had, error === null ? 'is withdrawn' : 'now counts as failed');
}

/** The trial with this id, unless it cannot be amended. */
export async function amendableRow({ session, model, hint }: Desk, id: number): Promise<Row> {
  const number = pendingTrial(session.state, id)?.number;
  const row = await findRow(session, number ?? id);
  if (row === undefined)
    refuseTold(
      'id',
      number ? `trial ${id} has no answer yet. Tell it instead.` : `no trial has the id ${id}.`,
    );
  if (isRetired(model.spec, row))
    refuseTold('id', `trial ${id} has a label that the problem no longer has.`);
  if (counts(row)) return row;
  const fix = model.isByHand ? hint('tell', `${row.id} VALUE --again`) : hint('add', 'SHEET');
  refuseTold(
    'id',
    `trial ${id} is ${row.status}, and the run no longer holds it. To record a reading at its settings: ${fix}.`,
  );
}

function checkNames({ model, hint }: Desk, row: Row, given: object): void {
  const { spec } = model;
  const results = [
    ...goalsOf(spec),
    ...limitsOf(spec),
    ...model.sources,
    ...Object.keys(row.outputs),
  ];
  const known = [
    ...new Set([
      ...labelsOf(spec, results),
      ...results,
      ...(spec.residuals ? labelsOf(spec, [OBJECTIVE]) : []),
    ]),
  ];
  const stray = Object.keys(given).find(
    (key) => !known.some((name) => name.normalize() === key.normalize()),
  );
  if (stray === undefined) return;
  const meant = likelyMeant(stray, [...known, ...spec.variables.map(({ name }) => name)]);
  if (meant === undefined || known.includes(meant))
    refuseTold(
      'results',
      `${quote(stray)} is not a result of trial ${row.id}. ${suggestion(stray, known)}`,
    );
  const [right, wrong] = [
    hint('tell', `${row.id} VALUE --again --at ${meant}=…`),
    hint('amend', `${row.id} --withdraw`),
  ];
  refuseTold(
    stray,
    `a trial's settings cannot be amended. Record the right ones with "${right}", and then take this one back with "${wrong}".`,
  );
}

export async function amend(desk: Desk, row: Row, given: unknown): Promise<Receipt> {
  if (given === null) return failRow(desk, row, null);
  if (isObject(given) && typeof given.error === 'string')
    return failRow(desk, row, checkReason(given.error, 'error'));
  if (isObject(given)) checkNames(desk, row, given);
  const typed = resultsIn(desk.model, given, 'results', Object.keys(row.outputs));
  if (typed.size === 0)
    refuseTold('results', 'is empty. Give a result by name, or null to withdraw.');
  return amendRow(desk, row, typed);
}
