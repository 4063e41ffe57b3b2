// `column`: the values under a heading, or at a place in each row, of a table of any length.
import { quote } from '../../problem/errors';
import { parseFortranNumber } from '../../text/number-text';
import { Tally, usesAll, type Finder, type Pick, type Sighting } from './finder';
import { isBrokenRow } from './lists';
import { Lines } from './log-text';
import { isNumber, refuseOutput } from './numbers';

const SUMMARY = /^(?:totals?|sum|mean|average|avg|min(?:imum)?|max(?:imum)?)\b/i;
const isRule = (line: string): boolean => /^[-=_+|:#\s]*$/.test(line);

/** Cells may be empty between marks, but not between spaces. */
function cellsOf(line: string, spaces = /\s+/): string[] {
  const bare = line.replace(/^\s*[#%|]|\|\s*$/g, '');
  const mark = ['|', ';', ','].find((each) => bare.includes(each));
  const cells = mark ? bare.split(mark) : bare.trim().split(spaces);
  return cells.map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
}

/** The ways to read a line as headings. CalculiX lists them in brackets, in a sentence. */
function headingsIn(line: string): string[][] {
  const listed = /\(([^()]*,[^()]*)\)/.exec(line)?.[1];
  const unitless = line.replace(/ ?(?:\[[^[\]]*\]|\([^()]*\))/g, '');
  return [...(listed ? [listed] : []), line, unitless].flatMap((text) => [
    cellsOf(text),
    cellsOf(text, /\s{2,}|\t/),
  ]);
}

interface Table {
  /** Each reading of its heading line that has the column. */
  headings: string[][];
  /** The column's place, and the cells in a row, from the first row on. */
  layout?: { index: number; width: number };
  /** The first line since the last row that was not one. */
  interruption?: string;
}

export class ColumnFinder implements Finder {
  private readonly lines = new Lines((line) => this.take(line));
  private readonly tally: Tally;
  private table: Table | undefined;
  /** What is wrong with the rows that count, by `pick`. */
  private fault: string | undefined;

  constructor(
    private readonly column: string | number,
    private readonly pick: Pick,
  ) {
    this.tally = new Tally(pick);
    if (typeof column === 'number') this.table = { headings: [] };
  }

  private spoil(fault: string): void {
    if (this.pick !== 'first' || this.tally.result === undefined) this.fault ??= fault;
  }

  private layoutOf({ headings }: Table, cells: string[]): Table['layout'] {
    const { column } = this;
    const width = cells.length;
    if (typeof column === 'number') return { index: column - 1, width };
    // Rows may begin with a name or a number that has no heading.
    const heads = [width, width - 1].flatMap((n) =>
      headings.filter(({ length }) => length === n),
    )[0];
    return heads && { index: heads.indexOf(column) + width - heads.length, width };
  }

  private takeRow(table: Table, line: string, cells: string[]): void {
    table.layout ??= this.layoutOf(table, cells);
    const { index = -1, width } = table.layout ?? {};
    const value = cells.length === width ? parseFortranNumber(cells[index] ?? '') : undefined;
    if (!usesAll(this.pick) && this.pick !== 'first' && table.layout) this.fault = undefined;
    if (table.interruption !== undefined && this.pick !== 'last')
      this.spoil(`${quote(table.interruption.trim())} interrupts the table`);
    if (value === undefined)
      return this.spoil(
        `the row ${quote(line.trim())} has no sure number in column ${quote(this.column)}`,
      );
    this.tally.add({ value, line, matches: 1 });
    table.interruption = undefined;
  }

  private take(line: string): void {
    const { column, table } = this;
    if (typeof column === 'string' && line.includes(column)) {
      const headings = headingsIn(line).filter(
        (heads) => heads.includes(column) && !heads.some(isNumber),
      );
      if (headings.length > 0) return void (this.table = { headings });
    }
    if (table === undefined || isRule(line)) return;
    const cells = cellsOf(line);
    const numbers = cells.filter(isNumber).length;
    const { layout } = table;
    const isRow = layout
      ? (cells.length === layout.width && numbers > 0 && 2 * numbers >= cells.length) ||
        numbers === cells.length ||
        isBrokenRow(cells)
      : 2 * numbers >= cells.length;
    if (isRow && !SUMMARY.test(cells[0]) && !/[=:]/.test(cells[0] + cells[1]?.[0]))
      return this.takeRow(table, line, cells);
    if (layout === undefined) return;
    // Another table's headings end this one. Any other line may be a remark in its middle.
    const isHeading = headingsIn(line).some(
      (heads) =>
        heads.length > 1 &&
        !heads.some(isNumber) &&
        !/:$/.test(heads[0]) &&
        [0, 1].includes(layout.width - heads.length),
    );
    if (isHeading || SUMMARY.test(cells[0]) || /\([^()]*,[^()]*\)/.test(line))
      this.table = undefined;
    else table.interruption ??= line;
  }

  add(text: string): void {
    this.lines.add(text);
  }

  end(): Sighting {
    this.lines.end();
    if (this.table?.layout === undefined && this.table?.headings.length)
      this.spoil(`the heading ${quote(this.column)} has no rows`);
    if (this.fault !== undefined) refuseOutput(this.fault);
    return this.tally.result ?? refuseOutput(`no table has a column ${quote(this.column)}`);
  }
}
