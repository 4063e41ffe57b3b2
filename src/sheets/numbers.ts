// Numbers as spreadsheets write them. Whether 1,234 is above a thousand shows only in other cells.
import { quote } from '../problem/errors';
import { parseNumber } from '../text/number-text';
import { isSameUnit, narrowed, type Column } from './headings';
import type { Table } from './table';

type Mark = '.' | ',';

const OTHER = { '.': ',', ',': '.' } as const;
const DOUBTFUL = /^[-+−]?[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED = /^[-+−]?[1-9]\d{0,2}(?:,\d\d)*([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const WITH_UNIT = /^(.*\d)\s*([^\d\s.,].*)$/;
const LONGEST_NUMBER = 400;

/** Without the wrapping that keeps a number as text, and without the column's own unit. */
function bare(cell: string, { unit }: Column): string {
  const text = narrowed(cell).replace(/^'|^="(.*)"$/, '$1');
  const [, number, suffix] = (unit && text.length < LONGEST_NUMBER && WITH_UNIT.exec(text)) || [];
  return suffix && isSameUnit(suffix, unit as string) ? number : text;
}

/** What a table's cells show of the marks that it uses. */
interface Habits {
  decimal: Set<string>;
  thousands: Set<string>;
}

function habitsOf({ rows }: Table, columns: readonly Column[]): Habits {
  const habits: Habits = { decimal: new Set(), thousands: new Set() };
  for (const column of columns) {
    for (const cells of rows) {
      const text = bare(cells[column.index]?.trim() ?? '', column);
      if (DOUBTFUL.test(text) || plainNumber(text) === undefined) continue;
      const thousands = GROUPED.exec(text)?.[1];
      if (thousands) habits.thousands.add(thousands);
      for (const mark of ['.', ','])
        if (mark !== thousands && text.includes(mark)) habits.decimal.add(mark);
    }
  }
  return habits;
}

/** A number that can be read in only one way. */
function plainNumber(text: string): number | undefined {
  if (text.length > LONGEST_NUMBER) return undefined;
  const thousands = GROUPED.exec(text)?.[1];
  return parseNumber((thousands ? text.replaceAll(thousands, '') : text).replace(',', '.'));
}

/** What a mark before three digits is, or null if the table does not show it. */
function roleOf(mark: Mark, habits: Habits, separator: string): keyof Habits | null {
  const [isDecimal, isThousands] = [habits.decimal.has(mark), habits.thousands.has(mark)];
  if (isDecimal !== isThousands) return isDecimal ? 'decimal' : 'thousands';
  if (isDecimal || habits.decimal.has(OTHER[mark])) return null;
  // Semicolons are what spreadsheets use where the comma is the decimal mark.
  return mark === (separator === ';' ? ',' : '.') ? 'decimal' : null;
}

export interface Range {
  min: number;
  max: number;
}

/** Reads a cell of one of the columns as a finite number, or else says what is wrong with it. */
export function numberReader(
  table: Table,
  columns: readonly Column[],
): (cell: string, column: Column, range?: Range) => number | string {
  let habits: Habits | undefined;
  return (cell, column, range) => {
    const text = bare(cell, column);
    const mark = DOUBTFUL.exec(text)?.[1] as Mark | undefined;
    if (mark !== undefined) {
      const [small, large] = [text.replace(mark, '.'), text.replace(mark, '')];
      const role = roleOf(mark, (habits ??= habitsOf(table, columns)), table.separator);
      if (role !== null) return parseNumber(role === 'decimal' ? small : large) as number;
      // Pasted columns may differ in their decimal marks, so the variable's range must agree.
      const fits = (each: string): boolean => {
        const value = parseNumber(each) as number;
        return range !== undefined && value >= range.min && value <= range.max;
      };
      const isOtherDecimal = habits.decimal.has(OTHER[mark]) && !habits.decimal.has(mark);
      if (isOtherDecimal && fits(large) && !fits(small)) return parseNumber(large) as number;
      return `${quote(cell)} could be ${small} or ${large}. Write ${text}0 for the one, or ${large} for the other.`;
    }
    const value = plainNumber(text);
    if (value !== undefined && Math.abs(value) <= 1e300) return value + 0;
    if (text.endsWith('%'))
      return `${quote(cell)} could be a share or a percentage. Remove the sign, or give ${quote(column.name)} the unit "%".`;
    return `${quote(cell)} is not a finite number. Correct it, or leave the row's result blank to skip it.`;
  };
}
