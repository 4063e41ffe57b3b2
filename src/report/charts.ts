// Users' names never enter a chart as labels: the page sets them as escaped text beside it.
import type { ScaleOptions } from '@observablehq/plot' with { 'resolution-mode': 'import' };
import type { Canvas } from './canvas';
import type { Digest, ValuedRow } from './digest';
import { formatNumber } from './format';
import type { PointRow } from './history';

export const COLOURS = {
  best: '#0b5cad',
  tried: '#8fb4d9',
  restart: '#9aa3ad',
  infeasible: '#e08a00',
  failed: '#c62828',
};

function tickFormat(value: number): string {
  const [plain, exponential] = [formatNumber(value, 8), value.toExponential().replace('+', '')];
  return plain.length > 7 && exponential.length < plain.length ? exponential : plain;
}

/** A scale for these values: logarithmic when they are positive and span decades. */
function scaleFor(values: readonly number[]): ScaleOptions {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (low > 0 && high > 50 * low) {
    const [first, last] = [Math.ceil(Math.log10(low)), Math.floor(Math.log10(high))];
    const stride = Math.ceil((last - first + 1) / 5);
    const ticks = Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, i) =>
      Number(`1e${first + i * stride}`),
    );
    return {
      type: 'log',
      domain: [low / 1.3, high * 1.3],
      ticks:
        ticks.length > 1 ? ticks : [low, ...ticks, high].map((tick) => Number(tick.toPrecision(1))),
      tickFormat,
    };
  }
  const pad = (high - low) / 20 || Math.abs(low) / 20 || 1;
  return { domain: [low - pad, high + pad], ticks: 5, tickFormat };
}

function inside(scale: ScaleOptions, value: number): boolean {
  const [low, high] = scale.domain as number[];
  return value >= low && value <= high;
}

/** The part of the values nearest to `centre`, so that a few far points do not flatten the rest. */
function bulkOf(values: readonly number[], centre: number, share = 0.8): number[] {
  const nearest = values.toSorted((a, b) => Math.abs(a - centre) - Math.abs(b - centre));
  return nearest.slice(0, Math.ceil(share * nearest.length));
}

/** A value of the best point so far against objective calls, over the points evaluated. */
export function pathChart(
  { Plot, draw }: Canvas,
  digest: Digest,
  pick: (row: ValuedRow) => number,
  size: { width: number; height: number },
): string {
  const { records, evaluated, restarts, calls } = digest;
  const last = records[records.length - 1];
  const y = scaleFor([...records.map(pick), ...bulkOf(evaluated.map(pick), pick(last))]);
  return draw({
    ...size,
    marginLeft: 72,
    marginBottom: 38,
    x: {
      label: 'Objective calls',
      labelArrow: 'none',
      labelAnchor: 'center',
      domain: [0, calls],
      ticks: Math.min(calls, size.width / 110),
    },
    y: { ...y, label: null, grid: true },
    marks: [
      Plot.ruleX(restarts, {
        stroke: COLOURS.restart,
        strokeDasharray: '3 3',
        strokeOpacity: restarts.length > 30 ? 0.35 : 0.8,
      }),
      Plot.dot(
        evaluated.filter((row) => inside(y, pick(row))),
        { x: 'call', y: pick, r: 1.7, fill: COLOURS.tried },
      ),
      Plot.line([...records, { ...last, call: calls }], {
        x: 'call',
        y: pick,
        curve: 'step-after',
        stroke: COLOURS.best,
        strokeWidth: 2,
      }),
      Plot.dot([last], { x: 'call', y: pick, r: 4.5, fill: COLOURS.best, stroke: 'white' }),
    ],
  });
}

/** The points tried in a problem of two variables: all of them, or those nearest to the best. */
export function mapChart(
  { Plot, draw }: Canvas,
  { tried, records }: Digest,
  isCloseUp: boolean,
): string {
  const best = records.slice(-1);
  const scaleOf = (i: number): ScaleOptions => {
    const values = tried.map(({ x }) => x[i]);
    const centre = best.map(({ x }) => x[i]);
    if (!isCloseUp) return scaleFor([...centre, ...values]);
    // Points of the final polish would zoom in too far, so only those that differ visibly count.
    const apart = values.filter(
      (value) => Math.abs(value - centre[0]) > 0.01 * Math.abs(centre[0]),
    );
    return scaleFor([...centre, ...bulkOf(apart, centre[0], 0.4)]);
  };
  const [x, y] = [scaleOf(0), scaleOf(1)];
  const place = { x: (row: PointRow) => row.x[0], y: (row: PointRow) => row.x[1] };
  const shown = (...statuses: PointRow['status'][]): PointRow[] =>
    tried.filter(
      (row) => statuses.includes(row.status) && inside(x, row.x[0]) && inside(y, row.x[1]),
    );
  return draw({
    width: 470,
    height: 380,
    marginLeft: 72,
    marginRight: 28,
    x: { ...x, label: null, grid: true },
    y: { ...y, label: null, grid: true },
    marks: [
      Plot.dot(shown('infeasible'), {
        ...place,
        r: 2.2,
        stroke: COLOURS.infeasible,
        strokeWidth: 1,
      }),
      Plot.dot(shown('feasible', 'checked'), {
        ...place,
        r: 2.2,
        fill: COLOURS.best,
        fillOpacity: 0.55,
      }),
      Plot.dot(shown('failed'), { ...place, r: 3, symbol: 'times', stroke: COLOURS.failed }),
      Plot.dot(best, { ...place, r: 7, symbol: 'star', fill: 'black', stroke: 'white' }),
    ],
  });
}
