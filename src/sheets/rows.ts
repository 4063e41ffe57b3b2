// A sheet's rows as trials. Each line is a trial, part of the header, or left out with a note that
// shows it. Any other line refuses the sheet, as does whatever could be read in two ways.
import { checkShape, tableOfText } from './csv';
import { decodeSheet } from './encodings';
import { fitFor, wordsOf } from './headings';
import { layoutOf, type Layout, type Wanted } from './layout';
import { refuseAt } from './refusal';
import { RowReader, type Reading, type SheetRow } from './row-reader';
import { withoutSubheadings } from './subheadings';
import { findSummaries } from './summaries';
import { isBlank, shown, type Table } from './table';
import { isWorkbook, tableOfWorkbook } from './workbook';

export type { SheetRow, Wanted };

export interface Sheet {
  rows: SheetRow[];
  /** Sentences on what was left out. */
  notes: string[];
  /** Whether evop wrote it. */
  isHistory: boolean;
}

/** A host should not read a larger file. */
export const MOST_SHEET_BYTES = 256_000_000;
const MOST_NOTES = 10;

/** Why a line that cannot be read as a trial need not be one. */
function excuseFor({ trial, cells, isDone, faults }: Reading, layout: Layout): string | undefined {
  if (layout.isHistory && ['outside', 'failed', 'withdrawn'].includes(trial.status ?? ''))
    return 'has settings that the problem no longer has';
  const isUnset = Object.values(trial.values).every((value) => value === null);
  const hasGap = layout.variables.some(({ index }) => isBlank(cells[index]));
  if (isUnset && (!isDone || (hasGap && trial.id === undefined))) return 'has no settings';
  const isOfSettings = faults.every(({ column }) => !layout.results.includes(column));
  return !isDone && isOfSettings ? 'has no result, and settings that cannot be read' : undefined;
}

function unreadColumns({ lines }: Table, layout: Layout): number[] {
  const { variables, results, residuals, id } = layout;
  const read = new Set([...variables, ...results, ...residuals, id].map((each) => each?.index));
  const filled = new Set<number>();
  for (const { cells } of lines)
    cells.forEach((cell, index) => read.has(index) || isBlank(cell) || filled.add(index));
  return [...filled];
}

function sheetOf(table: Table, wanted: Wanted): Sheet {
  const layout = layoutOf(table, wanted);
  const { isHistory, results, residuals } = layout;
  if (!isHistory) checkShape(table);
  const reader = new RowReader(wanted.spec, table, layout);
  const lines = withoutSubheadings(table, reader.numeric, (line) => reader.mayBeTrial(line));
  const readings = lines.map((line) => reader.read(line));
  const { summaries, notes } = findSummaries(
    table,
    isHistory ? [] : readings,
    [...results, ...residuals],
    unreadColumns(table, layout),
  );
  const rows: SheetRow[] = [];
  for (const reading of readings) {
    const { row, trial, faults, numbers } = reading;
    const leaveOut = (reason: string): number =>
      notes.push(`Left out row ${row}, which ${reason}: ${shown(reading)}.`);
    if (summaries.has(reading)) leaveOut(`is the ${summaries.get(reading)} of other rows`);
    else if (faults.length > 0) {
      const [{ column, detail }] = faults;
      const place = { path: table.path, row, column: column.index, heading: column.name };
      leaveOut(excuseFor(reading, layout) ?? refuseAt(place, detail));
    } else {
      rows.push(trial);
      if (!trial.results.residuals && residuals.some((column) => numbers.has(column)))
        notes.push(`The residuals of row ${row} were not read, since some are missing.`);
    }
  }
  const more = notes.splice(MOST_NOTES).length;
  if (more > 0) notes.push(`The like holds for ${more} more.`);
  return { rows, notes: [...layout.notes, ...notes], isHistory };
}

/** Reads CSV text, or cells that were copied from a spreadsheet. `name` is for messages. */
export function parseSheet(name: string, text: string, wanted: Wanted): Sheet {
  return sheetOf(tableOfText(name, text, fitFor(wanted.spec, wanted.others)), wanted);
}

/** Reads a file: text in any encoding, or a workbook. */
export async function readSheet(name: string, bytes: Uint8Array, wanted: Wanted): Promise<Sheet> {
  const { spec, others } = wanted;
  if (!isWorkbook(bytes))
    return parseSheet(name, decodeSheet(bytes, wordsOf(spec, others)), wanted);
  const { table, notes } = await tableOfWorkbook(name, bytes, fitFor(spec, others));
  const sheet = sheetOf(table, wanted);
  return { ...sheet, notes: [...notes, ...sheet.notes] };
}
