// How well a fit's parameters are known, from the Jacobian at the result and the residuals' scatter.
import {
  addScaled,
  combination,
  dot,
  norm,
  scaled,
  type Vector,
} from '../../numerics/algebra/vector';
import {
  covarianceRoots,
  gaussNewton,
  modesOf,
  movesAlong,
  type Mode,
} from '../../numerics/fits/covariance';
import { clamp } from '../../problem/variables/domain';
import { entryAt, type Entry } from '../adaptive/archive/archive';
import type { Machine } from '../state';
import { explainFit } from './explain-fit';
import { lengthInSizes, linearizations, type Limits, type Linearization } from './linearization';
import { checkStencil, type Check } from './stencil-check';

/**
 * Why a parameter has no error. `undetermined`: the data fix only a combination of it and others, or
 * nothing. `limited`: a bound or a limit holds it. `unmeasured`: the run has no Jacobian at a minimum.
 */
export type FitReason = 'undetermined' | 'limited' | 'discrete' | 'fixed' | 'unmeasured';

export interface Fit {
  /** Each parameter's standard error. */
  errors: Record<string, number | null>;
  /** For those that have none, why. */
  reasons: Record<string, FitReason>;
  /** Between those that have one. */
  correlations: Record<string, Record<string, number>>;
  /** The residuals' standard deviation; null with no degree of freedom. */
  sigma: number | null;
  /** The number of residuals, less that of the directions that they determine. */
  degreesOfFreedom: number;
  /** At `x`. Empty if the run did not keep them. */
  residuals: number[];
  /** What the missing errors mean and what to do; null if none is missing. */
  message: string | null;
}

/** A mode weaker than ten relative difference steps, held to this range, may be only their error. */
const WEAK = { least: 1e-6, most: 1e-5 };
/** An error of this many times a parameter's size says that the data do not determine it, however strong the mode. */
const BOUNDLESS = 1e3;
/** A parameter takes part in a limit or a mode if it has this share of it. */
const TAKES_PART = 1e-3;
/** A limit holds the result if reaching it would move the residuals by this many σ or fewer. */
const HOLDING = 0.01;

/** For each of the axes, its root of the covariance at unit noise, or why it has none. */
interface Estimate {
  roots: Map<number, Vector | FitReason>;
  rank: number;
  /** The strength of the weakest mode. */
  weakest: number;
}

/** Whether a point far along a weak mode changed the residuals as the mode says, so that it is real. */
function isBorneOut(model: Linearization, { move, change }: Mode, step: number): boolean {
  return model.others().some((other) => {
    const distance = Math.abs(dot(other.move, move));
    if (!(distance > 100 * step)) return false;
    const miss = norm(addScaled(combination(model.columns, other.move), other.change, -1));
    return miss < 0.1 * distance * norm(change);
  });
}

function estimate(model: Linearization, residuals: Vector): Estimate | null {
  const { variables, columns, units, stencil, limits } = model;
  const count = variables.length;
  const scatter = norm(residuals) / Math.sqrt(Math.max(1, residuals.length - count));
  const held = limits.filter(({ margin, normal }) => margin <= HOLDING * scatter * norm(normal));
  const basis = movesAlong(
    count,
    held.map(({ normal }) => normal),
  );
  const unmeasured = movesAlong(count, [
    ...stencil.map(({ move }) => move),
    ...held.map(({ normal }) => normal),
  ]);
  if (unmeasured.length > 0 && stencil.length < count) return null;

  const inSizes = (move: Vector): number => lengthInSizes(model, move);
  const blur = 10 * Math.max(0, ...stencil.map(({ move }) => inSizes(move)));
  const step = Math.max(0, ...stencil.map(({ change }) => norm(change)));
  const modes = modesOf(columns, basis);
  const determined = modes.filter((mode) => {
    const strength = norm(mode.change);
    const error = (scatter * inSizes(mode.move)) / strength;
    const isClear =
      strength > clamp(blur, WEAK.least, WEAK.most) && error < (strength > blur ? BOUNDLESS : 1);
    return isClear || isBorneOut(model, mode, step);
  });
  const rest = gaussNewton(determined, residuals);
  const isMinimum = rest.gain <= scatter * scatter || inSizes(rest.move) < WEAK.least;
  if (!isMinimum) return null;

  const roots = covarianceRoots(count, determined).map((root, axis): Vector | FitReason => {
    const takesPart = (vector: Vector): boolean =>
      Math.abs(vector[axis]) > TAKES_PART * norm(vector);
    const isPinned = !basis.some(takesPart);
    if (isPinned || held.some(({ normal, isEquality }) => !isEquality && takesPart(normal)))
      return 'limited';
    const isLoose = modes.some((mode) => !determined.includes(mode) && takesPart(mode.move));
    return isLoose ? 'undetermined' : scaled(root, units[axis]);
  });
  return {
    roots: new Map(variables.map((i, axis) => [i, roots[axis]])),
    rank: determined.length,
    weakest: Math.min(1, ...modes.map(({ change }) => norm(change))),
  };
}

/** From a stencil that other points confirm, or else a regression, or else a stencil that none refutes. */
function bestEstimate(state: Machine, best: Entry, limits: Limits): Estimate | 'rough' | null {
  const residuals = best.parts as number[];
  const { byStencils, byRegression } = linearizations(state, best, limits);
  let first: { found: Estimate; check: Check } | undefined;
  for (const model of byStencils()) {
    const found = estimate(model, residuals);
    if (!found) continue;
    const check = checkStencil(model, found.weakest);
    if (check === 'confirmed') return found;
    first ??= { found, check };
  }
  const smoothed = byRegression();
  const fallback = first?.check === 'refuted' ? 'rough' : (first?.found ?? null);
  return (smoothed && estimate(smoothed, residuals)) ?? fallback;
}

/** `x` is the result, and `limits` its bounds and constraints as the result reports them. */
export function fitOf(state: Machine, x: Vector, limits: Limits): Fit {
  const { spec, box, options } = state;
  const best = entryAt(state.archive, x);
  const residuals = best?.parts ?? [];
  const estimated = best?.parts ? bestEstimate(state, best, limits) : null;
  const found = estimated === 'rough' ? null : estimated;
  const outcomes = spec.variables.map(({ type }, i): Vector | FitReason => {
    if (box.min[i] === box.max[i]) return 'fixed';
    return type === 'continuous' ? (found?.roots.get(i) ?? 'unmeasured') : 'discrete';
  });
  const rank = found?.rank ?? outcomes.filter((outcome) => outcome === 'unmeasured').length;
  const degreesOfFreedom = Math.max(0, residuals.length - rank);
  const sigma = degreesOfFreedom > 0 ? norm(residuals) / Math.sqrt(degreesOfFreedom) : null;
  const noise = options.absoluteSigma ? 1 : sigma;

  const reasons: [string, FitReason][] = [];
  const errors: [string, number | null][] = [];
  const directions: [string, Vector][] = [];
  outcomes.forEach((outcome, i) => {
    const { name } = spec.variables[i];
    const isKnown = typeof outcome !== 'string' && noise !== null;
    errors.push([name, isKnown ? noise * norm(outcome) : null]);
    if (isKnown) directions.push([name, scaled(outcome, 1 / norm(outcome))]);
    else reasons.push([name, typeof outcome === 'string' ? outcome : 'undetermined']);
  });
  const correlationsOf = (own: Vector): Record<string, number> =>
    Object.fromEntries(
      directions.map(([name, other]) => [
        name,
        other === own ? 1 : clamp(dot(own, other), -1, 1) + 0,
      ]),
    );
  return {
    errors: Object.fromEntries(errors),
    reasons: Object.fromEntries(reasons),
    correlations: Object.fromEntries(directions.map(([name, own]) => [name, correlationsOf(own)])),
    sigma,
    degreesOfFreedom,
    residuals: [...residuals],
    message: explainFit(state, reasons, {
      lacksScatter: noise === null,
      isRough: estimated === 'rough',
    }),
  };
}
