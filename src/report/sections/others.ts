// Other designs than the best that a reader may act on: its rivals, and the trials that are open.
import { describeSettings, type Row } from '../../study';
import { counted, formatEstimate } from '../../text/format';
import { describe, withUnit } from '../columns';
import { markup, type Html, type Part } from '../page/html';
import { note } from '../page/parts';
import type { View } from '../page/view';

const MOST_OPEN = 30;

const list = (items: readonly Part[]): Html =>
  markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;

export function rivals({ insight, columns }: View): Part {
  if (!insight?.rivals.length) return false;
  const [goal] = columns.objectives;
  const describeAt = (x: number[]): string => describe(columns.variables, { x } as Row, 12);
  const items = insight.rivals.map(
    ({ x, estimate, readings }) =>
      markup`<b>${withUnit(goal, formatEstimate(estimate))}</b> at ${describeAt(x)} <span class="quiet">(${counted(readings, 'reading')})</span>`,
  );
  return markup`<h3>Runners-up</h3>${note(`The readings cannot tell the ${goal.name} of these from the best design's.`)}${list(items)}`;
}

export function openTrials({ open = [], spec }: View): Part {
  if (open.length === 0) return false;
  const items = open
    .slice(0, MOST_OPEN)
    .map(({ id, x }) => markup`<b>Trial ${id}</b>: ${describeSettings(spec, x)}`);
  return markup`<h2>Open trials</h2>${list(items)}${open.length > MOST_OPEN && note(`And ${open.length - MOST_OPEN} more.`)}`;
}
