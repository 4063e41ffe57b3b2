// How far the values can be trusted: by their digits, and by their scatter at points that all but
// coincide, as in Moré and Wild's ECnoise.
import { lengthOf } from '../../../../numerics/algebra/shape';
import { norm, scaled, squareBetween, type Vector } from '../../../../numerics/algebra/vector';
import { grainOf, scatterOf } from '../../../../numerics/grain';
import { entryAt } from '../../archive/archive';
import type { Probe } from '../../local/probe';
import { offsetFromCentre, pointFromCentre } from '../../local/site';
import type { World } from '../search';
import { NOISE } from './constants';
import type { Derivatives, Levels, Sqp } from './state';

/** How far off a value may be, as a share of it. */
export const errorIn = ({ rounding, noise }: Sqp, kind: keyof Levels): number =>
  Math.max(rounding[kind], noise[kind]);

export const isNoisy = ({ noise }: Sqp): boolean => noise.objective + noise.constraints > 0;

/** The gain of merit that cannot be told from noise. */
export const meritNoise = (search: Sqp): number =>
  search.isRestoring ? 0 : errorIn(search, 'objective') * Math.abs(search.centre.f ?? 0);

/** The size of the objective, or of the residuals, where the objective has this value. */
export const sizeAt = ({ centre }: Sqp, f = centre.f): number =>
  centre.residuals ? Math.sqrt(f ?? 0) : Math.abs(f ?? 0);

/** Each function's values at a point: the objective or the residuals, and then each constraint. */
function valuesAt({ archive, spec }: World, { x, f, residuals }: Probe): Vector[] {
  const readings = spec.constraints.length > 0 ? (entryAt(archive, x)?.measures ?? []) : [];
  return [residuals ?? (f === null ? [] : [f]), ...readings.map(({ value }) => [value])];
}

const changeBetween = (a: Vector, b?: Vector): number =>
  a.length === b?.length ? Math.sqrt(squareBetween(a, b)) : 0;

/** Values that are short by chance must not undo what longer ones showed. */
export function noteRounding(world: World, search: Sqp): void {
  const values = search.probes.slice(-4).map((probe) => valuesAt(world, probe));
  const finer = (known: number, seen: number[]): number =>
    seen.length === 0 ? known : Math.min(known || 1, grainOf(seen));
  const objectives = values.flatMap(([own]) => own.slice(0, 8));
  const readings = values.flatMap((each) => each.slice(1).flat());
  search.rounding = {
    objective: finer(search.rounding.objective, objectives),
    constraints: finer(search.rounding.constraints, readings),
  };
}

/** A stencil point where some function changed far more than its size and rounding explain. */
function jumpOf(world: World, search: Sqp): Probe | undefined {
  // Later on, a constraint's size says nothing: the search makes it vanish.
  const here = valuesAt(world, search.centre).slice(0, search.derivatives ? 1 : undefined);
  return search.probes.slice(0, 3).find((probe) => {
    const length = lengthOf(search.shape, offsetFromCentre(search, probe.x));
    const there = valuesAt(world, probe);
    return here.some((values, k) => {
      const [change, size] = [changeBetween(values, there[k]), norm(values)];
      const usual = Math.max(size, k > 0 ? 0 : sizeAt(search, search.spread));
      const rounding = 10 * size * search.rounding[k > 0 ? 'constraints' : 'objective'];
      return change > Math.max(NOISE.jump * length * usual, rounding) && change < NOISE.most * size;
    });
  });
}

/** The points that tell noise from a steep slope, if a value has jumped. */
export function noiseLine(world: World, search: Sqp): number[][] | null {
  const jump = search.jump || world.brief.hasLongSteps ? undefined : jumpOf(world, search);
  if (!jump) return null;
  search.jump = jump;
  const offset = offsetFromCentre(search, jump.x);
  return NOISE.line.map((share) => pointFromCentre(world, search, scaled(offset, share)));
}

/** Call it once those points are back. */
export function noteNoise(world: World, search: Sqp, jump: Probe): void {
  const distance = ({ x }: Probe): number => norm(offsetFromCentre(search, x));
  const line = search.probes.filter((probe) => distance(probe) < 0.01 * distance(jump));
  const table = [jump, search.centre, ...line].map((probe) => valuesAt(world, probe));
  const [objective, ...constraints] = table[1].map((here, k) => {
    const values = table
      .map((row) => row.at(k) ?? [])
      .filter(({ length }) => length === here.length);
    const isNoise = scatterOf(values.slice(1)) > NOISE.spoiling * changeBetween(here, table[0][k]);
    return isNoise ? Math.min(NOISE.most, (2 * scatterOf(values)) / norm(here)) : 0;
  });
  search.noise = { objective, constraints: Math.max(0, ...constraints) };
}

/**
 * Values that stood still over shorter steps and move over these are rounded, though no digits show
 * it once data are taken from them. The rounding lies between the two changes.
 */
export function noteStaircase(search: Sqp, { gradient, jacobian }: Derivatives): void {
  const rows = jacobian ?? [gradient ?? []];
  const flatShare = rows.filter((row) => norm(row) === 0).length / rows.length;
  const changes = rows.map((row) =>
    norm(row.map((slope, axis) => slope * search.differenceSteps[axis])),
  );
  const objective = Math.min(NOISE.supposed[1], (0.1 * norm(changes)) / sizeAt(search));
  const hasWoken = search.flatShare - flatShare > 0.25 && objective > NOISE.supposed[0];
  if (hasWoken && !isNoisy(search)) search.noise = { ...search.noise, objective };
  search.flatShare = flatShare;
}

/** Supposes more noise than before, so that the next steps are longer. False if that is done. */
export function supposeNoise(search: Sqp): boolean {
  const objective = NOISE.supposed.find((level) => level > 10 * errorIn(search, 'objective'));
  if (objective) search.noise = { ...search.noise, objective };
  return objective !== undefined;
}
