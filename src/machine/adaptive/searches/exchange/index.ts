// A local search among choices under linear limits. Each trial is an exchange that keeps the limits,
// such as a swap: the one that an additive model expects most of.
import * as z from 'zod/mini';
import { sameVector, type Vector } from '../../../../numerics/algebra/vector';
import { forEachChain, type Margin } from '../../../../numerics/integer/ejection-chains';
import { count } from '../../../schemas';
import { valueOf } from '../../../trial';
import { entryAt, isFinal } from '../../archive/archive';
import { blankProbe, probeOf, probeSchema, type Probe } from '../../local/probe';
import type { Ending, Search, World } from '../search';
import { changesFrom, linearMargins, linksOf, modelledMargins, sightingsOf } from './model';

const stateSchema = z.object({
  /** The best point of the search; before it has a feasible one, the least infeasible. */
  centre: probeSchema,
  /** The trials since it last moved. */
  misses: count,
});
type Exchange = z.infer<typeof stateSchema>;

function violationOf({ verdict, margins }: Probe): number | null {
  if (verdict !== 'infeasible' && verdict !== 'feasible') return null;
  return margins.reduce((sum, margin) => sum + Math.max(0, -margin), 0);
}

function isBetter(probe: Probe, centre: Probe): boolean {
  const [value, toBeat] = [valueOf(probe), valueOf(centre)];
  if (value !== null) return value < (toBeat ?? Infinity);
  const violation = probe.verdict === 'infeasible' ? violationOf(probe) : null;
  return (violation ?? Infinity) < (violationOf(centre) ?? Infinity);
}

/** The most promising exchanges that are new, or known to be better. */
function exchanges(world: World, centre: Probe): number[][] {
  const { archive, underWay, room, brief } = world;
  const isFeasible = centre.verdict === 'feasible';
  const changes = changesFrom(world, centre.x);
  const sightings = sightingsOf(world, centre.x, changes);
  const heightOf = isFeasible ? ({ f }: Probe): number | null => f : violationOf;
  const links = linksOf(world, centre, changes, sightings, heightOf);
  const best: { x: number[]; cost: number }[] = [];
  const isWorthAsking = (x: Vector): boolean => {
    const isTwin = (other: { x: Vector }): boolean => sameVector(other.x, x);
    if (best.some(isTwin) || underWay.some(isTwin)) return false;
    const known = entryAt(archive, x);
    return !known || !isFinal(known) || isBetter(probeOf(world, known, brief.goal), centre);
  };
  const gather = (margins: Margin[]): void =>
    forEachChain(links, margins, (chain, cost) => {
      if (best.length === room && cost >= best[room - 1].cost) return;
      const x = centre.x.slice();
      for (const k of chain) x[changes[k].axis] = changes[k].value;
      if (!isWorthAsking(x)) return;
      best.splice(best.findLastIndex((other) => other.cost <= cost) + 1, 0, { x, cost });
      best.length = Math.min(best.length, room);
    });
  const linear = linearMargins(world, centre.x, changes);
  const modelled = isFeasible ? modelledMargins(world, centre, changes, sightings) : [];
  if (modelled.length > 0) gather([...linear, ...modelled]);
  if (best.length === 0) gather(linear);
  return best.map(({ x }) => x);
}

function endingOf({ brief, proposed }: World, { centre, misses }: Exchange): Ending | null {
  const { frame, toBeat, homing, steps, goal } = brief;
  if (violationOf(centre) === null) return proposed > 0 ? 'stranded' : null;
  if (valueOf(centre) !== null && steps === 0) return 'converged';
  if (homing > 0 && toBeat && sameVector(centre.x, toBeat.x)) return 'returned';
  // A front has many other places to go.
  const patience = goal ? 2 + frame.axes.length / 8 : 10 + frame.axes.length;
  return misses >= patience ? 'converged' : null;
}

export const exchange: Search<Exchange, null> = {
  skill: 'combinatorial',
  stateSchema,
  noteSchema: z.null(),
  begin: ({ brief }) => ({ centre: blankProbe(brief.origin), misses: 0 }),
  propose(world, search) {
    const { centre } = search;
    const ending = endingOf(world, search);
    const isBlank = centre.verdict === 'unchecked';
    const points = ending ? [] : isBlank ? [centre.x] : exchanges(world, centre);
    if (points.length > 0 || world.pending.length > 0)
      return points.map((x) => ({ x, note: null }));
    return { ending: ending ?? 'converged', x: centre.x, radius: 0 };
  },
  learn(_, search, findings) {
    for (const { probe } of findings) {
      if (isBetter(probe, search.centre)) [search.centre, search.misses] = [probe, 0];
      else search.misses++;
    }
  },
  appetite: (axes) => Math.max(1, axes),
  show: ({ centre: { x, f } }) => ({ ijk: 5, vertices: f === null ? [] : [{ x, f }] }),
};
