import { computedBy } from '../../formulas/plan';
import { Model } from '../../study';
import { Solver } from '../programs/solver';
import type { ProblemSource } from './source';

/** Where each of the problem's results comes from. */
export function modelOf(source: ProblemSource): Model {
  if (source.kind !== 'file') return Model.of(source.problem);
  const { spec, programs, formulas } = source;
  // Formulas that read a program's outputs are of no use to a study that is opened without it.
  const solver = new Solver(source);
  const free = Object.entries(formulas ?? {}).filter(
    ([name]) => programs.length === 0 || solver.plan.sourcesOf([name]).size === 0,
  );
  const journalled =
    programs.length > 0 && free.length === 0 ? undefined : Object.fromEntries(free);
  return new Model(spec, spec, solver, computedBy(programs, formulas), journalled);
}
