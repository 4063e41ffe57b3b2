// Parts a problem file's objectives and constraints into what the spec holds, and their formulas.
import * as z from 'zod/mini';
import { quote, refuseSpec } from '../problem/errors';
import { LIMITS } from '../problem/limits';
import { aSense, fields, isObject, listOf, mustBe, parse, shortText } from '../problem/schema';
import type { CheckedSpec } from '../problem/spec';
import { likelyMeant } from '../problem/spelling';
import { OBJECTIVE, RESIDUALS } from '../problem/outputs';
import type { Formulas } from '../formulas/plan';
import { type Program } from './program-spec';

type Given = Partial<
  Record<'objective' | 'objectives' | 'residuals' | 'constraints' | 'sense', unknown>
>;

const aFormula = z.custom<string>(
  (value) => typeof value === 'string' && value.trim() !== '',
  mustBe("a formula in quotes, such as 'mass + 0.2 * bore'"),
);
export const objectiveShape = {
  name: z.optional(shortText),
  unit: z.optional(shortText),
  sense: aSense,
  formula: z.optional(aFormula),
};

function objectiveOf({ objective }: Given): z.infer<z.ZodMiniObject<typeof objectiveShape>> {
  const given = typeof objective === 'string' ? { formula: objective } : (objective ?? {});
  return parse(fields(objectiveShape), given, 'invalid-spec', OBJECTIVE);
}

function withoutFormulas(list: unknown, field: string): unknown {
  if (!Array.isArray(list)) return list;
  return list.map((item: unknown, i) => {
    if (!isObject(item)) return item;
    const rest = Object.entries(item).filter(([key]) => key !== 'formula');
    const slip = rest.find(([key]) => key === 'value' || likelyMeant(key, ['formula']));
    if (slip)
      refuseSpec(`${field}[${i}].${slip[0]}`, 'is not a known key. Did you mean "formula"?');
    return Object.fromEntries(rest);
  });
}

/** The members of the spec that say what comes back. */
export function goalMembers(given: Given): object {
  const { name, unit, sense = given.sense, formula } = objectiveOf(given);
  const { residuals = false, objectives } = given;
  if (typeof residuals !== 'boolean' && !Array.isArray(residuals))
    refuseSpec(RESIDUALS, `must be a list of formulas, or true, not ${quote(residuals)}.`);
  if (given.objective !== undefined && objectives !== undefined)
    refuseSpec(OBJECTIVE, 'cannot stand beside objectives. Add it to their list.');
  if (formula !== undefined && residuals)
    refuseSpec(`${OBJECTIVE}.formula`, 'cannot stand beside residuals. Keep one.');
  if (sense !== (given.sense ?? sense))
    refuseSpec(`${OBJECTIVE}.sense`, "differs from the file's own sense. Keep one.");
  if (objectives !== undefined && given.sense !== undefined)
    refuseSpec('sense', 'cannot stand beside objectives. Give each objective its own sense.');
  return {
    sense,
    constraints: withoutFormulas(given.constraints, 'constraints'),
    objectives: withoutFormulas(objectives, 'objectives'),
    ...(residuals && { residuals: true }),
    ...((name ?? unit) && { objectiveLabel: { name, unit } }),
  };
}

/** Whether a program's output named `residuals` is the list to fit, with no more said. */
export function givesResiduals(given: Given, spec: CheckedSpec, programs: Program[]): boolean {
  const outputs = programs.flatMap((program) => program.outputs);
  const hasOther = spec.objectives ?? objectiveOf(given).formula ?? outputs.includes(OBJECTIVE);
  const isLimit = spec.constraints.some(({ name }) => name === RESIDUALS);
  return outputs.includes(RESIDUALS) && !hasOther && !isLimit;
}

/** Undefined if the file has none. */
export function formulasOf(
  given: Given,
  spec: CheckedSpec,
  programs: Program[],
): Formulas | undefined {
  const formulas = new Map<string, string | string[]>();
  for (const key of ['constraints', 'objectives'] as const) {
    spec[key]?.forEach(({ name }, i) => {
      const { formula } = (given[key] as Record<string, unknown>[])[i];
      if (formula === undefined) return;
      const field = `${key}[${i}].formula`;
      if (formula !== (formulas.get(name) ?? formula))
        refuseSpec(field, `differs from that of the constraint ${quote(name)}. Rename one.`);
      formulas.set(name, parse(aFormula, formula, 'invalid-spec', field));
    });
  }
  if (Array.isArray(given.residuals)) {
    const texts = given.residuals.map((item: unknown) => (isObject(item) && item.formula) || item);
    const list = listOf(aFormula, 'formulas', 1, LIMITS.residuals);
    formulas.set(RESIDUALS, parse(list, texts, 'invalid-spec', RESIDUALS));
  }
  // An objective may take the value of an output or a constraint by having its name.
  const { name = OBJECTIVE, formula } = objectiveOf(given);
  const names = [
    ...programs.flatMap(({ outputs }) => outputs),
    ...spec.constraints.map((each) => each.name),
  ];
  const isAlias = !spec.residuals && names.includes(name) && !names.includes(OBJECTIVE);
  if (formula !== undefined || isAlias) formulas.set(OBJECTIVE, formula ?? `\`${name}\``);
  return formulas.size > 0 ? Object.fromEntries(formulas) : undefined;
}
