// Recording what a trial gave.
import * as z from 'zod/mini';
import type { Named } from '../formulas/formula-solver';
import { goalsOf } from '../formulas/plan';
import type { FullAnswer } from '../machine/answers/absorb';
import { isError } from '../machine/answers/check-evaluation';
import type { AnyEvaluation, Request } from '../machine/protocol';
import { sameVector } from '../numerics/algebra/vector';
import { EvopError, quote } from '../problem/errors';
import { numbersIn, type Output } from '../problem/outputs';
import { aFlag, fields, parse } from '../problem/schema';
import type { CheckedSpec } from '../problem/spec';
import type { Reading } from '../problem/types';
import { reportOf } from '../record/answers';
import type { Row } from '../record/table/row';
import { amendRow } from './amending';
import { findRow, outOfRangeNotes, type Desk } from './desk';
import { goalOf, isRuledOut, isSame, labelsOf, limitsOf, namedIn, namedInRow } from './named';
import { outputsIn, readingsOf } from './named';
import { heldIn, kindOf, openTrials, pendingTrial, type Pending } from './open-trials';
import { observationOf } from './past-rows';
import { surprises } from './surprise';
import { checkResidualCount, pointOf, refuseTold, requireAll } from './told';
import type { Receipt, TellOptions } from './types';

/** What came of a trial: its results, or why it has none. */
export type Told = Named | string;

const isFinite = (value: Output): boolean => numbersIn(value).every(Number.isFinite);

/** NaN or an infinity is a failure, as it is from a function, unless a broken constraint excuses it. */
function usable({ model: { spec } }: Desk, told: Told): Told {
  if (typeof told === 'string') return told;
  const finite = new Map([...told].filter(([, value]) => isFinite(value)));
  const needed = [...limitsOf(spec), ...(isRuledOut(spec, finite) ? [] : goalsOf(spec))];
  const bad = needed.find((name) => told.has(name) && !finite.has(name));
  if (bad === undefined) return finite;
  const value = numbersIn(told.get(bad) as Output).find((each) => !Number.isFinite(each));
  return `${quote(labelsOf(spec, [bad])[0])} is ${value}`;
}

/** A person's values must not be lost to a failure of what is computed. */
async function completed(desk: Desk, request: Request, known: Named): Promise<AnyEvaluation> {
  const answer = await desk.model.solver.answer(request, { signal: desk.signal, known });
  if (!isError(answer)) return answer;
  const detail = `failed: ${answer.error} Nothing was recorded. Mend it, then tell the values again.`;
  throw new EvopError('program', 'a computed value', detail);
}

/** What was measured beyond the request: the objective beside constraints, or these at another point. */
async function alsoMeasured(
  desk: Desk,
  request: Request,
  values: Named,
  isMoved: boolean,
): Promise<FullAnswer['alsoMeasured']> {
  const { model } = desk;
  const { spec } = model;
  if (request.kind === 'objective') {
    const hasAll = model.measuredFor('constraints').every((name) => values.has(name));
    if (!isMoved || !hasAll || spec.constraints.length === 0) return undefined;
    const answer = await completed(desk, { ...request, kind: 'constraints' }, values);
    return { constraints: reportOf('constraints', answer, spec).constraints };
  }
  const asked = model.askedFor('objective');
  if (spec.combined || !asked.some((name) => values.has(name))) return undefined;
  const all = model.withFormulas(request.x, values);
  requireAll(spec, goalsOf(spec), all, 'results');
  return goalOf(spec, all);
}

/** The names that an open trial cannot do without. */
export function neededBy({ model }: Desk, trial: Pending, values: Named): string[] {
  const asked = model.askedFor(kindOf(trial));
  const isExcused = trial.needs === 'constraints' && isRuledOut(model.spec, values);
  return isExcused ? asked.filter((name) => limitsOf(model.spec).includes(name)) : asked;
}

async function answerOf(
  desk: Desk,
  trial: Pending,
  request: Request,
  told: Named,
): Promise<FullAnswer> {
  const { model, screened } = desk;
  const { spec } = model;
  requireAll(spec, neededBy(desk, trial, told), told, 'results');
  const isMoved = !sameVector(request.x, trial.x);
  const earlier = isMoved ? undefined : screened.get(request.id);
  const computed = earlier ? namedIn(spec, reportOf(request.kind, earlier, spec)) : [];
  // A formula may need what has just been measured.
  const values = new Map([...computed, ...told].filter(([name]) => !model.isFormula(name)));
  const unmeasured = model.askedFor(request.kind).map((name): [string, Output] => [name, NaN]);
  const answer = await completed(desk, request, new Map([...unmeasured, ...values]));
  const outputs = { ...earlier?.outputs, ...answer.outputs, ...outputsIn(spec, told).outputs };
  const also = await alsoMeasured(desk, request, values, isMoved);
  return { ...answer, outputs, ...(also && { alsoMeasured: also }) };
}

/** A value that was taken for the wrong result most often shows here. */
function breaches(spec: CheckedSpec, id: number, told: Named): string[] {
  const broken = [...told].filter((each) => isRuledOut(spec, new Map([each])));
  const words = broken.map(([name, value]) => `${name} ${numbersIn(value).join(' ')}`);
  return words.length > 0 ? [`Trial ${id} breaks a limit, with ${words.join(' and ')}.`] : [];
}

export async function tellOpen(
  desk: Desk,
  trial: Pending,
  given: Told,
  x: number[],
): Promise<Receipt> {
  const { session, model, hint } = desk;
  const { state } = session;
  const [told, id] = [usable(desk, given), trial.number as number];
  const request = { id: trial.id ?? state.nextId, kind: kindOf(trial), x } as Request;
  const accept = (answer: FullAnswer): Promise<void> =>
    trial.id === null ? session.acceptAhead(id, answer, x) : session.accept(answer, x);
  const isMoved = !sameVector(x, trial.x);
  const notes = isMoved ? outOfRangeNotes(desk, x) : [];
  if (typeof told === 'string') {
    await accept({ id: request.id, error: told });
    return {
      ids: [id],
      notes: told === given ? notes : [`Trial ${id} counts as failed: ${told}.`],
    };
  }
  checkResidualCount(state, told);
  const held = isMoved ? new Map<string, Output>() : heldIn(state, trial);
  const asked = model.askedFor(request.kind);
  const isRepeated = (name: string): boolean => held.has(name) && !asked.includes(name);
  const fresh = new Map([...told].filter(([name]) => !isRepeated(name)));
  // Its constraints may be those that another trial found at this place.
  const isChecked = (name: string): boolean =>
    !isMoved && request.kind === 'objective' && limitsOf(model.spec).includes(name);
  const doubted = [...told].filter(
    ([name, value]) => (isRepeated(name) || isChecked(name)) && !isSame(value, held.get(name)),
  );
  const answer = await answerOf(desk, trial, request, fresh);
  if (!desk.isUnattended) notes.push(...surprises(state, id, fresh, hint));
  if (!desk.isUnattended && model.isByHand) notes.push(...breaches(model.spec, id, fresh));
  if (doubted.length === 0) await accept(answer);
  else
    await session.together(async () => {
      await accept(answer);
      const row = (await findRow(session, id)) as Row;
      const had = namedInRow(model.spec, row);
      const changed = doubted.filter(([name, value]) => !isSame(value, had.get(name)));
      if (changed.length > 0) notes.push(...(await amendRow(desk, row, new Map(changed))).notes);
    });
  return { ids: [id], notes };
}

/** Records a further trial at a point that has had one, as a point from elsewhere. */
async function tellAgain(
  desk: Desk,
  row: Row,
  given: Told,
  at: TellOptions['at'],
): Promise<Receipt> {
  const { session, model, hint } = desk;
  const { spec } = model;
  const [told, x] = [usable(desk, given), pointOf(spec, at ?? {}, 'at', row.x)];
  let values: Named = new Map();
  if (typeof told !== 'string') {
    requireAll(spec, model.askedAgain, told, 'results');
    checkResidualCount(session.state, told);
    // What was checked at this very point still holds.
    const checked = sameVector(x, row.x) && row.status !== 'stale' ? row.readings : [];
    const earlier = namedIn(spec, { constraints: checked as Reading[] });
    const isFromVariables = (name: string): boolean =>
      !model.solver.plan?.dependsOn(name, [...told.keys()]);
    values = new Map([...[...earlier].filter(([name]) => isFromVariables(name)), ...told]);
  }
  const error = typeof told === 'string' ? told : undefined;
  const observation = (await observationOf(model, { x, values, error }, desk.signal)) ?? {
    x,
    constraints: readingsOf(spec, values) as Reading[],
  };
  const notes =
    typeof told === 'string' ? [] : surprises(session.state, session.state.nextId, told, hint);
  const ids = await session.observe([observation]);
  return { ids, notes: [`Recorded it as point ${ids[0]}.`, ...outOfRangeNotes(desk, x), ...notes] };
}

export function refuseClosed(desk: Desk, id: number, row: Row | undefined): never {
  const open = openTrials(desk).map(({ number }) => number);
  const waiting = open.length > 0 ? `Waiting: ${open.slice(0, 30).join(', ')}.` : 'None is.';
  const fix =
    row === undefined
      ? `See: ${desk.hint('ask')}.`
      : `${['skipped', 'withdrawn'].includes(row.status) ? `It was ${row.status}.` : `To correct it: ${desk.hint('amend', `${row.id} VALUE`)}.`} For a further reading, tell it with again (--again).`;
  refuseTold('id', `point ${id} is not waiting for a value. ${waiting} ${fix}`);
}

/** Whether the values only add to a trial that has some, such as a yield beside a broken limit. */
function fillsIn({ model: { spec } }: Desk, row: Row, told: Named): boolean {
  const held = namedInRow(spec, row);
  const results = [...goalsOf(spec), ...limitsOf(spec)].filter((name) => told.has(name));
  return (
    ['checked', 'unchecked', 'infeasible'].includes(row.status) &&
    results.some((name) => !held.has(name)) &&
    results.every((name) => !held.has(name) || isSame(told.get(name), held.get(name)))
  );
}

/** A formula's value may be handed back, but not contradicted. */
function checkFormulas({ model }: Desk, x: number[], held: Named, told: Told): void {
  if (typeof told === 'string' || ![...told.keys()].some((name) => model.isFormula(name))) return;
  const measured = [...held, ...told].filter(([name]) => !model.isFormula(name));
  for (const [name, value] of model.solver.formulasAt(x, new Map(measured)))
    if (told.has(name) && !isSame(told.get(name), value))
      refuseTold(
        `results.${labelsOf(model.spec, [name])[0]}`,
        `follows from its formula, which gives ${numbersIn(value).join(' ')}. Leave it out.`,
      );
}

const optionsSchema = fields({ at: z.optional(z.unknown()), again: aFlag });

export async function tell(
  desk: Desk,
  id: number,
  told: Told,
  options: TellOptions,
): Promise<Receipt> {
  parse(optionsSchema, options, 'invalid-option', 'options');
  const { at, again } = options;
  const { session, model } = desk;
  const trial = again ? undefined : pendingTrial(session.state, id);
  if (trial && model.askedFor(kindOf(trial)).length > 0) {
    const x = at ? pointOf(model.spec, at, 'at', trial.x) : trial.x;
    checkFormulas(desk, x, heldIn(session.state, trial), told);
    return tellOpen(desk, trial, told, x);
  }
  const row = await findRow(session, id);
  if (again && row) return tellAgain(desk, row, told, at);
  if (again && pendingTrial(session.state, id))
    refuseTold('again', `trial ${id} has no reading yet. Tell it without again (--again).`);
  if (row && !at && typeof told !== 'string' && fillsIn(desk, row, told))
    return amendRow(desk, row, told);
  refuseClosed(desk, id, row);
}

export async function skip(desk: Desk, id: number): Promise<Receipt> {
  const { session } = desk;
  const trial =
    pendingTrial(session.state, id) ?? refuseClosed(desk, id, await findRow(session, id));
  const number = trial.number as number;
  await session.skip(number);
  const note = `Trial ${number} is skipped. It costs nothing, and may be proposed again later.`;
  return { ids: [number], notes: [note] };
}
