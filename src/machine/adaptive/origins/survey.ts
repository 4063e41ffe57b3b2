// A survey samples the whole box. Its points show where the function tends, and its other basins.
import { hashNumbers } from '../../../numerics/hash';
import { permutation, uniforms } from '../../../numerics/random';
import { bottomOfTrend } from '../../../numerics/fits/trend';
import { floorIndex } from '../../../problem/variables/domain';
import type { Box } from '../../../problem/types';
import type { Machine } from '../../state';
import { valueOf } from '../../trial';
import { entriesOf, KNOWN } from '../archive/archive';
import { unwarp, warp } from '../local/frame';
import type { Vertex } from '../local/probe';
import {
  distanceBetween,
  freeVariables,
  orderedVariables,
  searchBox,
  valueAtShare,
  widthsOf,
} from './ranges';

/** About twice as many points as the trend has coefficients. */
function surveySize(state: Machine): number {
  return Math.min(400, 4 * freeVariables(state).length + 6);
}

/** A range this many times the near one stands for "no bound". */
const VAST = 300;

/** Surveys take turns over the whole box and near the best point, the whole first if it was meant. */
export function surveyBox(state: Machine, turn: number): Box {
  const [whole, near] = [searchBox(state), searchBox(state, true)];
  const [ranges, units] = [widthsOf(state, state.box), widthsOf(state, near)];
  const isMeant = ranges.every((range, i) => range <= VAST * units[i]);
  return (turn % 2 === 0) === isMeant ? whole : near;
}

/** A Latin hypercube: each variable's range is covered evenly. */
export function surveyPoints(state: Machine, box: Box, least = surveySize(state)): number[][] {
  const count = Math.max(least, state.options.batch >> 1);
  const columns = box.min.map((_, i) => {
    const within = uniforms(state, count);
    return permutation(state, count).map((slot, row) =>
      valueAtShare(state, box, i, (slot + within[row]) / count),
    );
  });
  return columns[0].map((_, row) => columns.map((column) => column[row]));
}

/** The latest feasible points that no search chose: those of surveys, and those known beforehand. */
export function surveyed(state: Machine): Vertex[] {
  const found: Vertex[] = [];
  for (const entry of entriesOf(state.archive)) {
    const f = valueOf(entry);
    if (f !== null && (entry.source === 'survey' || entry.source === KNOWN))
      found.push({ x: entry.x, f });
  }
  return found.slice(-Math.min(600, 8 * surveySize(state)));
}

/** The lowest point of the bowl that fits the surveyed points. Other variables are as in `base`. */
export function bottomOfSurvey(state: Machine, base: readonly number[]): number[] | null {
  const { variables } = state.spec;
  const survey = surveyed(state);
  const axes = orderedVariables(state);
  if (survey.length <= 2 * axes.length + 2 || axes.length === 0) return null;
  const box = searchBox(state);
  const widths = widthsOf(state, box);
  const lows = box.min.map((min, i) => warp(variables[i], min));
  const points = survey.map(({ x }) =>
    axes.map((i) => (2 * (warp(variables[i], x[i]) - lows[i])) / widths[i] - 1),
  );
  const sorted = survey.map(({ f }) => f).sort((a, b) => a - b);
  const rise = (share: number): number =>
    sorted[Math.floor(share * (sorted.length - 1))] - sorted[0];
  // Values that span many orders of magnitude would leave the fit to the few largest.
  const isSkewed = rise(0.95) > 30 * rise(0.3);
  const bottom = bottomOfTrend(
    points,
    survey.map(({ f }) => (isSkewed ? floorIndex(sorted, f) : f - sorted[0])),
  );
  if (bottom === null) return null;
  const x = base.slice();
  axes.forEach(
    (i, axis) => (x[i] = unwarp(variables[i], lows[i] + ((bottom[axis] + 1) / 2) * widths[i])),
  );
  return x;
}

/** The best surveyed point that has no better point near it, and is not among the `used`. */
export function loneSurveyed(state: Machine, used: readonly number[]): Vertex | undefined {
  const apart = 0.15 * Math.sqrt(freeVariables(state).length);
  const units = widthsOf(state, searchBox(state));
  const ranked = surveyed(state).sort((a, b) => a.f - b.f);
  const standsAlone = (point: Vertex, rank: number): boolean =>
    [...ranked.slice(0, rank), ...(state.best ? [state.best] : [])].every(
      ({ x }) => distanceBetween(state, x, point.x, units) > apart,
    );
  return ranked
    .slice(0, Math.min(30, Math.ceil(ranked.length / 3)))
    .find((point, rank) => !used.includes(hashNumbers(point.x)) && standsAlone(point, rank));
}
