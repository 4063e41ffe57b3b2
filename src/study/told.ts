// What a caller gives a study by name, checked: ids, settings and results.
import type { Named } from '../formulas/formula-solver';
import { goalsOf } from '../formulas/plan';
import { isFields, isReading } from '../machine/answers/check-evaluation';
import { checkPoint } from '../machine/answers/check-observations';
import { tidied } from '../machine/changes/judge';
import { heldBy } from '../machine/changes/refile';
import type { Machine } from '../machine/state';
import { EvopError, quote } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { OBJECTIVE, RESIDUALS, type Output } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import { asKnown, likelyMeant, suggestion } from '../problem/spelling';
import type { Label } from '../problem/types';
import { describeCondition, idleAt } from '../problem/variables/conditions';
import { indexOfLabel } from '../problem/variables/labels';
import type { Model } from './model';
import { isSame, labelsOf, limitsOf } from './named';

export function refuseTold(field: string, detail: string): never {
  throw new EvopError('invalid-evaluation', field, `${detail} Nothing was recorded.`);
}

/** A copy, since a call may wait its turn while the caller fills the same object again. */
export function asNow<Given>(given: Given): Given {
  try {
    return structuredClone(given);
  } catch {
    // It has something that is no value, which the checks will name.
    return given;
  }
}

export function checkId(id: unknown): number {
  if (Number.isSafeInteger(id) && Number(id) >= 1) return id as number;
  refuseTold('id', `must be the number of a trial, not ${quote(id)}.`);
}

export function checkReason(reason: unknown, field: string): string {
  if (typeof reason === 'string') return reason || 'reported as failed';
  refuseTold(field, `must be text that says why it failed, not ${quote(reason)}.`);
}

/** The point with these settings. Those that are left out are as in `base`, or must not apply. */
export function pointOf(
  spec: CheckedSpec,
  given: unknown,
  field: string,
  base?: readonly number[],
): number[] {
  const { variables } = spec;
  const names = variables.map(({ name }) => name);
  if (!isFields(given))
    refuseTold(field, `must be settings by name, such as { ${names[0]}: … }, not ${quote(given)}.`);
  const settings = new Map(Object.entries(given).map(([key, each]) => [asKnown(key, names), each]));
  const stray = [...settings.keys()].find((name) => !names.includes(name));
  if (stray !== undefined)
    refuseTold(field, `${quote(stray)} is not a variable. ${suggestion(stray, names)}`);
  const unset = idleAt(variables, base ?? []);
  const missing: number[] = [];
  const x = variables.map((variable, i) => {
    const [{ name }, value] = [variable, settings.get(variable.name)];
    if (value === undefined || value === null) {
      if (base === undefined || unset.has(i)) missing.push(i);
      return base?.[i] ?? 0;
    }
    if (variable.type === 'categorical') {
      const index = typeof value === 'object' ? null : indexOfLabel(variable, value as Label);
      const fix = suggestion(String(value), variable.values.map(String));
      return index ?? refuseTold(field, `${quote(value)} is not a value of ${quote(name)}. ${fix}`);
    }
    if (typeof value === 'number' && Number.isFinite(value)) return value;
    return refuseTold(`${field}.${name}`, `must be a finite number, not ${quote(value)}.`);
  });
  const idle = idleAt(variables, x);
  const lacking = missing.find((i) => !idle.has(i));
  if (lacking !== undefined) {
    const { name, when } = variables[lacking];
    const fix = when ? `It applies when ${describeCondition(when)}.` : 'Give every setting.';
    refuseTold(`${field}.${name}`, `is missing. ${fix}`);
  }
  return tidied({ spec }, checkPoint(spec, x, field));
}

/** The names under which the study holds what people call `label`. */
function namesBehind({ spec, solver }: Model, label: string): string[] {
  const own = spec.objectives ? undefined : spec.objectiveLabel?.name;
  if (label !== own) return [label];
  // The objective may take its value from an output or a constraint of its name.
  if (solver.plan?.dependsOn(OBJECTIVE, [own])) return [own];
  return limitsOf(spec).includes(own) ? [OBJECTIVE, own] : [OBJECTIVE];
}

function checkValue(spec: CheckedSpec, name: string, given: unknown, field: string): Output {
  if (name === RESIDUALS && spec.residuals) {
    const isSized = Array.isArray(given) && given.length >= 1 && given.length <= LIMITS.residuals;
    if (isSized && given.every((each) => typeof each === 'number')) return [...given];
    if (Number.isNaN(given)) return [NaN];
    refuseTold(field, `must be a list of 1 to ${LIMITS.residuals} numbers, not ${quote(given)}.`);
  }
  if (typeof given === 'number' || (limitsOf(spec).includes(name) && isReading(given)))
    return given as Output;
  refuseTold(field, `must be a number, not ${quote(given)}.`);
}

/** Any other name is an output, which is only recorded. `others` are outputs that are sure to be meant. */
export function resultsIn(
  model: Model,
  given: unknown,
  field: string,
  others: readonly string[] = [],
): Map<string, Output> {
  const { spec } = model;
  const results = labelsOf(spec, [...goalsOf(spec), ...limitsOf(spec)]);
  if (!isFields(given))
    refuseTold(
      field,
      `must be results by name, such as { ${results[0]}: … }, not ${quote(given)}.`,
    );
  const sums = spec.objectives ? [] : [OBJECTIVE, ...labelsOf(spec, [OBJECTIVE])];
  const known = [...results, ...sums, ...model.sources, ...others];
  const values = new Map<string, Output>();
  for (const [key, value] of Object.entries(given)) {
    if (value === null || value === undefined) continue;
    const label = asKnown(key, known);
    if (!known.includes(label)) {
      if (spec.variables.some(({ name }) => name === label))
        refuseTold(
          `${field}.${key}`,
          'is a setting. Give one that was not as asked under at (--at).',
        );
      const meant = likelyMeant(
        label,
        results.filter((name) => !Object.hasOwn(given, name)),
      );
      if (meant && label.length > 2)
        refuseTold(`${field}.${key}`, `is not a result. Did you mean "${meant}"?`);
    }
    for (const name of namesBehind(model, label)) {
      const checked = checkValue(spec, name, value, `${field}.${key}`);
      if (values.has(name) && !isSame(values.get(name), checked))
        refuseTold(
          `${field}.${key}`,
          `gives ${quote(name)} a second value. Give it once, or rename one of the two in the problem.`,
        );
      values.set(name, checked);
    }
  }
  return values;
}

export function requireAll(
  spec: CheckedSpec,
  names: readonly string[],
  values: Named,
  field: string,
): void {
  const missing = labelsOf(
    spec,
    names.filter((name) => !values.has(name)),
  );
  if (missing.length > 0)
    refuseTold(
      field,
      `${missing.map(quote).join(', ')} ${missing.length > 1 ? 'are' : 'is'} missing. Give that too, by name.`,
    );
}

/** A residual that is left out would lower the sum, and so pass for a better fit. */
export function checkResidualCount(
  state: Machine,
  values: Named,
  ownIds: readonly number[] = [],
): void {
  const given = values.get(RESIDUALS);
  if (!state.spec.residuals || !Array.isArray(given) || !given.every(Number.isFinite)) return;
  if (state.archive.blocks.at(-1)?.entries.some(({ parts }) => parts?.length === given.length))
    return;
  const counts = heldBy(state).flatMap(({ ids, parts }) =>
    parts && !ids.some((id) => ownIds.includes(id)) ? parts.length : [],
  );
  if (counts.length === 0 || counts.includes(given.length)) return;
  const fix = 'Give them all, or amend the trials that are wrong.';
  refuseTold(RESIDUALS, `other trials have ${counts[0]} residuals, not ${given.length}. ${fix}`);
}
