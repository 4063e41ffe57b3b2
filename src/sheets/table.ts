// A sheet's cells under its header, whatever kind of file they came from.
import { quote } from '../problem/errors';

/** Only a workbook has numbers. They need no reading, so 1.234 is not in doubt there. */
export type Cell = string | number;

export interface Line {
  /** As a spreadsheet shows it, counted from 1. */
  row: number;
  cells: readonly Cell[];
}

export interface Table {
  path: string;
  /** Absent in a workbook. */
  separator?: string;
  headings: string[];
  headerRow: number;
  /** Those that are not blank. */
  lines: Line[];
}

/** How much a row looks like the header: Infinity if it surely is. */
export type Fit = (headings: readonly string[]) => number;

export const MOST_TITLE_LINES = 100;
/** Room for a column for each residual. */
export const MOST_COLUMNS = 200_000;
export const MOST_CELLS = 50_000_000;

export const textOf = (cell: Cell | undefined): string => String(cell ?? '').trim();
export const isBlank = (cell: Cell | undefined): boolean => textOf(cell) === '';

/** How people, spreadsheets, R and pandas write that there is no value. */
export const hasNoValue = (cell: Cell | undefined): boolean =>
  /^(?:[-–—]*|\?|#?n\/?a|nan|null|none)$/i.test(textOf(cell));

/** Of rows that match nothing, the widest is the likeliest to be meant as the header. */
export const scoreOf = (headings: readonly string[], fit: Fit): number =>
  fit(headings) - 1 / (2 + headings.length);

/** A line, short enough for a message. */
export function shown({ cells }: Line): string {
  const filled = cells.filter((cell) => !isBlank(cell));
  return quote(filled.slice(0, 30).map(textOf).join(' | '));
}
