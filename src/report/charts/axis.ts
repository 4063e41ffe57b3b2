import type { ScaleOptions } from '@observablehq/plot' with { 'resolution-mode': 'import' };
import { shorten } from '../../problem/errors';
import type { Column } from '../columns';
import { formatNumber } from '../../text/format';
import type { Row } from '../../study';
import { scatter, thinned } from '../analysis/sampling';

export interface Axis {
  /** Where a row stands, if it has a value. */
  of(row: Row): number | undefined;
  scale: ScaleOptions & { domain: [number, number]; ticks: number[]; tickFormat: Format };
}

type Format = (value: number) => string;

const LARGEST = 1e300;

function tickText(value: number, digits = 12): string {
  const rounded = Number(value.toPrecision(digits));
  const [plain, short] = [formatNumber(rounded, digits), rounded.toExponential().replace('+', '')];
  return plain.length > 6 && short.length < plain.length ? short : plain;
}

function evenTicks(low: number, high: number, most: number, isWhole: boolean): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const round = [1, 2, 5, 10].find((times) => (high - low) / (times * decade) <= most) ?? 10;
  const step = Math.max(round * decade, isWhole ? 1 : 0);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

function logTicks(low: number, high: number, most: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.floor(Math.log10(high))];
  const decades = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const within = (times: number[]): number[] =>
    decades
      .flatMap((decade) => times.map((each) => Number(`${each}e${decade}`)))
      .filter((tick) => tick >= low && tick <= high);
  const whole = within([1]);
  const stride = Math.ceil(whole.length / most);
  if (whole.length > 2) return whole.filter((_, i) => i % stride === 0);
  return [within([1, 2, 5]), within([1, 3])].find((ticks) => ticks.length <= most + 1) ?? whole;
}

function categoryAxis(column: Column, labels: readonly string[], most: number): Axis {
  const ticks = thinned([...labels.keys()], 3 * most);
  return {
    // Points of one category are shaken apart, or they would hide each other.
    of(row) {
      const index = column.of(row);
      const shake = 0.4 * (scatter(row.point + labels.length * 1e6) - 0.5);
      return index === undefined ? undefined : index + shake;
    },
    scale: {
      domain: [-0.5, labels.length - 0.5],
      ticks,
      tickFormat: (index: number) => shorten(labels[index], 12),
    },
  };
}

/**
 * An axis that covers these values with at most about `most` ticks. It is logarithmic where the
 * column says so, or leaves it open and the values span decades and would crowd at the low end.
 */
export function axisOf(column: Column, values: readonly number[], most = 7): Axis {
  if (column.labels) return categoryAxis(column, column.labels.map(String), most);
  const bounded = (value: number): number => Math.max(-LARGEST, Math.min(LARGEST, value));
  const [low, high] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 1];
  const median = values.toSorted((a, b) => a - b)[values.length >> 1];
  const { of, isLog = high > 50 * low && high > 6 * median, isWhole = false } = column;
  const tickFormat: Format = (value) => tickText(value);
  if (isLog && low > 1 / LARGEST && high > 4 * low) {
    const pad = Math.min((bounded(high) / low) ** 0.04, 10);
    const domain: [number, number] = [low / pad, bounded(high) * pad];
    return { of, scale: { type: 'log', domain, ticks: logTicks(...domain, most), tickFormat } };
  }
  // A range of a few rounding errors is drawn as the constant that it is.
  const size = bounded(Math.max(Math.abs(low), Math.abs(high)));
  const span = bounded(high) - bounded(low);
  const pad = span > 1e-6 * size + 1 / LARGEST ? span / 20 : size > 1e-290 ? size / 20 : 1;
  const domain: [number, number] = [bounded(low) - pad, bounded(high) + pad];
  return { of, scale: { domain, ticks: evenTicks(...domain, most, isWhole), tickFormat } };
}

/** From 0 at the axis's start to 1 at its end, and beyond for a value that is off the scale. */
export function shareAlong({ scale: { domain, type } }: Axis, value: number): number {
  const warp = (at: number): number => (type === 'log' ? Math.log(Math.max(at, 0)) : at);
  return (warp(value) - warp(domain[0])) / (warp(domain[1]) - warp(domain[0]));
}

export function valuesOf(column: Column, rows: readonly Row[]): number[] {
  return rows.flatMap((row) => column.of(row) ?? []);
}

/** The values without the few that lie so far from `centre` that they would flatten the rest. */
export function bulkOf(values: readonly number[], centre: number, share = 0.75): number[] {
  const distances = values.map((value) => Math.abs(value - centre)).sort((a, b) => a - b);
  // The last steps of a search are near copies of its best, and say nothing of the scale.
  const apart = distances.filter((distance) => distance > 1e-3 * Math.abs(centre));
  const reach = 4 * (apart[Math.floor(share * apart.length)] ?? Infinity);
  return values.filter((value) => Math.abs(value - centre) <= reach);
}

/** An axis for the bulk of the values round the first of `always`. A log scale has room for more. */
export function bulkAxisOf(column: Column, values: readonly number[], always: number[]): Axis {
  const axis = axisOf(column, [...always, ...bulkOf(values, always[0])]);
  if (axis.scale.type !== 'log') return axis;
  const near = values.filter((value) => Math.abs(shareAlong(axis, value) - 0.5) < 1);
  return axisOf(column, [...always, ...near]);
}
