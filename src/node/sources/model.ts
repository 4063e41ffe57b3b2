import { computedBy } from '../../formulas/plan';
import { Model } from '../../study';
import { Solver } from '../programs/solver';
import type { ProblemSource } from './source';

/** Where each of the problem's results comes from. */
export function modelOf(source: ProblemSource): Model {
  if (source.kind !== 'file') return Model.of(source.problem);
  const { spec, programs, formulas } = source;
  // Formulas that read a program's outputs are of no use to a study that is opened without it.
  const journalled = programs.length === 0 ? formulas : undefined;
  return new Model(spec, spec, new Solver(source), computedBy(programs, formulas), journalled);
}
