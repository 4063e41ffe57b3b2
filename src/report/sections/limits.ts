import { bulkAxisOf, valuesOf } from '../charts/axis';
import { COLOURS, scatterChart } from '../charts/scatter';
import { describe, headingOf } from '../columns';
import { counted } from '../../text/format';
import { markup, type Part } from '../page/html';
import { chartGrid, figure, key, note, noteIfCut, whole } from '../page/parts';
import type { View } from '../page/view';
import { nearestMiss } from './design';
import { pointAxis } from './progress';

const MOST_CHARTS = 12;

/** Each constraint's values beside its limits, the most often broken first. */
export function limits(view: View): Part {
  const { columns, digest, canvas, lookOf, star, rows, isFeasible } = view;
  if (star === null || columns.limits.length === 0) return false;
  const ranked = columns.limits
    .map((column, j) => ({ column, broken: digest.broken[j] }))
    .sort((a, b) => b.broken - a.broken);
  const charts = chartGrid(view, ranked.slice(0, MOST_CHARTS), ({ column, broken }, frame) => {
    const { value = 0, min = null, max = null } = column.measured(star) ?? {};
    const ends = [min, max].filter((end) => end !== null);
    const y = bulkAxisOf(column, valuesOf(column, rows), [value, ...ends]);
    const under = [canvas.Plot.ruleY(ends, { stroke: COLOURS.failed, strokeDasharray: '5 3' })];
    const chart = scatterChart(canvas, { ...frame, x: pointAxis(view, frame), y, lookOf, under });
    const often = broken > 0 ? `broken at ${counted(broken, 'point')}` : 'never broken';
    return figure(markup`${headingOf(column)} <span class="quiet">${often}</span>`, chart, 'Trial');
  });
  const tally = `${whole(digest.counts.infeasible)} of ${counted(digest.counts.points, 'point')} broke a limit. `;
  return markup`<h2>Constraints</h2>${note([tally, key('failed', '┄', 'the limit at ★')])}${charts}
${noteIfCut(ranked, MOST_CHARTS, 'constraints')}${isFeasible && nearestMiss(view)}`;
}

export function failures({ columns, digest }: View): Part {
  if (digest.failures.length === 0) return false;
  const groups = digest.failures.map(
    ({ count, message, first }) =>
      markup`<p><b>${counted(count, 'point')}</b>, first in trial ${first.id}: ${describe(columns.variables, first, 6)}</p><pre>${message}</pre>`,
  );
  return markup`<h2>Failures</h2>${groups}
${digest.otherFailures > 0 && note(`And ${counted(digest.otherFailures, 'failure')} with other messages. The CSV export has them all.`)}`;
}
