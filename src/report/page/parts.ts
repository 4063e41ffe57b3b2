// The pieces of markup that several sections use.
import type { Look, Size } from '../charts/scatter';
import type { Row } from '../../study';
import { Html, markup, type Part } from './html';
import type { View } from './view';

export const HALF: Size = { width: 430, height: 250 };
const THIRD: Size = { width: 320, height: 200 };
/** Dots in all the charts of one grid together. */
const MOST_DOTS = 2000;

export function note(text: Part): Html {
  return markup`<p class="quiet">${text}</p>`;
}

export function figure(caption: Part, chart: string, across: Part = false): Html {
  return markup`<figure class="chart"><figcaption>${caption}</figcaption>${new Html(chart)}${across && markup`<div class="quiet across">${across}</div>`}</figure>`;
}

export function grid(columns: number, figures: Part): Html {
  return markup`<div class="grid" style="--columns: ${columns}">${figures}</div>`;
}

/** A chart for each item. The more there are, the smaller each is and the fewer rows it gets. */
export function chartGrid<Item>(
  { rows }: View,
  items: readonly Item[],
  draw: (item: Item, frame: Size & { rows: Row[] }) => Html,
): Html {
  const isFew = items.length <= 2 || items.length === 4;
  const frame = { ...(isFew ? HALF : THIRD), rows: rows.slice(0, MOST_DOTS / items.length) };
  const figures = items.map((item) => draw(item, frame));
  return grid(isFew ? 2 : 3, figures);
}

export function key(colour: string, symbol: string, meaning: string): Html {
  return markup`<span class="key"><b class="${colour}">${symbol}</b> ${meaning}</span> `;
}

/** What the dots of this run mean. */
export function legend({ rows, lookOf, isFeasible, goals }: View): Html {
  const star = !isFeasible ? 'nearest miss' : goals.length > 1 ? 'chosen' : 'best';
  const meanings: [Look, string, string][] = [
    ['chosen', '★', star],
    ['front', '●', 'on the front'],
    ['feasible', '●', goals.length > 1 ? 'not on the front' : 'feasible'],
    ['known', '■', 'from elsewhere'],
    ['checked', '•', 'feasible, not evaluated'],
    ['infeasible', '○', 'infeasible'],
    ['failed', '×', 'failed'],
  ];
  const looks = new Set(rows.map(lookOf));
  return markup`${meanings.map((each) => looks.has(each[0]) && key(...each))}`;
}

export function table(headings: readonly Part[], rows: readonly (readonly Part[])[]): Html | false {
  const body = rows.map((row) => markup`<tr>${row.map((cell) => markup`<td>${cell}</td>`)}</tr>`);
  return (
    rows.length > 0 &&
    markup`<table class="plain"><tr>${headings.map((text) => markup`<th>${text}</th>`)}</tr>${body}</table>`
  );
}

/** Says so, if only the first `most` of a list are shown. */
export function noteIfCut(list: readonly unknown[], most: number, what: string): Html | false {
  return (
    list.length > most &&
    note(`These are ${most} of the ${list.length} ${what}. The CSV export has them all.`)
  );
}

export const whole = (count: number): string => count.toLocaleString('en-US');
