import type { CheckedSpec } from '../../problem/spec';

export const withUnit = (text: string, unit?: string): string => (unit ? `${text} ${unit}` : text);

/** How to show the value that goes by this name: a constraint, or any form of the objective. */
export function quantityOf(spec: CheckedSpec, name: string): { name: string; unit?: string } {
  const listed = [...(spec.objectives ?? []), ...spec.constraints];
  return (
    listed.find((each) => each.name === name) ?? {
      name,
      ...(!spec.residuals && spec.objectiveLabel),
    }
  );
}
