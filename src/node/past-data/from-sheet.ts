// A spreadsheet's rows as points from elsewhere. Whatever could be read in two ways is refused.
import { quote } from '../../problem/errors';
import { indexOfLabel } from '../../problem/variables/labels';
import type { CheckedSpec } from '../../problem/spec';
import { suggestion } from '../../problem/spelling';
import type { Limits, Observation } from '../../problem/types';
import {
  fitFor,
  isSameUnit,
  layoutOf,
  narrowed,
  STATUS_IN_HISTORY,
  unguarded,
  wordsOf,
  type Column,
  type Layout,
} from './headings';
import { numberReader } from './numbers';
import { isRuledOut, pastPoint, type PastData, type PastPoint } from './past-data';
import { refuseAt } from './refusal';
import { readSheetText } from './sheet-text';
import { checkShape, readTable, type Table } from './table';

/** How people, spreadsheets, R and pandas write that there is no value. */
const NO_VALUE = /^(?:|[-–—?]|#?n\/?a|nan|null|none)$/i;
const TOTAL = /^\s*(?:totals?|sum|mean|average):?\s*$/i;
const FAILED = /^(?:fail(?:ed|ure)?|error)$/i;

/** A table cannot hold limits that move with x, and without them a value says nothing. */
const hasFixedLimit = ({ min, max, equals }: Limits): boolean =>
  (min ?? max ?? equals) !== undefined;

class RowReader {
  private readonly readNumber: ReturnType<typeof numberReader>;
  private cells: readonly string[] = [];
  private row = 0;

  constructor(
    private readonly spec: CheckedSpec,
    private readonly table: Table,
    private readonly layout: Layout,
  ) {
    const { variables, results, constraints } = layout;
    const numeric = variables.filter((_, i) => spec.variables[i].type !== 'categorical');
    this.readNumber = numberReader(table, [
      ...numeric,
      ...results,
      ...constraints.flatMap((c) => c ?? []),
    ]);
  }

  private text(column: Column | null): string {
    return column === null ? '' : (this.cells[column.index] ?? '').trim();
  }

  private refuse({ index, name }: Column, detail: string): never {
    refuseAt({ path: this.table.path, row: this.row, column: index, heading: name }, detail);
  }

  private number(column: Column): number {
    const value = this.readNumber(this.text(column), column);
    return typeof value === 'number' ? value : this.refuse(column, value);
  }

  private numberIfAny(column: Column | null): number | undefined {
    return column === null || NO_VALUE.test(this.text(column)) ? undefined : this.number(column);
  }

  private coordinate(column: Column, i: number): number {
    const [variable, text] = [this.spec.variables[i], this.text(column)];
    if (variable.type === 'categorical') {
      const index =
        indexOfLabel(variable, text) ??
        indexOfLabel(variable, unguarded(text)) ??
        indexOfLabel(variable, narrowed(text).replace(/^(-?\d+),(\d+)$/, '$1.$2'));
      if (index !== null) return index;
    }
    if (text === '') this.refuse(column, 'is blank, in a row with a result. Fill it in.');
    if (variable.type !== 'categorical') return this.number(column);
    const fix = suggestion(text, variable.values.map(String));
    this.refuse(
      column,
      `${quote(text)} is not one of its values. ${fix} Or add it to the problem.`,
    );
  }

  /** The header again, as where two files were joined, or the units under it. */
  private isHeading(): boolean {
    const { variables, results } = this.layout;
    return [...variables, ...results].every((column) => {
      const text = this.text(column).replace(/^\uFEFF/, '');
      if (text === '' || text === this.table.headings[column.index].trim()) return true;
      return (
        column.unit !== undefined &&
        text.length < 50 &&
        isSameUnit(text.replace(/^[[(]|[\])]$/g, ''), column.unit)
      );
    });
  }

  private failure(): string | undefined {
    const { results, error, isHistory } = this.layout;
    const reason = unguarded(this.text(error));
    if (results.some((column) => FAILED.test(this.text(column))))
      return NO_VALUE.test(reason) ? 'reported as failed' : reason;
    if (isHistory) return reason || undefined;
    // In other tables, a column of this name may hold the error of a measurement.
    const isExplained = /\p{L}{2}/u.test(reason) && !NO_VALUE.test(reason);
    return isExplained && results.every((column) => NO_VALUE.test(this.text(column)))
      ? reason
      : undefined;
  }

  private result(): Omit<Observation, 'x'> | undefined {
    const { results, holdsResiduals } = this.layout;
    const values = results.map((column) => this.numberIfAny(column));
    if (!values.every((value) => value !== undefined)) return undefined;
    if (holdsResiduals) return { residuals: values };
    return this.spec.objectives ? { objectives: values } : { objective: values[0] };
  }

  read(cells: readonly string[], row: number): PastPoint | 'blank' | 'unplaced' | null {
    [this.cells, this.row] = [cells, row];
    const { variables, constraints, isHistory } = this.layout;
    const limits = this.spec.constraints;
    if (this.isHeading()) return null;
    if (isHistory && cells[STATUS_IN_HISTORY] === 'withdrawn') return 'blank';
    const point = (): number[] => variables.map((column, i) => this.coordinate(column, i));
    const unset = variables.filter((column) => this.text(column) === '').length;
    if (unset === variables.length || (unset > 0 && cells.some((cell) => TOTAL.test(cell))))
      return 'unplaced';
    const error = this.failure();
    if (error !== undefined) return { observation: { x: point(), error } };
    const result = this.result();
    const readings = constraints.map((column, j) =>
      hasFixedLimit(limits[j]) ? this.numberIfAny(column) : undefined,
    );
    if (result === undefined && !isRuledOut(limits, readings)) return 'blank';
    return pastPoint({ x: point(), ...result }, limits, readings);
  }
}

export function parseSheet(spec: CheckedSpec, path: string, text: string): PastData {
  const table = readTable(path, text, fitFor(spec));
  const layout = layoutOf(spec, table);
  if (!layout.isHistory) checkShape(table);
  const reader = new RowReader(spec, table, layout);
  const data: PastData = { points: [], blank: 0, unplaced: 0 };
  table.rows.forEach((cells, k) => {
    const found = reader.read(cells, table.headerRow + k + 1);
    if (typeof found === 'string') data[found]++;
    else if (found !== null) data.points.push(found);
  });
  return data;
}

export function readSheet(spec: CheckedSpec, path: string): PastData {
  return parseSheet(spec, path, readSheetText(path, wordsOf(spec)));
}
