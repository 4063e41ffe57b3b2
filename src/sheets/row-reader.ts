// What one line of a table holds. Whether it is a trial also depends on the other lines.
import { quote } from '../problem/errors';
import { RESIDUALS } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import { suggestion } from '../problem/spelling';
import type { Label } from '../problem/types';
import { idleAt } from '../problem/variables/conditions';
import { outerBox } from '../problem/variables/domain';
import { indexOfLabel } from '../problem/variables/labels';
import { narrowed } from '../text/number-text';
import { HISTORY_OPENS_WITH, unguarded, type Column } from './headings';
import type { Layout } from './layout';
import { NumberReader, type Range } from './numbers';
import { hasNoValue, textOf, type Line, type Table } from './table';

export interface SheetRow {
  /** As a spreadsheet shows it. */
  row: number;
  id?: number;
  /** `skipped` if a result's cell says so. In a history, its status. */
  status?: string;
  /** The settings by name, with categories by label. */
  values: Record<string, Label | null>;
  /** The cells that are filled, by name. The residuals are one list. */
  results: Record<string, number | number[]>;
  /** Why it failed, if it did. */
  error?: string;
}

export interface Fault {
  column: Column;
  detail: string;
}

export interface Reading extends Line {
  /** Whole only if there are no faults. */
  trial: SheetRow;
  faults: Fault[];
  /** The numeric settings and results, by column. */
  numbers: Map<Column, number>;
  /** Whether it says how a trial went, so that it may not be passed over. */
  isDone: boolean;
  /** Whether a setting is outside its variable's range. */
  isOutside: boolean;
}

const STATUS = HISTORY_OPENS_WITH.indexOf('status');
const FAILED = /^(?:fail(?:ed|ure)?|error)$/i;
const SKIPPED = /^skip(?:ped)?$/i;

type Category = CheckedSpec['variables'][number] & { type: 'categorical' };

function labelIn(text: string, variable: Category): Label | undefined {
  const index =
    indexOfLabel(variable, text) ??
    indexOfLabel(variable, unguarded(text)) ??
    indexOfLabel(variable, narrowed(text).replace(/^(-?\d+),(\d+)$/, '$1.$2'));
  return index === null ? undefined : variable.values[index];
}

export class RowReader {
  /** The columns of the results and residuals. */
  private readonly outcomes: Column[];
  /** Those, and the settings that are no categories. */
  readonly numeric: Column[];
  private readonly numbers: NumberReader;
  private readonly ranges: Range[];

  constructor(
    private readonly spec: CheckedSpec,
    table: Table,
    private readonly layout: Layout,
  ) {
    const { min, max } = outerBox(spec.variables);
    this.ranges = min.map((least, i) => ({ min: least, max: max[i] }));
    this.outcomes = [...layout.results, ...layout.residuals];
    const settings = layout.variables.filter((_, i) => spec.variables[i].type !== 'categorical');
    this.numeric = [...settings, ...this.outcomes];
    this.numbers = new NumberReader(table, this.numeric);
  }

  private readSettings(reading: Reading): void {
    const entries = this.layout.variables.map((column, i): [string, Label | null] => {
      const [variable, range] = [this.spec.variables[i], this.ranges[i]];
      const cell = reading.cells[column.index];
      const text = textOf(cell);
      const label = variable.type === 'categorical' ? labelIn(text, variable) : undefined;
      if (label !== undefined) return [column.name, label];
      let found: number | string = 'is blank, in a row with a result. Fill it in.';
      if (text !== '' && variable.type === 'categorical') {
        const fix = suggestion(text, variable.values.map(String));
        found = `${quote(text)} is not one of its values. ${fix} Or add it to the problem.`;
      } else if (text !== '') found = this.numbers.read(cell, column, range);
      if (typeof found === 'string') {
        reading.faults.push({ column, detail: found });
        return [column.name, null];
      }
      reading.numbers.set(column, found);
      return [column.name, found];
    });
    const { variables } = this.spec;
    const choices = variables.map((variable, i) => {
      const [, label] = entries[i];
      return variable.type === 'categorical' && label !== null
        ? variable.values.indexOf(label)
        : -1;
    });
    // Whatever stands for a setting that does not apply, such as a dash, is passed over.
    for (const i of idleAt(variables, choices)) {
      const column = this.layout.variables[i];
      entries[i][1] = null;
      reading.numbers.delete(column);
      reading.faults = reading.faults.filter((fault) => fault.column !== column);
    }
    reading.isOutside = this.layout.variables.some((column, i) => {
      const value = reading.numbers.get(column) ?? NaN;
      return value < this.ranges[i].min || value > this.ranges[i].max;
    });
    reading.trial.values = Object.fromEntries(entries);
  }

  private failure({ cells }: Line): string | undefined {
    const { error, isHistory, measured } = this.layout;
    const reason = error ? unguarded(textOf(cells[error.index])) : '';
    if (this.outcomes.some(({ index }) => FAILED.test(textOf(cells[index]))))
      return hasNoValue(reason) ? 'reported as failed' : reason;
    if (isHistory) return reason || undefined;
    // In other tables, a column of this name may hold the error of a measurement.
    const isExplained = /\p{L}{2}/u.test(reason) && !hasNoValue(reason);
    return isExplained && measured.every(({ index }) => hasNoValue(cells[index]))
      ? reason
      : undefined;
  }

  private readResults(reading: Reading): void {
    const { cells, trial, numbers, faults } = reading;
    const { results, residuals, measured, isHistory } = this.layout;
    const isSkipped = this.outcomes.some(({ index }) => SKIPPED.test(textOf(cells[index])));
    const error = isSkipped ? undefined : this.failure(reading);
    if (isHistory || isSkipped) trial.status = isSkipped ? 'skipped' : textOf(cells[STATUS]);
    if (error !== undefined) trial.error = error;
    const hasVerdict = isSkipped || error !== undefined;
    reading.isDone = hasVerdict || measured.some(({ index }) => !hasNoValue(cells[index]));
    for (const column of this.outcomes) {
      if (hasNoValue(cells[column.index])) continue;
      const found = this.numbers.read(cells[column.index], column);
      if (typeof found === 'number') numbers.set(column, found);
      else if (!hasVerdict) faults.push({ column, detail: found });
    }
    const entries = results.flatMap((column): [string, number | number[]][] =>
      numbers.has(column) ? [[column.name, numbers.get(column) as number]] : [],
    );
    const list = residuals.flatMap((column) => numbers.get(column) ?? []);
    if (list.length > 0 && list.length === residuals.length) entries.push([RESIDUALS, list]);
    trial.results = Object.fromEntries(entries);
  }

  private readId({ cells, trial, faults }: Reading, column: Column): void {
    const text = textOf(cells[column.index]);
    if (/^\d{1,15}(?:[.,]00?)?$/.test(text)) trial.id = parseInt(text);
    else if (text !== '') {
      const fix = 'Put the number back, or leave it blank for a trial that you added.';
      faults.push({ column, detail: `${quote(text)} is not the number of a trial. ${fix}` });
    }
  }

  /** Whether a line has a category's label or a verdict, as no heading does. */
  mayBeTrial({ cells }: Line): boolean {
    const textAt = ({ index }: Column): string => textOf(cells[index]);
    const hasLabel = this.spec.variables.some((variable, i) => {
      const text = textAt(this.layout.variables[i]);
      return (
        variable.type === 'categorical' &&
        !hasNoValue(text) &&
        labelIn(text, variable) !== undefined
      );
    });
    return (
      hasLabel || this.outcomes.map(textAt).some((text) => FAILED.test(text) || SKIPPED.test(text))
    );
  }

  read(line: Line): Reading {
    const reading: Reading = {
      ...line,
      trial: { row: line.row, values: {}, results: {} },
      faults: [],
      numbers: new Map(),
      isDone: false,
      isOutside: false,
    };
    if (this.layout.id) this.readId(reading, this.layout.id);
    this.readSettings(reading);
    this.readResults(reading);
    return reading;
  }
}
