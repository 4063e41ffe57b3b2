// A spreadsheet's rows as points from elsewhere. Whatever could be read in two ways is refused.
import { quote } from '../problem/errors';
import { outerBox } from '../problem/variables/domain';
import { indexOfLabel } from '../problem/variables/labels';
import type { CheckedSpec } from '../problem/spec';
import { suggestion } from '../problem/spelling';
import type { Box, Limits, Observation } from '../problem/types';
import type { Output } from '../problem/outputs';
import { goalsOf, type Plan } from '../formulas/plan';
import {
  fitFor,
  HISTORY_OPENS_WITH,
  isSameUnit,
  narrowed,
  unguarded,
  wordsOf,
  type Column,
} from './headings';
import { layoutOf, type Layout } from './layout';
import { numberReader, type Range } from './numbers';
import { isRuledOut, pastPoint, type PastData, type PastPoint } from './past-data';
import { refuseAt } from './refusal';
import { readSheetText } from './sheet-text';
import { checkShape, readTable, type Table } from './table';

/** How people, spreadsheets, R and pandas write that there is no value. */
const NO_VALUE = /^(?:|[-–—?]|#?n\/?a|nan|null|none)$/i;
const TOTAL = /^\s*(?:totals?|sum|mean|average):?\s*$/i;
const STATUS = HISTORY_OPENS_WITH.indexOf('status');
const FAILED = /^(?:fail(?:ed|ure)?|error)$/i;

type Category = CheckedSpec['variables'][number] & { type: 'categorical' };

/** A table cannot hold limits that move with x, and without them a value says nothing. */
const hasFixedLimit = ({ min, max, equals }: Limits): boolean =>
  (min ?? max ?? equals) !== undefined;

class RowReader {
  private readonly readNumber: ReturnType<typeof numberReader>;
  /** The columns that give the result, or from which it follows. */
  private readonly measured: Column[];
  private readonly box: Box;
  private cells: readonly string[] = [];
  private row = 0;

  constructor(
    private readonly spec: CheckedSpec,
    private readonly table: Table,
    private readonly layout: Layout,
    private readonly plan?: Plan,
  ) {
    const { variables, results, constraints, outputs } = layout;
    const numeric = variables.filter((_, i) => spec.variables[i].type !== 'categorical');
    const values = [...results, ...constraints, ...outputs].filter((column) => column !== null);
    this.box = outerBox(spec.variables);
    this.readNumber = numberReader(table, [...numeric, ...values]);
    const mayFollow = !layout.isHistory && goalsOf(spec).some((goal) => plan?.formulas.has(goal));
    this.measured = results.includes(null)
      ? values
      : [...results.filter((column) => column !== null), ...(mayFollow ? outputs : [])];
  }

  private text(column: Column | null): string {
    return column === null ? '' : (this.cells[column.index] ?? '').trim();
  }

  private refuse({ index, name }: Column, detail: string): never {
    refuseAt({ path: this.table.path, row: this.row, column: index, heading: name }, detail);
  }

  private number(column: Column, range?: Range): number {
    const value = this.readNumber(this.text(column), column, range);
    return typeof value === 'number' ? value : this.refuse(column, value);
  }

  private numberIfAny(column: Column | null): number | undefined {
    return column === null || NO_VALUE.test(this.text(column)) ? undefined : this.number(column);
  }

  private label(column: Column, variable: Category): number | null {
    const text = this.text(column);
    return (
      indexOfLabel(variable, text) ??
      indexOfLabel(variable, unguarded(text)) ??
      indexOfLabel(variable, narrowed(text).replace(/^(-?\d+),(\d+)$/, '$1.$2'))
    );
  }

  private coordinate(column: Column, i: number): number {
    const [variable, text] = [this.spec.variables[i], this.text(column)];
    const index = variable.type === 'categorical' ? this.label(column, variable) : null;
    if (index !== null) return index;
    if (text === '') this.refuse(column, 'is blank, in a row with a result. Fill it in.');
    if (variable.type !== 'categorical')
      return this.number(column, { min: this.box.min[i], max: this.box.max[i] });
    const fix = suggestion(text, variable.values.map(String));
    this.refuse(
      column,
      `${quote(text)} is not one of its values. ${fix} Or add it to the problem.`,
    );
  }

  /** A history also lists the points whose label was later taken out of the problem. */
  private isRetired(): boolean {
    return this.spec.variables.some(
      (variable, i) =>
        variable.type === 'categorical' && this.label(this.layout.variables[i], variable) === null,
    );
  }

  /** The header again, as where two files were joined, or the units under it. */
  private isHeading(): boolean {
    return [...this.layout.variables, ...this.measured].every((column) => {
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
    const { error, isHistory } = this.layout;
    const reason = unguarded(this.text(error));
    if (this.measured.some((column) => FAILED.test(this.text(column))))
      return NO_VALUE.test(reason) ? 'reported as failed' : reason;
    if (isHistory) return reason || undefined;
    // In other tables, a column of this name may hold the error of a measurement.
    const isExplained = /\p{L}{2}/u.test(reason) && !NO_VALUE.test(reason);
    return isExplained && this.measured.every((column) => NO_VALUE.test(this.text(column)))
      ? reason
      : undefined;
  }

  private point(): number[] {
    return this.layout.variables.map((column, i) => this.coordinate(column, i));
  }

  /** What a formula makes of the row's other cells, unless one that it needs is blank. */
  private derived(name: string): Output | undefined {
    const { spec, layout, plan } = this;
    if (!plan?.formulas.has(name)) return undefined;
    const goals = spec.residuals ? [] : goalsOf(spec);
    const cells: [string, Column | null][] = [
      ...goals.map((goal, k): [string, Column | null] => [goal, layout.results[k]]),
      ...[...layout.constraints, ...layout.outputs].flatMap((column): [string, Column][] =>
        column ? [[column.name, column]] : [],
      ),
    ];
    const found = new Map<string, Output>();
    for (const [each, column] of cells) {
      const value = this.numberIfAny(column);
      if (value !== undefined) found.set(each, value);
    }
    return plan.finiteValueOf(name, this.point(), found);
  }

  private result(): Omit<Observation, 'x'> | undefined {
    const { results, holdsResiduals, isHistory } = this.layout;
    // A trial that is only planned has settings, and so may have a formula's value too.
    if (this.measured.length > 0 && this.measured.every((c) => this.numberIfAny(c) === undefined))
      return undefined;
    const goals = goalsOf(this.spec);
    const values = results.flatMap((column, k) =>
      column && (isHistory || this.spec.residuals)
        ? this.numberIfAny(column)
        : (this.numberIfAny(column) ?? this.derived(goals[k])),
    );
    if (!values.every((value) => typeof value === 'number')) return undefined;
    if (holdsResiduals || (this.spec.residuals && results[0] === null))
      return { residuals: values };
    return this.spec.objectives ? { objectives: values } : { objective: values[0] };
  }

  private readings(): (number | undefined)[] {
    const { constraints, outputs } = this.layout;
    const given = outputs.filter((column) => this.numberIfAny(column) !== undefined);
    const names = given.map(({ name }) => name);
    return this.spec.constraints.map((limits, j) => {
      if (!hasFixedLimit(limits)) return undefined;
      // Only here are the outputs at hand. Other formulas are filled in for any kind of past data.
      if (constraints[j] === null && this.plan?.dependsOn(limits.name, names))
        return this.derived(limits.name) as number | undefined;
      return this.numberIfAny(constraints[j]);
    });
  }

  read(cells: readonly string[], row: number): PastPoint | 'blank' | 'unplaced' | null {
    [this.cells, this.row] = [cells, row];
    const { variables, isHistory } = this.layout;
    const limits = this.spec.constraints;
    if (this.isHeading()) return null;
    if (isHistory && cells[STATUS] === 'withdrawn') return 'blank';
    if (isHistory && ['outside', 'failed'].includes(cells[STATUS]) && this.isRetired())
      return 'unplaced';
    const unset = variables.filter((column) => this.text(column) === '').length;
    if (unset === variables.length || (unset > 0 && cells.some((cell) => TOTAL.test(cell))))
      return 'unplaced';
    const error = this.failure();
    if (error !== undefined) return { observation: { x: this.point(), error } };
    const [result, readings] = [this.result(), this.readings()];
    if (result === undefined && !isRuledOut(limits, readings)) return 'blank';
    const point = pastPoint({ x: this.point(), ...result }, limits, readings);
    const outputs = this.layout.outputs.flatMap((column): [string, number][] => {
      const value = this.numberIfAny(column);
      return value === undefined ? [] : [[column.name, value]];
    });
    return outputs.length > 0 ? { ...point, outputs: new Map(outputs) } : point;
  }
}

export function parseSheet(spec: CheckedSpec, path: string, text: string, plan?: Plan): PastData {
  const table = readTable(path, text, fitFor(spec));
  const layout = layoutOf(spec, table, plan);
  if (!layout.isHistory) checkShape(table);
  const reader = new RowReader(spec, table, layout, plan);
  const data: PastData = { points: [], blank: 0, unplaced: 0 };
  if (layout.isHistory) data.isHistory = true;
  table.rows.forEach((cells, k) => {
    const found = reader.read(cells, table.headerRow + k + 1);
    if (typeof found === 'string') data[found]++;
    else if (found !== null) data.points.push(found);
  });
  return data;
}

export function readSheet(spec: CheckedSpec, path: string, plan?: Plan): PastData {
  return parseSheet(spec, path, readSheetText(path, wordsOf(spec)), plan);
}
