import type { CheckedSpec } from '../../problem/spec';

export const withUnit = (text: string, unit?: string): string => (unit ? `${text} ${unit}` : text);

/** The unit of the objective, or of the objective or constraint of this name. */
export function unitOf(spec: CheckedSpec, name: string): string | undefined {
  const named = [...(spec.objectives ?? []), ...spec.constraints].find(
    (each) => each.name === name,
  );
  return named ? named.unit : spec.objectiveLabel?.unit;
}
