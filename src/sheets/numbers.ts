// Numbers as spreadsheets write them. Whether 1,234 is above a thousand shows only in other cells.
import { quote } from '../problem/errors';
import { OPEN } from '../problem/limits';
import { DASHES, DOUBTFUL, narrowed, parseNumber } from '../text/number-text';
import type { Column } from './headings';
import { textOf, type Cell, type Table } from './table';
import { isSameUnit } from './units';

type Mark = '.' | ',';

const OTHER = { '.': ',', ',': '.' } as const;
const GROUPED = /^[-+]?[1-9]\d{0,2}(?:,\d\d)*([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const WITH_UNIT = /^(.*\d)\s*([^\d\s.,].*)$/;
const IN_PERCENT = /\d\s*[%％]$/;
const LONGEST_NUMBER = 400;

/** Without the wrapping that keeps a number as text, and without the column's own unit. */
function bare(cell: string, { unit }: Column): string {
  const text = narrowed(cell.trim()).replace(/^'|^="(.*)"$/, '$1');
  const [, number, suffix] = (unit && text.length < LONGEST_NUMBER && WITH_UNIT.exec(text)) || [];
  return (suffix && isSameUnit(suffix, unit as string) ? number : text).replace(DASHES, '-');
}

/** What a table's cells show of the marks that it uses. */
interface Habits {
  decimal: Set<string>;
  thousands: Set<string>;
}

function habitsOf({ lines }: Table, columns: readonly Column[]): Habits {
  const habits: Habits = { decimal: new Set(), thousands: new Set() };
  for (const column of columns) {
    for (const { cells } of lines) {
      const cell = cells[column.index];
      const text = typeof cell === 'string' ? bare(cell, column) : '';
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

export interface Range {
  min: number;
  max: number;
}

/** The decimal mark that a separator implies. Tabs are written with either. */
const DECIMAL_BESIDE = new Map([
  [',', '.'],
  [';', ','],
]);

/** Reads the cells of a table's numeric columns. */
export class NumberReader {
  private habits?: Habits;
  private readonly inPercent = new Map<Column, boolean>();

  constructor(
    private readonly table: Table,
    private readonly columns: readonly Column[],
  ) {}

  /** A number with one mark before three digits, by what the table and the range show. */
  private doubtful(text: string, mark: Mark, range?: Range): number | string {
    const { decimal, thousands } = (this.habits ??= habitsOf(this.table, this.columns));
    const spellings = [text.replace(mark, '.'), text.replace(mark, '')];
    const [small, large] = spellings.map(Number);
    if (decimal.has(mark) !== thousands.has(mark)) return decimal.has(mark) ? small : large;
    const fits = (value: number): boolean => !!range && value >= range.min && value <= range.max;
    if (!decimal.has(mark) && decimal.has(OTHER[mark])) {
      // Pasted columns may differ in their decimal marks, so the variable's range must agree.
      if (fits(large) && !fits(small)) return large;
    } else if (!decimal.has(mark)) {
      if (mark === DECIMAL_BESIDE.get(this.table.separator ?? '')) return small;
      // A past trial may lie outside the range, but hardly ten times as far.
      if (mark === '.' && fits(small) && !fits(large / 10)) return small;
    }
    return `${quote(text)} could be ${spellings.join(' or ')}. Write ${text}0 for the one, or ${large} for the other.`;
  }

  private spelt(cell: string, column: Column, range?: Range): number | string {
    const text = bare(cell, column);
    const mark = DOUBTFUL.exec(text)?.[1] as Mark | undefined;
    if (mark !== undefined) return this.doubtful(text, mark, range);
    const value = plainNumber(text);
    if (value !== undefined) return value;
    if (!text.endsWith('%')) return NaN;
    return `${quote(cell)} could be a share or a percentage. Remove the sign, or give ${quote(column.name)} the unit "%".`;
  }

  private hasPercentSigns(column: Column): boolean {
    if (!this.inPercent.has(column)) {
      const { lines } = this.table;
      this.inPercent.set(
        column,
        lines.some(({ cells }) => IN_PERCENT.test(textOf(cells[column.index]))),
      );
    }
    return this.inPercent.get(column) as boolean;
  }

  /** A finite number, or else what is wrong with the cell. */
  read(cell: Cell, column: Column, range?: Range): number | string {
    const text = textOf(cell);
    const value = typeof cell === 'number' ? cell : this.spelt(text, column, range);
    if (typeof value === 'string') return value;
    if (!(Math.abs(value) <= OPEN))
      return `${quote(text)} is not a finite number. Correct it, or leave the row's result blank to skip it.`;
    const mayBeShare = value !== 0 && Math.abs(value) <= 1 && !IN_PERCENT.test(text);
    if (mayBeShare && column.unit?.endsWith('%') && this.hasPercentSigns(column))
      return `${quote(text)} could be a share or a percentage, since other cells of the column have a % sign. Give it one too.`;
    return value + 0;
  }
}
