// The columns of a study's trials, and what is typed into them.
import { EvopError } from '../problem/errors';
import { RESIDUALS } from '../problem/outputs';
import type { Label } from '../problem/types';
import { quantityOf, type Model, type Trial } from '../study';
import { formatNumber } from '../text/format';
import { parseTyped } from '../text/number-text';

export interface Column {
  name: string;
  unit?: string;
  /** A category's. */
  labels?: readonly Label[];
  isList?: boolean;
}

/** Texts by the name of their column. */
export type Cells = Record<string, string>;

export const settingsOf = ({ spec }: Model): Column[] =>
  spec.variables.map((each) => ({
    ...each,
    labels: each.type === 'categorical' ? each.values : undefined,
  }));

export const columnsFor = ({ spec }: Model, names: readonly string[]): Column[] =>
  names.map((name) => ({
    ...quantityOf(spec, name),
    isList: name === RESIDUALS && spec.residuals,
  }));

export function cellText(
  value: Trial['values'][string] | number[] | undefined,
  digits?: number,
): string {
  if (Array.isArray(value)) return value.map((each) => cellText(each, digits)).join(' ');
  return typeof value === 'number' && digits ? formatNumber(value, digits) : String(value ?? '');
}

export const own = <Value>(record: Record<string, Value>, name: string): Value | undefined =>
  Object.hasOwn(record, name) ? record[name] : undefined;

function valueIn({ name, labels, isList }: Column, text: string): Label | number[] {
  if (labels) return text;
  const numbers = (isList ? text.trim().split(/[\s;]+/) : [text]).map(parseTyped);
  const fault = numbers.find((each) => typeof each === 'string');
  if (fault !== undefined) throw new EvopError('invalid-evaluation', `cell.${name}`, fault);
  return isList ? (numbers as number[]) : numbers[0];
}

/** The values of the cells that are filled. */
export function typedIn<Value>(
  columns: readonly Column[],
  cells: Cells = {},
): Record<string, Value> {
  const filled = columns.filter(({ name }) => own(cells, name)?.trim());
  return Object.fromEntries(
    filled.map((column) => [column.name, valueIn(column, cells[column.name]) as Value]),
  );
}
