// In x a category is its index. People and programs read and type its label.
import type { DeclaredVariable, CategoricalVariable, Label } from '../types';

export function nameOf(variable: { name?: string }, index: number): string {
  return variable.name ?? `x${index + 1}`;
}

/** A coordinate of x as people see it: a category's label, or else the number itself. */
export function labelOf(variable: DeclaredVariable, value: number): Label {
  return variable.type === 'categorical' ? variable.values[Math.round(value)] : value;
}

/** Labels with the same print cannot be told apart once typed. */
export function printOf(label: Label): string {
  return String(label).trim().normalize();
}

/**
 * The index of a label, or of text that stands for just one: other letter case, spaces round it,
 * or a number written another way. Null if there is none.
 */
export function indexOfLabel(
  { values }: Pick<CategoricalVariable, 'values'>,
  typed: Label,
): number | null {
  const exact = values.indexOf(typed);
  if (exact >= 0) return exact;
  const print = printOf(typed);
  const likenesses: ((label: Label) => boolean)[] = [
    (label) => printOf(label) === print,
    (label) => printOf(label).toLowerCase() === print.toLowerCase(),
    (label) => print !== '' && label === Number(print),
  ];
  for (const isLike of likenesses) {
    const index = values.findIndex(isLike);
    if (index >= 0) return index === values.findLastIndex(isLike) ? index : null;
  }
  return null;
}
