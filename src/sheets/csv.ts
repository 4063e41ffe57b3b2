// Finds the header and the separator of CSV text, and splits it into cells. The splitting is done
// here since csv-parse needs Node's Buffer, and takes minutes over a sheet's unused rows.
import { EvopError } from '../problem/errors';
import { refuseAt } from './refusal';
import {
  isBlank,
  MOST_CELLS,
  MOST_COLUMNS,
  MOST_TITLE_LINES,
  scoreOf,
  textOf,
  type Fit,
  type Line,
  type Table,
} from './table';

const SEPARATORS = [',', ';', '\t', '|'];
/** A heading may be wrapped inside its cell. */
const MOST_HEADER_LINES = 20;

interface Start {
  offset: number;
  row: number;
}

/** The offset of the quote that closes a cell, or −1. Two quotes stand for one. */
function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

/** The lines that hold more than separators. A quote counts only where it encloses a whole cell. */
function* split(path: string, text: string, separator: string, start: Start): Generator<Line> {
  let { offset: at, row } = start;
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at;
    const found = pattern.exec(text)?.[0] ?? '';
    at += found.length;
    return found;
  };
  const unused = new RegExp(`[ ${separator}]*(?:\\r{0,2}\\n|\\r|$)`, 'y');
  const opening = new RegExp(`[^\\S\\r\\n${separator}]*"`, 'y');
  const plain = new RegExp(`[^\\r\\n${separator}]*`, 'y');
  const lineEnd = /\r{0,2}\n|\r/y;
  const cell = (column: number): string => {
    if (!take(opening)) return take(plain);
    const end = closingQuote(text, at);
    if (end < 0)
      refuseAt({ path, row, column }, 'has a quote that is never closed. Close it, or remove it.');
    const inside = text.slice(at, end).replaceAll('""', '"');
    at = end + 1;
    const rest = take(plain);
    return isBlank(rest) ? inside : `"${inside}"${rest}`;
  };
  for (let count = 0; at < text.length; row++) {
    if (take(unused)) continue;
    const cells = [cell(0)];
    while (text[at] === separator) {
      at++;
      if (cells.push(cell(cells.length)) > MOST_COLUMNS || ++count > MOST_CELLS)
        throw new EvopError(
          'too-large',
          `${path}, row ${row}`,
          'has too many cells. Save only the rows and columns in use.',
        );
    }
    take(lineEnd);
    if (!cells.every(isBlank)) yield { row, cells };
  }
}

/** Where the first lines that hold anything start. */
function startsOf(text: string): Start[] {
  const starts: Start[] = [];
  const line = /([^\r\n]*)(?:\r{0,2}\n|\r|$)/y;
  for (let row = 1; starts.length < MOST_TITLE_LINES + MOST_HEADER_LINES; row++) {
    const offset = line.lastIndex;
    if (offset === text.length) break;
    if (/[^\s,;|]/.test(line.exec(text)?.[1] ?? '')) starts.push({ offset, row });
  }
  return starts;
}

/** A title may hold stray quotes and separators, so each line is tried as a start of its own. */
function findHeader(path: string, text: string, fit: Fit): { start: Start; separator: string } {
  const starts = startsOf(text);
  if (starts.length === 0)
    refuseAt({ path }, 'is empty. It needs a header, and a row for each trial.');
  let best = { start: starts[0], separator: ',', score: -1 };
  for (const [k, start] of starts.slice(0, MOST_TITLE_LINES).entries()) {
    const piece = text.slice(0, starts[k + MOST_HEADER_LINES]?.offset);
    for (const separator of SEPARATORS) {
      try {
        const [{ cells }] = split(path, piece, separator, start);
        const score = scoreOf(cells.map(textOf), fit);
        if (score > best.score) best = { start, separator, score };
      } catch (error) {
        // Any other line that cannot be split is just not the header.
        if (error instanceof EvopError && error.code === 'too-large') throw error;
      }
    }
    if (best.score === Infinity) break;
  }
  return best;
}

export function tableOfText(path: string, given: string, fit: Fit): Table {
  // DOS ends a file with Ctrl-Z.
  const text = given.slice(Number(given[0] === '\uFEFF'), given.endsWith('\x1a') ? -1 : undefined);
  const { start, separator } = findHeader(path, text, fit);
  const [header, ...lines] = split(path, text, separator, start);
  const headings = header?.cells.map(textOf) ?? [];
  return { path, separator, headings, headerRow: header?.row ?? start.row, lines };
}

/** A separator inside an unquoted cell shifts every cell after it into the wrong column. */
function checkWidths({ path, separator, headings, lines }: Table): void {
  const least = lines.reduce((width, { cells }) => Math.min(width, cells.length), Infinity);
  for (const { row, cells } of lines) {
    if (cells.length <= headings.length) continue;
    const isPadded = cells.slice(headings.length).every(isBlank);
    if (isPadded && (separator !== ',' || cells.length === least)) continue;
    const cause = separator === ',' ? 'a comma, such as a decimal comma' : 'the separator';
    refuseAt(
      { path, row, column: headings.length },
      `has ${cells.length} cells, and the header ${headings.length}. Put quotes round a cell that holds ${cause}, or give the column a heading.`,
    );
  }
}

/** A stray opening quote makes one cell of all the rows down to the next quote. */
function checkNoRowIsHidden({ path, headings, lines }: Table, separator: string): void {
  const isRow = (line: string): boolean => {
    const cells = line.split(separator);
    return cells.length >= headings.length && cells.filter((cell) => /\d/.test(cell)).length > 1;
  };
  const hidesRow = (text: string): boolean =>
    /[\r\n]/.test(text) &&
    text
      .split(/[\r\n]/)
      .slice(1)
      .some(isRow);
  for (const { row, cells } of lines) {
    const column = cells.findIndex((cell) => hidesRow(String(cell)));
    if (column < 0) continue;
    const fix = 'has a quote that runs on into the next rows. Close it, or remove it.';
    refuseAt({ path, row, column }, fix);
  }
}

/** Refuses the slips that put cells in the wrong place, in text that a person may have typed. */
export function checkShape(table: Table): void {
  if (table.separator === undefined) return;
  checkNoRowIsHidden(table, table.separator);
  checkWidths(table);
}
