// Going on under other ranges, limits, formulas or code.
import { isFields } from '../machine/answers/check-evaluation';
import type { DeclaredProblem } from '../problem/forms';
import { formOf } from '../problem/goal';
import type { Formulas } from '../problem/outputs';
import { followCode, followFormulas } from './changed-code';
import { meansOf, type Desk, type Means } from './desk';
import { Model } from './model';
import { changeOfFormulas, type CodeChange } from './rework';

/** A study keeps its formulas, unless the problem brings functions. */
export const formulasFor = (problem: DeclaredProblem, kept?: Formulas): Formulas | undefined =>
  isFields(problem) && formOf(problem) === null ? kept : undefined;

/** Journals the change, and brings the recorded values in line with it. */
export async function followChange(
  desk: Desk,
  { names, doubts, programs }: CodeChange,
  evaluator?: Means['evaluator'],
): Promise<string[]> {
  await desk.session.remark({ code: names, formulas: desk.model.formulas });
  desk.screened.clear();
  const notes = await followFormulas(desk, doubts);
  if (programs.length === 0 || !evaluator) return notes;
  const how = { ...meansOf(desk), evaluator: await evaluator(), changed: programs };
  return [...notes, ...(await followCode(desk, how))];
}

export async function revise(
  desk: Desk,
  problem: DeclaredProblem,
  formulas?: Formulas,
): Promise<string[]> {
  const { session, model: was } = desk;
  const { strategy } = session.state.options;
  desk.model = Model.of(problem, formulas ?? formulasFor(problem, was.formulas), strategy);
  try {
    if (await session.revise(desk.model.problem)) desk.screened.clear();
    const notes = session.notes.splice(0);
    const change = changeOfFormulas(desk.model, was.formulas);
    return change ? [...notes, ...(await followChange(desk, change))] : notes;
  } catch (error) {
    desk.model = was;
    throw error;
  }
}
