// The first derivatives that the stencil's points give, by forward differences.
import { Span } from '../../../../numerics/algebra/span';
import { halfForm, type Triangle } from '../../../../numerics/algebra/triangle';
import { combination, norm, scaled, type Vector } from '../../../../numerics/algebra/vector';
import { gradientsThrough } from '../../../../numerics/fits/differences';
import { UNLIMITED, type Probe } from '../../local/probe';
import { offsetFromCentre } from '../../local/site';
import { DIFFERENCE } from './constants';
import type { Derivatives, Sqp } from './state';

export const inSteps = ({ differenceSteps }: Sqp, offset: Vector): number[] =>
  offset.map((entry, axis) => entry / differenceSteps[axis]);

const stepsTo = (search: Sqp, x: Vector): number[] => inSteps(search, offsetFromCentre(search, x));

export const isWithinSteps = (search: Sqp, x: Vector, count: number): boolean =>
  norm(stepsTo(search, x)) < count;

export const TELLS = {
  margins: ({ margins, verdict }: Probe): boolean => margins.length > 0 && verdict !== 'outside',
  value: ({ f }: Probe): boolean => f !== null,
};

/** The directions in which the probes tell of this, once the `coming` points are back too. */
export function spanOfProbes(search: Sqp, what: keyof typeof TELLS, coming: Vector[] = []): Span {
  const span = new Span(search.scales.length);
  for (const x of [...search.probes.filter(TELLS[what]).map(({ x }) => x), ...coming])
    span.add(stepsTo(search, x), DIFFERENCE.outOfLine);
  return span;
}

/** `change(probe, k)` is that of function k, from which the share of its Hessian is taken out. */
function gradientsOver(
  search: Sqp,
  probes: readonly Probe[],
  hessians: readonly (Triangle | null | undefined)[],
  change: (probe: Probe, k: number) => number | null,
): number[][] {
  const offsets = probes.map(({ x }) => offsetFromCentre(search, x));
  const moves = offsets.map((offset) => inSteps(search, offset));
  const linearChange = (point: number, k: number): number => {
    const [whole, hessian] = [change(probes[point], k), hessians[k]];
    return whole === null ? 0 : whole - (hessian ? halfForm(hessian, offsets[point]) : 0);
  };
  const sizes = { axes: search.scales.length, functions: hessians.length };
  return gradientsThrough(sizes, moves, DIFFERENCE.outOfLine, linearChange).map((gradient) =>
    scaled(inSteps(search, gradient), 1),
  );
}

export function normalsOf(search: Sqp): number[][] {
  const { centre, watched, limitCurvatures } = search;
  if (watched.length === 0) return [];
  const hessians = watched.map((_, j) => limitCurvatures[j]);
  const over = (probes: readonly Probe[]): number[][] =>
    gradientsOver(search, probes, hessians, ({ margins }, j) =>
      margins[watched[j]] < UNLIMITED ? margins[watched[j]] - centre.margins[watched[j]] : null,
    );
  const probes = search.probes.filter(TELLS.margins);
  // Where one constraint ruled a point out, the others may not have been read.
  const whole = probes.filter(({ margins }) => watched.every((side) => margins[side] < UNLIMITED));
  const normals = over(probes);
  if (whole.length === probes.length) return normals;
  return over(whole).map((normal, j) =>
    probes.every(({ margins }) => margins[watched[j]] < UNLIMITED) ? normals[j] : normal,
  );
}

export function derivativesOf(search: Sqp): Derivatives {
  const { f, residuals } = search.centre;
  const valued = search.probes.filter(TELLS.value);
  const normals = normalsOf(search);
  if (f === null) return { normals, gradient: null, jacobian: null };
  // A known point may have only their sum, and a list may change its length.
  if (residuals === null || valued.some((probe) => probe.residuals?.length !== residuals.length)) {
    const change = (probe: Probe): number => (probe.f as number) - f;
    const [gradient] = gradientsOver(search, valued, [search.hessian], change);
    return { normals, gradient, jacobian: null };
  }
  const change = (probe: Probe, k: number): number =>
    (probe.residuals as number[])[k] - residuals[k];
  const jacobian = gradientsOver(search, valued, Array<null>(residuals.length).fill(null), change);
  return { normals, gradient: scaled(combination(jacobian, residuals), 2), jacobian };
}
