import { shorten } from '../../problem/errors';
import { breaks, headingOf, textOf, type Column } from '../columns';
import { counted } from '../format';
import type { PointRow } from '../history';
import { Html, markup, type Part } from '../page/html';
import { note, whole } from '../page/parts';
import { MOST_COLUMNS, type View } from '../page/view';

type Field = [heading: string, cell: (row: PointRow) => Html];

// Cells have no end tags, which HTML allows and which would be a third of the table's size.
const textField = (heading: string, of: (row: PointRow) => Part): Field => [
  heading,
  (row) => markup`<td>${of(row)}`,
];

export function valueField(column: Column): Field {
  return textField(headingOf(column), (row) => shorten(textOf(column, column.of(row), 6), 60));
}

/** The best points differ only in late digits, by which they must still sort. */
function goalField(column: Column): Field {
  return [
    headingOf(column),
    (row) => markup`<td data-exact="${column.of(row) ?? ''}">${textOf(column, column.of(row))}`,
  ];
}

export function sortableTable(view: View, id: string, rest: Field[], rows: PointRow[]): Html {
  const point = textField('Row', (row) => row.point);
  const fields = [point, ...rest];
  const head = fields.map(([heading]) => markup`<th><button>${heading}</button></th>`);
  const body = rows.map(
    (row) =>
      markup`<tr data-p="${row.point}"${row === view.star && new Html(' class="star"')}>${fields.map(([, cell]) => cell(row))}`,
  );
  return markup`<div class="sortable" id="${id}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

function remarkOn({ columns }: View, row: PointRow): string {
  const broken = columns.limits.filter((limit) => breaks(limit, row));
  const breach = broken.length > 0 ? `breaks ${broken.map(({ name }) => name).join(', ')}` : '';
  return shorten(row.error ?? breach, 80);
}

export function trials(view: View): Html {
  const { columns, outputs, goals, digest, isFeasible, lookOf, star } = view;
  const lists = [view.listed, columns.limits, outputs];
  const statusOf = (row: PointRow): string =>
    `${lookOf(row) === 'front' || (row === star && view.front.includes(row)) ? 'front' : row.status}${row.isKnown ? ', known' : ''}${row.change ? `, ${row.change}` : ''}`;
  const shown = [...view.rows, ...digest.aside];
  const hasValues = view.rows.some(({ objectives }) => objectives.length > 0);
  const ifAny = (field: Field, tells: (row: PointRow) => boolean): Field[] =>
    shown.some(tells) ? [field] : [];
  const fields = [
    textField('Status', statusOf),
    ...goals.map(goalField),
    ...(isFeasible || !hasValues ? [] : columns.objectives.map(valueField)),
    ...lists.flatMap((list) => list.slice(0, MOST_COLUMNS).map(valueField)),
    ...ifAny(
      textField('Call', (row) => row.call ?? ''),
      (row) => (row.call ?? row.point) !== row.point,
    ),
    ...ifAny(
      textField('Id', (row) => row.id),
      (row) => row.id !== row.point,
    ),
    ...ifAny(
      ['Note', (row) => markup`<td class="left">${remarkOn(view, row)}`],
      (row) => remarkOn(view, row) !== '',
    ),
  ];
  const order: PointRow['status'][] = [
    'feasible',
    'unchecked',
    'infeasible',
    'checked',
    'failed',
    'outside',
    'withdrawn',
  ];
  const costOf = (row: PointRow): number => goals[0].sign * (goals[0].of(row) ?? 0);
  const rows = shown.toSorted(
    (a, b) =>
      order.indexOf(a.status) - order.indexOf(b.status) ||
      costOf(a) - costOf(b) ||
      a.point - b.point,
  );
  const isSampled = rows.length < digest.counts.points;
  const isCut = lists.some(({ length }) => length > MOST_COLUMNS);
  return markup`<h2>Trials</h2>${note([
    isSampled
      ? `${whole(rows.length)} of ${counted(digest.counts.points, 'point')}, best first: the notable ones and a sample. `
      : `${counted(rows.length, 'point')}, best first. `,
    shown.some((row) => row.id !== row.point) &&
      'The commands know a point by its id, not its row. ',
    isCut && `The first ${MOST_COLUMNS} variables, constraints and outputs are shown. `,
    (isSampled || isCut) && 'The CSV export has them all. ',
    markup`<span class="if-scripted">Click a heading to sort.</span>`,
  ])}${sortableTable(view, 'trials', fields, rows)}`;
}
