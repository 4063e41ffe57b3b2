// Finds the header and the separator of CSV text, and splits it into cells.
import { parse, type CsvError } from 'csv-parse/sync';
import { orElse } from '../node/text/files';
import { refuseAt } from './refusal';

export interface Table {
  path: string;
  separator: string;
  headings: string[];
  /** The header's row in a spreadsheet. `rows[k]` is k + 1 below it. */
  headerRow: number;
  rows: string[][];
}

const SEPARATORS = [',', ';', '\t', '|'];
const MOST_TITLE_LINES = 100;
/** A heading may be wrapped inside its cell. */
const MOST_HEADER_LINES = 20;

const split = (text: string, delimiter: string, to?: number): string[][] =>
  parse(text, {
    delimiter,
    to,
    record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: true,
  });

interface Header {
  line: number;
  offset: number;
  separator: string;
}

/** A title may hold stray quotes and separators, so each line is tried as a start of its own. */
function findHeader(text: string, fit: (headings: string[]) => number): Header {
  const starts = [0];
  for (const { 0: end, index } of text.matchAll(/\r{0,2}\n|\r/g))
    if (starts.push(index + end.length) > MOST_TITLE_LINES + MOST_HEADER_LINES) break;
  let best = { line: 0, offset: 0, separator: ',', score: -1 };
  for (const [line, offset] of starts.slice(0, MOST_TITLE_LINES).entries()) {
    const piece = text.slice(offset, starts[line + MOST_HEADER_LINES]);
    for (const separator of SEPARATORS) {
      const headings = orElse(() => split(piece, separator, 1)[0], undefined) ?? [];
      // Of rows that match nothing, the widest is the likeliest to be meant as the header.
      const score = fit(headings) - 1 / (2 + headings.length);
      if (score > best.score) best = { line, offset, separator, score };
    }
    if (best.score === Infinity) break;
  }
  return best;
}

const isBlank = (cell: string): boolean => cell.trim() === '';

/** A separator inside an unquoted cell shifts every cell after it into the wrong column. */
function checkWidths({ path, separator, headings, headerRow, rows }: Table): void {
  const least = rows.reduce(
    (width, cells) => (cells.every(isBlank) ? width : Math.min(width, cells.length)),
    Infinity,
  );
  rows.forEach((cells, k) => {
    if (cells.length <= headings.length || cells.every(isBlank)) return;
    const isPadded = cells.slice(headings.length).every(isBlank);
    if (isPadded && (separator !== ',' || cells.length === least)) return;
    const cause = separator === ',' ? 'a comma, such as a decimal comma' : 'the separator';
    refuseAt(
      { path, row: headerRow + k + 1, column: headings.length },
      `has ${cells.length} cells, and the header ${headings.length}. Put quotes round a cell that holds ${cause}, or give the column a heading.`,
    );
  });
}

/** `fit` says how much a row looks like the header: Infinity if it surely is. */
export function readTable(path: string, given: string, fit: (headings: string[]) => number): Table {
  // DOS ends a file with Ctrl-Z.
  const text = given.endsWith('\x1a') ? given.slice(0, -1) : given;
  if (isBlank(text)) refuseAt({ path }, 'is empty. It needs a header, and a row for each trial.');
  const { line, offset, separator } = findHeader(text, fit);
  let records: string[][];
  try {
    records = split(text.slice(offset), separator);
  } catch (error) {
    const { records: whole = 0, column } = error as CsvError;
    refuseAt(
      { path, row: line + Number(whole) + 1, column: Number(column) || 0 },
      'has a quote that is never closed. Close it, or remove it.',
    );
  }
  const [headings = [], ...rows] = records;
  return { path, separator, headings, headerRow: line + 1, rows };
}

/** A stray opening quote makes one cell of all the rows down to the next quote. */
function checkNoRowIsHidden({ path, separator, headings, headerRow, rows }: Table): void {
  const isRow = (line: string): boolean => {
    const cells = line.split(separator);
    return cells.length >= headings.length && cells.filter((cell) => /\d/.test(cell)).length > 1;
  };
  rows.forEach((cells, k) => {
    const column = cells.findIndex(
      (cell) =>
        /[\r\n]/.test(cell) &&
        cell
          .split(/[\r\n]/)
          .slice(1)
          .some(isRow),
    );
    if (column < 0) return;
    const fix = 'has a quote that runs on into the next rows. Close it, or remove it.';
    refuseAt({ path, row: headerRow + k + 1, column }, fix);
  });
}

/** Refuses the slips that put cells in the wrong place, in a table that a person may have typed. */
export function checkShape(table: Table): void {
  checkNoRowIsHidden(table);
  checkWidths(table);
}
