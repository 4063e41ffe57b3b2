import type { LimitedValue, Result } from '../machine/result';
import type { CheckedSpec } from '../problem/spec';
import { openCanvas, type Canvas } from './canvas';
import { mapChart, pathChart } from './charts';
import type { Digest } from './digest';
import { counted, formatActivity, formatLimits, formatNumber } from './format';
import { Html, markup } from './html';
import { STYLE } from './style';

export interface ReportContent {
  title: string;
  spec: CheckedSpec;
  result: Result;
  digest: Digest;
}

const MOST_PATHS = 40;
/** Dots in all the variables' charts together. */
const MOST_DOTS = 5000;

function key(colour: string, symbol: string, meaning: string): Html {
  return markup`<span class="key"><b class="${colour}">${symbol}</b> ${meaning}</span>`;
}

function headline({ result, digest }: ReportContent): Html {
  const { f, counters, sense } = result;
  const whole = (count: number): string => count.toLocaleString('en-US');
  const figures = [
    [
      sense === 'maximize' ? 'Highest objective' : 'Lowest objective',
      f === null ? 'none' : formatNumber(f),
    ],
    ['Found at call', f === null ? '–' : whole(digest.records.at(-1)?.call ?? 0)],
    ['Objective calls', whole(counters.objective)],
    ['Constraint calls', whole(counters.constraints)],
    ['Failures', whole(counters.failures)],
  ];
  const message =
    result.status === 'running'
      ? 'The run is not finished. This is the best so far.'
      : result.message.split(/ \d+ evaluations? failed/)[0];
  return markup`<dl>${figures.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl><p>${message}</p>`;
}

/** The distance to the nearer limit, and its share of that limit. */
function marginOf({ value, min, max }: LimitedValue, withShare: boolean): string {
  const sides = [min, max].filter((limit) => limit !== null);
  if (sides.length === 0) return '';
  const nearer = sides.reduce((a, b) => (Math.abs(value - b) < Math.abs(value - a) ? b : a));
  const margin = Math.abs(value - nearer);
  const share = (100 * margin) / Math.abs(nearer);
  return `${formatNumber(margin, 3)}${withShare && share >= 0.05 && share < 1000 ? ` (${share.toFixed(1)}% of it)` : ''}`;
}

function limitsTable(heading: string, rows: readonly LimitedValue[]): Html | false {
  const body = rows.map(
    (row) =>
      markup`<tr><td>${row.name}</td><td><b>${formatNumber(row.value)}</b></td><td>${formatLimits(row)}</td><td>${marginOf(row, heading === 'Constraint')}</td><td class="active">${formatActivity(row)}</td></tr>`,
  );
  return (
    rows.length > 0 &&
    markup`<table class="limits"><tr><th>${heading}</th><th>Value</th><th>Limits</th><th>Margin to the nearer limit</th><th></th></tr>${body}</table>`
  );
}

function progress(canvas: Canvas, { spec, result, digest }: ReportContent): Html {
  const shown = spec.variables.slice(0, MOST_PATHS);
  const stride = Math.ceil((shown.length * digest.evaluated.length) / MOST_DOTS);
  const thinned = {
    ...digest,
    evaluated: digest.evaluated.filter((_, index) => index % stride === 0),
  };
  const size = shown.length <= 4 ? { width: 470, height: 210 } : { width: 310, height: 170 };
  const paths = shown.map(
    ({ name }, i) =>
      markup`<figure><figcaption>${name}</figcaption>${new Html(pathChart(canvas, thinned, ({ x }) => x[i], size))}</figure>`,
  );
  return markup`<h2>Best design</h2>${limitsTable('Variable', result.bounds)}${limitsTable('Constraint', result.constraints)}
<h2>Objective</h2>
<p class="quiet">${key('best', '━', 'best so far')}${key('tried', '●', 'evaluated')}${key('restart', '┆', 'restart')} Far-off points are not drawn.</p>
${new Html(pathChart(canvas, digest, ({ f }) => f, { width: 960, height: 290 }))}
<h2>Each variable's path</h2><div class="grid">${paths}</div>
${spec.variables.length > MOST_PATHS && markup`<p class="quiet">These are the first ${MOST_PATHS} variables. The CSV export has them all.</p>`}`;
}

function pointsTried(canvas: Canvas, { spec, digest }: ReportContent): Html | false {
  if (spec.variables.length !== 2 || digest.tried.length === 0) return false;
  const [across, up] = spec.variables.map(({ name }) => name);
  const view = (caption: string, isCloseUp: boolean): Html =>
    markup`<figure><figcaption>${caption}</figcaption>${new Html(mapChart(canvas, digest, isCloseUp))}</figure>`;
  return markup`<h2>Points tried: ${up} (up) against ${across} (across)</h2>
<p class="quiet">${key('best', '●', 'feasible')}${key('infeasible', '○', 'infeasible')}${key('failed', '×', 'failed')}${key('', '★', 'best')}</p>
<div class="grid">${view('Everywhere', false)}${digest.records.length > 0 && view('Near the best point', true)}</div>`;
}

function failures({ spec, digest }: ReportContent): Html {
  if (digest.failures.length === 0) return markup`<h2>Failures</h2><p>No evaluation failed.</p>`;
  const rows = digest.failures.map(({ count, message, first }) => {
    const place = first.x
      .slice(0, 6)
      .map((value, i) => `${spec.variables[i].name} = ${formatNumber(value, 5)}`);
    return markup`<tr><td>${count}</td><td>${place.join(', ')}${first.x.length > 6 && ', …'}</td><td><pre>${message}</pre></td></tr>`;
  });
  return markup`<h2>Failures</h2><table><tr><th width="8%">Count</th><th width="30%">First at</th><th>Message</th></tr>${rows}</table>
${digest.otherFailures > 0 && markup`<p class="quiet">And ${counted(digest.otherFailures, 'failure')} with other messages. The CSV export has them all.</p>`}`;
}

/** The report: one page with no script, and nothing to fetch. */
export async function reportPage(content: ReportContent): Promise<string> {
  const canvas = await openCanvas();
  const { title, result, digest } = content;
  const restarts = counted(result.restarts.at(-1)?.restart ?? 0, 'restart');
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}: evop report</title><style>${new Html(STYLE)}</style></head><body>
<h1>${title}</h1>
<p class="quiet">Optimized by evop: ${result.strategy} strategy, seed ${result.seed}, ${restarts}.${digest.isSampled && ' The dots are a sample of the points.'}</p>
${headline(content)}${digest.records.length > 0 && progress(canvas, content)}${pointsTried(canvas, content)}${failures(content)}
</body></html>
`.text;
}
