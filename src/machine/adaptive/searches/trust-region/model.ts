import { valueAt, type Curved } from '../../../../numerics/fits/quadratic-fit';
import { lengthOf } from '../../../../numerics/algebra/shape';
import { trustStep, type Limit, type TrustStep } from '../../../../numerics/steps/trust-step';
import { addScaled, type Vector } from '../../../../numerics/algebra/vector';
import { clamp } from '../../../../problem/variables/domain';
import { valueOf } from '../../../trial';
import { isWalledOff } from '../../local/walls';
import { fitLimits } from '../../local/limit-models';
import { aimAt } from '../../local/mending';
import { negligibleIn } from '../../local/progress';
import { solveOnAllowedValues } from '../../local/rounding';
import { offsetFromCentre, surroundingsOf } from '../../local/site';
import type { Finding, World } from '../search';
import { companionsOf, roundWidth } from './companions';
import { fitObjective } from './objective-model';
import { leanToward } from './reshape';
import type { Descent, Next, Note, Stage } from './state';

/** The radii of a round's steps, as multiples of the radius, in the order they are added. */
const RADII = [1, 2.5, 0.4, 6, 0.15, 1.6, 15, 0.65];
/** A step under this share of the resolution says little about the model at that scale. */
const SHORT = 0.15;
/** Shares of the expected gain that make a step good, or at least no failure. */
const GOOD = 0.7;
const FAIR = 0.1;
/** So many barred steps in a row are put down to the walls, and leave the radius as it is. */
const MOST_REBUFFS = 4;

interface Models {
  objective: Curved;
  limits: readonly Limit[];
}

interface Step {
  offset: number[];
  /** The step before rounding. */
  relaxed: TrustStep;
}

function stepWithin(world: World, search: Descent, models: Models, radius: number): Step | null {
  const { objective } = models;
  const around = surroundingsOf(world, search, models.limits, radius);
  const { limits, shape } = around;
  const steps: TrustStep[] = [];
  const offset = solveOnAllowedValues(world, search.frame, {
    from: search.centre.x,
    bounds: around,
    solve({ lower, upper }) {
      const step = trustStep(objective, { limits, shape, lower, upper }, radius, search.damping);
      if (step) steps.push(step);
      return step && step.point;
    },
    cost: (point) => valueAt(objective, point),
  });
  if (offset !== null && valueAt(objective, offset) < 0) return { offset, relaxed: steps[0] };
  // Rounding spoilt the step, so only the continuous variables move.
  const step =
    steps.length > 1
      ? trustStep(objective, surroundingsOf(world, search, models.limits, 0), radius)
      : steps[0];
  return step ? { offset: step.point, relaxed: steps[0] } : null;
}

/** The steps that promise a gain and are unlike each other, and of those the ones not yet out. */
function stepsFor(world: World, search: Descent, models: Models): { all: Step[]; fresh: Step[] } {
  const { radius, shape } = search;
  const count = Math.min(RADII.length, Math.ceil(world.batch / 2));
  const worthwhile = (-0.01 * negligibleIn(world, search)) / search.valueUnit;
  const pending = world.pending.map((x) => offsetFromCentre(search, x));
  const [all, fresh]: Step[][] = [[], []];
  for (const multiple of RADII.slice(0, count)) {
    const step = stepWithin(world, search, models, multiple * radius);
    if (step === null || !(valueAt(models.objective, step.offset) < worthwhile)) continue;
    const isLike = (other: Vector): boolean =>
      lengthOf(shape, addScaled(other.slice(), step.offset, -1)) < 0.1 * lengthOf(shape, other);
    if (all.some(({ offset }) => isLike(offset))) continue;
    all.push(step);
    if (!pending.some(isLike) && fresh.push(step) >= world.room) break;
  }
  return { all, fresh };
}

/** IJK 5: step to the lowest point of a quadratic fitted to the complex. */
export function model(world: World, search: Descent): Next {
  const { model: objective, view } = fitObjective(world, search);
  if (objective === null) return { ending: 'rough' };
  const limits = fitLimits(world, search);
  const { all, fresh } = stepsFor(world, search, { objective, limits });
  if (all.length === 0) {
    search.mayShrink = search.radius <= 10 * search.resolution;
    search.radius = Math.max(search.resolution, search.radius / 10);
    return 'spread';
  }
  const [{ offset: step, relaxed }] = all;
  const count = roundWidth(world, search) - fresh.length;
  const extra = count > 0 ? companionsOf(world, search, { limits, view, step, count }) : [];
  const forecastOf = (offset: Vector): Note['forecast'] => ({
    from: search.centre.f as number,
    change: Math.max(-1e300, valueAt(objective, offset)) + 0,
    length: lengthOf(search.shape, offset),
  });
  const stage = 'model' as const;
  const aims = [
    ...fresh.map(({ offset }) =>
      aimAt(world, search, limits, offset, { stage, forecast: forecastOf(offset) }),
    ),
    ...extra.map((offset) => aimAt(world, search, limits, offset, { stage, forecast: null })),
  ];
  search.damping = Number.isFinite(relaxed.damping) ? relaxed.damping : 0;
  leanToward(world, search, relaxed);
  return aims;
}

type Outcome = NonNullable<Note['forecast']> & { value: number };

/** The best step; if none gained, the shortest, which failed with the least excuse. */
function tellingStep(findings: readonly Finding<Note>[]): Outcome | undefined {
  let telling: Outcome | undefined;
  for (const { probe, note } of findings) {
    if (!note?.forecast) continue;
    const { from, change, length } = note.forecast;
    const value = valueOf(probe) ?? Infinity;
    const anyGain = Math.min(value, telling?.value ?? from) < from;
    if (!telling || (anyGain ? value < telling.value : length < telling.length))
      telling = { from, change, length, value };
  }
  return telling;
}

function nextRadius({ radius, resolution }: Descent, ratio: number, length: number): number {
  const next =
    ratio >= FAIR
      ? Math.max(radius / 2, ratio >= GOOD ? 2 * length : length)
      : clamp(length, radius / 10, 0.7 * radius);
  return next < 1.5 * resolution ? resolution : next;
}

/** Sets the radius by how the steps came out, and names the next stage. Call it before the centre moves. */
export function judgeSteps(
  world: World,
  search: Descent,
  findings: readonly Finding<Note>[],
): Stage | null {
  const telling = tellingStep(findings);
  if (!telling) return null;
  const { from, change, length, value } = telling;
  const ratio = (value - from) / search.valueUnit / change;
  // A late step from an earlier centre, or a long shot beside shorter ones, says little by failing.
  const isStale = from !== search.centre.f || length > 1.6 * search.radius;
  if (world.isRolling && isStale && !(value < (search.centre.f as number))) return null;
  // A step that was barred has taught the walls something, and says nothing against the model.
  const isExcused =
    value === Infinity && findings.some(({ probe }) => isWalledOff(world, search, probe));
  if (isExcused && search.rebuffs++ < MOST_REBUFFS) return 'model';
  search.rebuffs = 0;
  const isShort = length < SHORT * search.resolution;
  search.mayShrink = isShort || (search.radius <= search.resolution && !(ratio > 0));
  search.radius = nextRadius(search, ratio, length);
  if (ratio >= FAIR && !isShort) {
    search.attempts = 0;
    return 'model';
  }
  // A short step that comes true shows that the model is good at a finer scale too.
  return isShort && ratio > 0.5 && ratio < 2 ? 'shrink' : 'spread';
}
