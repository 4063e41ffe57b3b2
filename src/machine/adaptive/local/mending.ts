import type { Limit } from '../../../numerics/steps/trust-step';
import type { Vector } from '../../../numerics/algebra/vector';
import type { Aim, World } from '../searches/search';
import { keepProbe } from './limit-models';
import type { Probe } from './probe';
import { planRepair, repairOnce, type Repair } from './repair';
import { pointFromCentre, type Site } from './site';

interface Mendable {
  repair: Repair | null;
}

/** An aim at an offset from the centre, with a note of how to repair it. */
export function aimAt<Rest extends object>(
  world: World,
  site: Site,
  limits: readonly Limit[],
  offset: Vector,
  rest: Rest,
): Aim<Rest & Mendable> {
  // Several times faster than a spread that adds a key.
  const note = Object.assign({}, rest, { repair: planRepair(site, limits, offset) });
  return { x: pointFromCentre(world, site, offset), note };
}

/** `Search.mend` for a search that fits its limits to its probes. */
export function mendOnLimits<Note extends Mendable>(
  world: World,
  site: Site,
  probe: Probe,
  note: Note,
): Aim<Note> | null {
  const mended = note.repair && repairOnce(world, site, note.repair, probe);
  if (!mended) return null;
  // Later tries lie too close to the final one to tell the models anything more.
  if (note.repair?.tries === 0) keepProbe(world, site, probe);
  return { x: mended.x, note: { ...note, repair: mended.repair } };
}
