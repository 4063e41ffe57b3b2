// Interpolants of every objective and every margin, through the archive's points near the front.
import { interpolate, type Interpolant } from '../../../numerics/fits/interpolant';
import { uniform } from '../../../numerics/random';
import { median, squareBetween, type Vector } from '../../../numerics/algebra/vector';
import { clamp } from '../../../problem/variables/domain';
import type { Box } from '../../../problem/types';
import type { Machine } from '../../state';
import type { Outcome } from '../../trial';
import { entriesOf } from '../archive/archive';
import { partsOf } from '../archive/front';
import { warp } from '../local/frame';
import { probeOf, sidesOf, UNLIMITED } from '../local/probe';
import { freeVariables, orderedVariables, searchBox } from './ranges';
import type { Chart } from './trade-offs';

const MOST_POINTS = 100;
/** Points nearer to each other than this count as one. */
export const CLOSEST = 0.01;
/** Values beyond this many times the median are drawn in, or they would bend an interpolant everywhere. */
const WILD = 5;

export interface Sketch {
  box: Box;
  /** A design in the interpolants' coordinates. */
  place(x: Vector): number[];
  /** As the chart has them. */
  objectives: Interpolant;
  margins: Interpolant | null;
  failed: number[][];
}

const tamed = (value: number): number => (value > 2 ? 4 - 4 / value : value);

function objectiveColumns({ ideal, ranges }: Chart, entries: readonly Outcome[]): number[][] {
  return ideal.map((least, k) => {
    const column = entries.map((entry) =>
      clamp((partsOf(entry)[k] - least) / ranges[k], -1e6, 1e100),
    );
    const usual = Math.max(1, WILD * median(column));
    return column.map((value) => usual * tamed(value / usual));
  });
}

function marginColumns(state: Machine, sides: Vector, entries: readonly Outcome[]): number[][] {
  const probes = entries.map((entry) => probeOf(state, entry, null));
  return sides.map((side) => {
    const read = probes.map(({ margins }) => margins[side]).filter((margin) => margin < UNLIMITED);
    // Where another constraint ruled the point out, this one may not have been read.
    const column = probes.map(({ margins }) =>
      margins[side] < UNLIMITED ? margins[side] : (median(read) ?? 1),
    );
    const usual = WILD * median(column.map(Math.abs)) || 1;
    return column.map((margin) => Math.sign(margin) * tamed(Math.abs(margin) / usual));
  });
}

export function sketchOf(state: Machine, chart: Chart): Sketch {
  const { variables } = state.spec;
  const box = searchBox(state, true);
  const ordered = orderedVariables(state);
  const categories = freeVariables(state).filter((i) => !ordered.includes(i));
  const [lows, highs] = [box.min, box.max].map((side) =>
    side.map((value, i) => warp(variables[i], value)),
  );
  const place = (x: Vector): number[] => [
    ...ordered.map((i) =>
      clamp((2 * (warp(variables[i], x[i]) - lows[i])) / (highs[i] - lows[i]) - 1, -10, 10),
    ),
    ...categories.map((i) => x[i]),
  ];
  const focus = place(chart.members[Math.floor(uniform(state) * chart.members.length)].x);
  const nearest = [...entriesOf(state.archive), ...chart.members]
    .map((entry) => {
      const point = place(entry.x);
      return { entry, point, square: squareBetween(point, focus) };
    })
    .sort((a, b) => a.square - b.square);
  const fit = (
    tells: (entry: Outcome) => boolean,
    columnsOf: (entries: Outcome[]) => number[][],
  ): Interpolant => {
    const chosen: typeof nearest = [];
    for (const each of nearest) {
      if (chosen.length >= MOST_POINTS) break;
      const isApart = ({ point }: typeof each): boolean =>
        squareBetween(point, each.point) > CLOSEST * CLOSEST;
      if (tells(each.entry) && chosen.every(isApart)) chosen.push(each);
    }
    const sample = { ordered: ordered.length, points: chosen.map(({ point }) => point) };
    return interpolate(sample, columnsOf(chosen.map(({ entry }) => entry)));
  };
  const sides = sidesOf(state, probeOf(state, chart.members[0], null), []);
  return {
    box,
    place,
    objectives: fit(
      ({ parts }) => parts !== null,
      (entries) => objectiveColumns(chart, entries),
    ),
    margins:
      sides.length === 0
        ? null
        : fit(
            ({ measures }) => measures.length > 0,
            (entries) => marginColumns(state, sides, entries),
          ),
    failed: nearest
      .filter(({ entry }) => entry.verdict === 'failed')
      .slice(0, MOST_POINTS)
      .map(({ point }) => point),
  };
}
