import { shortestToward } from '../../numerics/projection';
import type { HalfSpace } from '../../numerics/quadratic-program';
import { lengthOf, slopeOf } from '../../numerics/shape';
import type { Limit } from '../../numerics/trust-step';
import { dot, norm, sameVector, type Vector } from '../../numerics/vector';
import type { Next, Phase } from '../phase';
import { propose, type Trial } from '../trial';
import { fillGaps, spanOf } from './gaps';
import { probeOf } from './margins';
import { recall, remember } from './memory';
import { fitLimits, surroundingsOf, trimProbes } from './limit-models';
import { ballOf, boundsAround, offsetOf, pointAt } from './offsets';
import { endPass } from './progress';
import { planRepair } from './repair';
import { keepProbe, withoutTwins } from './round';
import { solveOnAllowedValues, type Bounds } from './rounding';
import type { AdaptiveSearch, AdaptiveState, Probe } from './search';

/** Steps without real progress after which this starting point is given up. */
const PATIENCE = 8;
const MOST_STEPS = 60;

function check(state: AdaptiveState, offsets: readonly Vector[]): Trial[] {
  state.search.trialCount += offsets.length;
  return withoutTwins(
    offsets.map((offset) => recall(state, propose(state, pointAt(state, offset), 'constraints'))),
  );
}

/** A step toward the limits as their models have them, held to about the radius. */
function stepToward(state: AdaptiveState, limits: readonly Limit[]): number[] | null {
  const { shape, radius, centre } = state.search;
  const slopes = limits.map(({ gradient }) => slopeOf(shape, gradient));
  const distance = limits.reduce(
    (most, { value }, j) => Math.max(most, -value / slopes[j] || 0),
    0,
  );
  const halfSpaces = limits.map(({ gradient, value, room }, j): HalfSpace => ({
    normal: gradient,
    least:
      (value < 0
        ? Math.min(room, -0.1 * value + 0.01 * distance * slopes[j])
        : Math.min(value, room, 0.05 * distance * slopes[j])) - value,
  }));
  const solve = (bounds: Bounds): number[] | null => {
    let offset: number[] | null = null;
    for (let slack = 1e-4; slack < 1e4; slack *= slack < 0.01 ? 10 : 2) {
      offset = shortestToward(shape, { halfSpaces, ...bounds }, slack);
      const free = offset?.map((value, axis) =>
        bounds.lower[axis] === bounds.upper[axis] ? 0 : value,
      );
      if (!free || lengthOf(shape, free) <= radius) break;
    }
    return offset;
  };
  const cost = (offset: Vector): number =>
    norm(
      halfSpaces.map(
        ({ normal, least }, j) => Math.max(0, least - dot(normal, offset)) / slopes[j],
      ),
    ) +
    1e-3 * lengthOf(shape, offset);
  return solveOnAllowedValues(state, centre.x, boundsAround(state, centre.x, radius), solve, cost);
}

/** Constraint probes in every direction that the nearby ones leave out. */
function probeGaps(state: AdaptiveState): Trial[] {
  const span = spanOf(state, trimProbes(state).balls);
  state.search.repairs = [];
  return check(
    state,
    fillGaps(state, span, surroundingsOf(state, [], state.search.radius), Infinity),
  );
}

function takeStep(state: AdaptiveState): Next {
  const { search } = state;
  if (search.attempts >= PATIENCE || search.seekSteps++ >= MOST_STEPS)
    return endPass(state, 'stranded');
  const limits = fitLimits(state);
  if (search.seekSteps === 1) search.radius = Math.max(search.radius, 0.5);
  const offset = limits.some(({ value }) => value < 0) ? stepToward(state, limits) : null;
  if (offset === null) return endPass(state, 'stranded');
  search.repairs = [
    planRepair(
      limits,
      offset.map(() => 0),
    ),
  ];
  return check(state, [offset]);
}

/** The distance from feasibility, with each margin scaled by its slope at the centre. */
function shortfall({ search }: AdaptiveState, { margins }: Probe, normals: number[][]): number {
  const isNewlyBroken = margins.some(
    (margin, side) =>
      margin < 0 && search.centre.margins[side] >= 0 && !search.watched.includes(side),
  );
  if (isNewlyBroken) return Infinity;
  return norm(
    search.watched.map(
      (side, j) => Math.min(0, margins[side]) / slopeOf(search.shape, normals[j]) || 0,
    ),
  );
}

function judgeStep(state: AdaptiveState, trial: Trial, normals: number[][]): Next {
  const { search } = state;
  const probe = probeOf(state, trial);
  if (sameVector(trial.x, search.centre.x)) return endPass(state, 'stranded');
  const length = search.radius * norm(ballOf(state, offsetOf(state, trial.x)));
  const before = shortfall(state, search.centre, normals);
  const after = probe === null ? Infinity : shortfall(state, probe, normals);
  const share = (before - after) / Math.min(before, length);
  if (probe !== null && after < before) search.centre = probe;
  search.attempts = after < 0.8 * before ? Math.max(0, search.attempts - 1) : search.attempts + 1;
  if (share > 0.25) {
    search.radius = Math.min(1, Math.max(search.radius / 2, 2.5 * length));
    return takeStep(state);
  }
  search.radius = Math.max(
    search.radius / 10,
    Math.min(search.radius, length) * (after < before ? 1 : 0.5),
  );
  return 'seek';
}

function settle(state: AdaptiveState, trials: Trial[]): Next {
  for (const trial of trials) {
    remember(state, trial);
    keepProbe(state, trial);
  }
  const feasible = trials.find(({ verdict }) => verdict === 'feasible');
  if (feasible) {
    const { search } = state;
    search.centre = { ...(probeOf(state, feasible) as Probe), f: null };
    search.radius = search.firstRadius;
    search.attempts = 0;
    search.seekSteps++;
    return 'start';
  }
  const [repair] = state.search.repairs;
  return repair ? judgeStep(state, trials[0], repair.normals) : takeStep(state);
}

/** IJK 3: walk from an infeasible point to a feasible one, with constraint calls alone. */
export const seek: Phase<AdaptiveSearch> = {
  ijk: 3,
  enter(state) {
    const probes = probeGaps(state);
    return probes.length > 0 ? probes : takeStep(state);
  },
  settle,
};
