import { shorten } from '../../problem/errors';
import type { Canvas } from '../canvas';
import { headingOf, type Column } from '../columns';
import type { Row } from '../../study';
import { axisOf, shareAlong, valuesOf, type Axis } from './axis';
import { naming } from './scatter';

export interface Strand {
  row: Row;
  colour: string;
  width: number;
}

/** Parallel coordinates. The axes lie one below another, so any number of them fits a phone. */
export function parallelChart(
  { Plot, draw }: Canvas,
  columns: readonly Column[],
  strands: readonly Strand[],
  width: number,
): string {
  const rows = strands.map(({ row }) => row);
  const axes = columns.map((column) => axisOf(column, valuesOf(column, rows), 6));
  const placeOn = (axis: Axis, value: number | undefined): number | undefined =>
    value === undefined ? undefined : shareAlong(axis, value);
  const corners = strands.flatMap((strand, z) =>
    axes
      .map((axis, y) => ({ ...strand, z, y, x: placeOn(axis, axis.of(strand.row)) }))
      .filter(({ x }) => Number.isFinite(x)),
  );
  const ticks = axes.flatMap((axis, y) => {
    const { ticks: values, tickFormat } = axis.scale;
    const room = Math.floor(width / 8 / values.length);
    const textOf = (value: number): string =>
      columns[y].labels ? shorten(tickFormat(value), room) : tickFormat(value);
    return values.map((value) => ({ y, x: shareAlong(axis, value), text: textOf(value) }));
  });
  const halo = { fill: 'currentColor', stroke: 'white', strokeWidth: 3 };
  return draw({
    width,
    height: 62 * columns.length - 14,
    margin: 24,
    x: { domain: [0, 1], axis: null },
    y: { type: 'linear', domain: [columns.length - 1, 0], axis: null },
    color: { type: 'identity' },
    marks: [
      Plot.line(corners, {
        x: 'x',
        y: 'y',
        z: 'z',
        stroke: 'colour',
        strokeWidth: 'width',
        strokeOpacity: 0.7,
        render: naming((_, child) => rows[child].point),
      }),
      Plot.ruleY([...columns.keys()], { strokeOpacity: 0.6 }),
      Plot.text(ticks, { ...halo, x: 'x', y: 'y', text: 'text', dy: 10, fontSize: 11 }),
      Plot.text(columns, {
        ...halo,
        y: (_, y) => y,
        text: (column: Column) => shorten(headingOf(column), 48),
        frameAnchor: 'left',
        dy: -10,
        fontWeight: 600,
      }),
    ],
  });
}
