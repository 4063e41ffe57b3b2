// A checked problem as a problem file would write it.
import { checkOptions, definedEntries } from '../problem/options';
import { OBJECTIVE, RESIDUALS, type Formulas } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import type { Options } from '../problem/types';

export type Written = Record<string, unknown>;

export interface WrittenProblem extends Written {
  variables: Written[];
  objective?: Written;
  objectives?: Written[];
  constraints?: Written[];
  options?: Written;
}

/** Those that are not the defaults. */
function ownOptions(options: Options, variableCount: number): Written {
  const usual: Written = {
    ...checkOptions({ strategy: options.strategy }, variableCount),
    strategy: 'adaptive',
  };
  const differs = ([key, value]: [string, unknown]): boolean =>
    key !== 'known' && JSON.stringify(value) !== JSON.stringify(usual[key]);
  return Object.fromEntries(Object.entries(options).filter(differs));
}

export function writtenProblem(
  spec: CheckedSpec,
  formulas: Formulas = {},
  options: Options = {},
): WrittenProblem {
  const { variables, constraints, objectives, objectiveLabel, sense, residuals, linear } = spec;
  const formulaOf = (name: string): Formulas[string] | undefined =>
    Object.hasOwn(formulas, name) ? formulas[name] : undefined;
  const withFormula = (item: { name: string }): Written =>
    definedEntries({ ...item, formula: formulaOf(item.name) });
  const objective = definedEntries({ ...objectiveLabel, sense, formula: formulaOf(OBJECTIVE) });
  return definedEntries({
    variables: variables.map((variable) => ({ ...variable })),
    ...(objectives ? { objectives: objectives.map(withFormula) } : { objective }),
    residuals: residuals && (formulaOf(RESIDUALS) ?? true),
    constraints: constraints.map(withFormula),
    linear,
    combined: spec.combined || undefined,
    options: ownOptions(options, variables.length),
  });
}
