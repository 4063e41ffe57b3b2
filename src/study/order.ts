// Which results are meant by numbers that come with no names.
import { goalsOf } from '../formulas/plan';
import { sameVector } from '../numerics/algebra/vector';
import { numbersIn } from '../problem/outputs';
import type { Row } from '../record/table/row';
import { amendableRow } from './amending';
import { findRow, type Desk } from './desk';
import type { Model } from './model';
import { labelsOf, limitsOf } from './named';
import { heldIn, kindOf, pendingTrial } from './open-trials';
import { refuseClosed } from './telling';
import { refuseTold } from './told';

export async function namesForTell(
  desk: Desk,
  id: number,
  numbers: readonly number[],
): Promise<string[]> {
  const { model, session } = desk;
  const trial = pendingTrial(session.state, id);
  const names = trial ? model.measuredFor(kindOf(trial)) : [];
  if (!trial || names.length === 0) refuseClosed(desk, id, await findRow(session, id));
  // The same command, given twice, would record a constraint's value as the objective.
  const held = heldIn(session.state, trial);
  const told = model.measuredFor('constraints').flatMap((name) => numbersIn(held.get(name) ?? []));
  if (id === trial.number && told.length > 0 && sameVector(told, numbers))
    refuseTold(
      'VALUE',
      `trial ${id} has just that for its constraints. If it is the result too, give it as ${labelsOf(model.spec, names)[0]}=VALUE.`,
    );
  return names;
}

function namesAt(model: Model, row: Row, id: number, count: number): string[] {
  const { spec, measured } = model;
  const own = (names: string[]): string[] => {
    const byHand = names.filter((name) => measured.includes(name));
    return byHand.length > 0 ? byHand : names;
  };
  const [goals, limits] = [own(goalsOf(spec)), own(limitsOf(spec))];
  const all = own([...new Set([...goalsOf(spec), ...limitsOf(spec)])]);
  if (row.isKnown) {
    if (id !== row.id) return id === row.checkId ? limits : goals;
    if (!spec.residuals && count === measured.length) return measured;
    return spec.residuals || count <= goalsOf(spec).length
      ? goalsOf(spec)
      : [...goalsOf(spec), ...limitsOf(spec)];
  }
  if (spec.combined || limits.length === 0) return all;
  // Before format 3, people were given an id for each of a trial's two answers.
  if (row.goalId === 0 || (!row.isNumbered && id === row.checkId)) return limits;
  const areBothByHand = measured.includes(goals[0]) && measured.includes(limits[0]);
  if (id !== row.id || !areBothByHand)
    return measured.includes(limits[0]) && !measured.includes(goals[0]) && id === row.id
      ? limits
      : goals;
  const names = labelsOf(spec, all);
  refuseTold(
    'VALUE',
    `trial ${id} has ${names.join(', ')}. Say which is meant, as ${names[0]}=VALUE.`,
  );
}

/** The results that `count` numbers stand for, in an amendment of the trial with this id. */
export async function namesForAmend(desk: Desk, id: number, count: number): Promise<string[]> {
  return namesAt(desk.model, await amendableRow(desk, id), id, count);
}
