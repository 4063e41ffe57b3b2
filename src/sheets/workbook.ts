// The table in an .xlsx workbook.
import { EvopError, messageOf, quote } from '../problem/errors';
import { refuseAt } from './refusal';
import {
  isBlank,
  MOST_TITLE_LINES,
  scoreOf,
  textOf,
  type Cell,
  type Fit,
  type Table,
} from './table';
import { prepared } from './workbook-cells';

const ZIP = '80,75,3,4';
/** The container of .xls files, and of workbooks with a password. */
const COMPOUND_FILE = '208,207,17,224';

export const isWorkbook = (bytes: Uint8Array): boolean =>
  [ZIP, COMPOUND_FILE].includes(bytes.subarray(0, 4).join());

interface Tab {
  name: string;
  rows: Cell[][];
}

function cellOf(value: unknown): Cell {
  if (typeof value === 'number') return value;
  if (!(value instanceof Date)) return String(value ?? '');
  return `the date ${value.toJSON()?.replace(/T00:00:00.000Z|\.\d+Z/, '')}`;
}

async function visibleTabs(path: string, bytes: Uint8Array): Promise<Tab[]> {
  const fix = 'Save it as .xlsx with no password, or save its sheet as CSV.';
  if (bytes.subarray(0, 4).join() === COMPOUND_FILE)
    refuseAt({ path }, `is an .xls workbook, or one with a password. ${fix}`);
  // Loaded only here, since most sheets are text.
  const read = require('read-excel-file/universal') as (
    file: Blob,
  ) => Promise<{ sheet: string; data: unknown[][] }[]>;
  try {
    const tabs = await read(new Blob([prepared(path, bytes)]));
    return tabs.map(({ sheet, data }) => ({
      name: sheet,
      rows: data.map((row) => row.map(cellOf)),
    }));
  } catch (error) {
    if (error instanceof EvopError) throw error;
    refuseAt({ path }, `cannot be read as a workbook (${messageOf(error)}). ${fix}`);
  }
}

function tableOf(
  path: string,
  { name, rows }: Tab,
  fit: Fit,
): { name: string; table: Table; score: number } | [] {
  const lines = rows.flatMap((cells, k) => (cells.every(isBlank) ? [] : { row: k + 1, cells }));
  if (lines.length === 0) return [];
  const headers = lines.slice(0, MOST_TITLE_LINES).map(({ cells }) => cells.map(textOf));
  const scores = headers.map((headings) => scoreOf(headings, fit));
  const score = Math.max(...scores);
  const k = scores.indexOf(score);
  const table = {
    path: `${path}, sheet ${quote(name)}`,
    headings: headers[k],
    headerRow: lines[k].row,
    lines: lines.slice(k + 1),
  };
  return { name, table, score };
}

/** Of several sheets, the one that has the problem's columns. */
export async function tableOfWorkbook(
  path: string,
  bytes: Uint8Array,
  fit: Fit,
): Promise<{ table: Table; notes: string[] }> {
  const found = (await visibleTabs(path, bytes)).flatMap((tab) => tableOf(path, tab, fit));
  if (found.length === 0)
    refuseAt({ path }, 'is empty. It needs a header, and a row for each trial.');
  const most = Math.max(...found.map(({ score }) => score));
  const fitting = found.filter(({ score }) => score === most);
  const filled = fitting.filter(({ table }) => table.lines.length > 0);
  const namesOf = (some: typeof found): string => some.map(({ name }) => quote(name)).join(', ');
  if (most === Infinity && filled.length > 1)
    refuseAt(
      { path },
      `has trials on several sheets: ${namesOf(filled)}. Hide all but one, or save that one as CSV.`,
    );
  const chosen = filled[0] ?? fitting[0];
  const rest = found.filter((each) => each !== chosen);
  const notes =
    rest.length > 0 ? [`Read the sheet ${quote(chosen.name)}, and not ${namesOf(rest)}.`] : [];
  return { table: chosen.table, notes };
}
