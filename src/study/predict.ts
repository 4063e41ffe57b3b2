// What a study expects at settings that it may never have tried.
import { goalsOf } from '../formulas/plan';
import { FEWEST_READINGS, predictorsOf, type Prediction } from '../machine/results/predict';
import type { Machine } from '../machine/state';
import { EvopError, quote } from '../problem/errors';
import { OBJECTIVE } from '../problem/outputs';
import type { Model } from './model';
import { labelsOf, limitsOf, quantityOf, resultsOf } from './named';
import { pointOf } from './told';

function refuse(field: string, detail: string): never {
  throw new EvopError('invalid-option', field, detail);
}

/** The trials say nothing of another value of a fixed variable, and a log scale has no place for 0. */
function refuseUnplaced({ spec, box }: Machine, x: readonly number[]): void {
  spec.variables.forEach((variable, i) => {
    const field = `values.${variable.name}`;
    if (box.min[i] === box.max[i] && x[i] !== box.min[i])
      refuse(field, `is fixed at ${box.min[i]}, so its effect is not known. Give that value.`);
    if (variable.type !== 'categorical' && variable.scale === 'log' && x[i] <= 0)
      refuse(field, `is on a log scale, and must be above 0, not ${quote(x[i])}.`);
  });
}

/** Each objective and constraint that a formula gives, or that has enough readings for a model. */
export function predict(state: Machine, model: Model, values: unknown): Record<string, Prediction> {
  const { spec, solver } = model;
  const x = pointOf(spec, values, 'values');
  const goals = spec.objectives ? goalsOf(spec) : [OBJECTIVE];
  const names = [...goals, ...limitsOf(spec)];
  const exact = new Map(Object.entries(resultsOf(spec, solver.formulasAt(x, new Map()))));
  const found = new Map<string, Prediction>();
  for (const name of names) {
    const value = exact.get(quantityOf(spec, name).name);
    if (typeof value === 'number') found.set(name, { value, error: 0 });
    else if (solver.plan?.sourcesOf([name]).size === 0)
      refuse('values', `the formula for ${quote(quantityOf(spec, name).name)} has no value there.`);
  }
  if (found.size < names.length) {
    if (state.options.strategy === 'classic')
      refuse(
        'strategy',
        'is classic, which keeps no trials to predict from. Begin an adaptive run from this one (--from).',
      );
    refuseUnplaced(state, x);
    for (const { name, at } of predictorsOf(state, x, (each) => !found.has(each)))
      found.set(name, at(x));
  }
  const lacking = labelsOf(
    spec,
    goals.filter((name) => !found.has(name)),
  );
  if (lacking.length > 0)
    refuse(
      lacking[0],
      `cannot be predicted yet. It needs ${FEWEST_READINGS} readings, at two different settings or more.`,
    );
  const known = names.filter((name) => found.has(name));
  return Object.fromEntries(
    known.map((name) => [quantityOf(spec, name).name, found.get(name) as Prediction]),
  );
}
