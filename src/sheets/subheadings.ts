// The lines that belong to the header: the units under it, and the header again where files were joined.
import { quote } from '../problem/errors';
import { narrowed } from '../text/number-text';
import type { Column } from './headings';
import { refuseAt } from './refusal';
import { hasNoValue, isBlank, textOf, type Line, type Table } from './table';
import { isKnownUnit, isSameUnit, isSpread, otherUnit, unbracketed } from './units';

/** The start of a number, but not of a unit such as 1/s. */
const NUMBER = /^[^\p{L}\d]*\d(?!\/\p{L})/u;
const MEAN = /^(?:mean|average|avg\.?)$/i;

/** Refuses a unit that is not the column's. A column that has none takes it. */
function isSubheading(table: Table, line: Line, columns: Column[], isUnder: boolean): boolean {
  const { path, headings } = table;
  const { row, cells } = line;
  const filled = columns.filter(({ index }) => !hasNoValue(cells[index]));
  // A lone word at the left is a caption, unless it is a unit.
  const isCaption = cells.slice(1).every(isBlank);
  const verdicts = filled.map((column) => {
    const text = textOf(cells[column.index]);
    if (text === headings[column.index] || MEAN.test(text)) return true;
    const unit = unbracketed(text).replace(/^in\s+/, '');
    const place = { path, row, column: column.index, heading: headings[column.index] };
    if (isUnder && !isCaption && isSpread(unit))
      refuseAt(
        place,
        `holds the ${quote(unit)} of ${quote(column.name)}. Put the heading over the values.`,
      );
    if (isKnownUnit(unit) && isUnder) column.unit ??= unit;
    if (column.unit === undefined) return false;
    if (isSameUnit(unit, column.unit)) return true;
    if (isKnownUnit(unit) || (isUnder && (unit !== text || !isCaption)))
      refuseAt(place, otherUnit(unit, column.name, column.unit));
    return false;
  });
  return filled.length > 0 && verdicts.every(Boolean);
}

/**
 * The other lines. `columns` are the numeric ones, and `isTrial` tells a line that is one although
 * it has no number.
 */
export function withoutSubheadings(
  table: Table,
  columns: Column[],
  isTrial: (line: Line) => boolean,
): Line[] {
  let isUnder = true;
  return table.lines.filter((line) => {
    const hasNumber = columns.some(({ index }) => NUMBER.test(narrowed(textOf(line.cells[index]))));
    if (hasNumber || isTrial(line)) {
      isUnder = false;
      return true;
    }
    const isHeading = isSubheading(table, line, columns, isUnder);
    isUnder ||= isHeading;
    return !isHeading;
  });
}
