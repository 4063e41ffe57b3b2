import { shorten } from '../../problem/errors';
import { breaks, headingOf, textOf, type Column } from '../columns';
import { counted } from '../../text/format';
import type { Row } from '../../study';
import { Html, markup, type Part } from '../page/html';
import { note, whole } from '../page/parts';
import { MOST_COLUMNS, type View } from '../page/view';

export type Field = [heading: string, cell: (row: Row) => Html];

// Cells have no end tags, which HTML allows and which would be a third of the table's size.
const textField = (heading: string, of: (row: Row) => Part): Field => [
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

export function sortableTable(view: View, id: string, rest: Field[], rows: Row[]): Html {
  const point = textField('Trial', (row) => row.id);
  const fields = [point, ...rest];
  const head = fields.map(([heading]) => markup`<th><button>${heading}</button></th>`);
  const body = rows.map(
    (row) =>
      markup`<tr data-p="${row.point}"${row === view.star && new Html(' class="star"')}>${fields.map(([, cell]) => cell(row))}`,
  );
  return markup`<div class="sortable" id="${id}" tabindex="0"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

function remarkOn({ columns }: View, row: Row): string {
  const broken = columns.limits.filter((limit) => breaks(limit, row));
  const breach = broken.length > 0 ? `breaks ${broken.map(({ name }) => name).join(', ')}` : '';
  return shorten(row.error ?? breach, 80);
}

export function trials(view: View): Html {
  const { columns, outputs, goals, digest, isFeasible, lookOf, star } = view;
  const lists = [view.listed, columns.limits, outputs];
  const statusOf = (row: Row): string =>
    `${lookOf(row) === 'front' || (row === star && view.front.includes(row)) ? 'front' : row.status}${row.isKnown ? ', known' : ''}${row.change ? `, ${row.change}` : ''}`;
  const shown = [...view.rows, ...digest.aside];
  const hasValues = view.rows.some(({ objectives }) => objectives.length > 0);
  const ifAny = (field: Field, tells: (row: Row) => boolean): Field[] =>
    shown.some(tells) ? [field] : [];
  const fields = [
    textField('Status', statusOf),
    ...goals.map(goalField),
    ...(isFeasible || !hasValues ? [] : columns.objectives.map(valueField)),
    ...lists.flatMap((list) => list.slice(0, MOST_COLUMNS).map(valueField)),
    ...ifAny(
      ['Note', (row) => markup`<td class="left">${remarkOn(view, row)}`],
      (row) => remarkOn(view, row) !== '',
    ),
  ];
  const order: Row['status'][] = [
    'feasible',
    'unchecked',
    'infeasible',
    'checked',
    'failed',
    'outside',
    'stale',
    'withdrawn',
    'skipped',
  ];
  const costOf = (row: Row): number => goals[0].sign * (goals[0].of(row) ?? 0);
  const rows = shown.toSorted(
    (a, b) =>
      order.indexOf(a.status) - order.indexOf(b.status) || costOf(a) - costOf(b) || a.id - b.id,
  );
  const isSampled = rows.length < digest.counts.points;
  const isCut = lists.some(({ length }) => length > MOST_COLUMNS);
  return markup`<h2>Trials</h2>${note([
    isSampled
      ? `${whole(rows.length)} of ${counted(digest.counts.points, 'trial')}, best first: the notable ones and a sample. `
      : `${counted(rows.length, 'trial')}, best first. `,
    isCut && `The first ${MOST_COLUMNS} variables, constraints and outputs are shown. `,
    (isSampled || isCut) && 'The CSV export has them all. ',
    markup`<span class="if-scripted">Click a heading to sort.</span>`,
  ])}${sortableTable(view, 'trials', fields, rows)}`;
}
