import {
  fitQuadratic,
  gradientAt,
  prepareDesign,
  type Curved,
} from '../../../../numerics/fits/quadratic-fit';
import type { Vector } from '../../../../numerics/algebra/vector';
import { withoutCliffs } from '../../../../numerics/fits/cliffs';
import { offsetOf } from '../../local/frame';
import type { Vertex } from '../../local/probe';
import { complexSize, viewOf, type View } from '../../local/site';
import type { World } from '../search';
import { trimComplex } from './complex';
import type { Descent } from './state';

/** A rise this many times the typical one is a cliff. */
const CLIFF = 1000;

/**
 * Now and then a fit takes in the retired vertices: too slow for every step, but it fixes the whole
 * curvature at once, and later fits carry that on.
 */
function extraPoints(world: World, search: Descent): Vertex[] {
  const { retired } = search;
  const isDue =
    search.model === null ||
    search.sinceWholeFit >= retired.length + complexSize(search, world.batch);
  if (retired.length === 0 || !isDue) return [];
  search.sinceWholeFit = 0;
  return retired;
}

/** A model of the objective's change from the centre, in units of `valueUnit`. */
export function fitObjective(world: World, search: Descent): { model: Curved | null; view: View } {
  const view = trimComplex(world, search);
  const { vertices, valueUnit } = search;
  const [centre] = vertices;
  let { offsets, balls } = view;
  const rises: number[] = [];
  for (let i = 1; i < vertices.length; i++) rises.push((vertices[i].f - centre.f) / valueUnit);
  const extra = extraPoints(world, search);
  if (extra.length > 0) {
    const more = viewOf(search, extra, Infinity);
    offsets = offsets.concat(more.offsets);
    balls = balls.concat(more.balls);
    for (const index of more.indices) rises.push((extra[index].f - centre.f) / valueUnit);
  }
  const design = prepareDesign(offsets, balls, search.shape, search.radius);
  const earlier = search.model?.curvature ?? null;
  const model = fitQuadratic(
    design,
    0,
    withoutCliffs(rises, balls, CLIFF),
    earlier,
  ) as Curved | null;
  search.model = model;
  search.modelCentre = centre;
  return { model, view };
}

/** The latest model's gradient at the centre. */
export function slopeAtCentre({ model, modelCentre, frame, centre }: Descent): Vector | null {
  return model && modelCentre && gradientAt(model, offsetOf(frame, centre.x, modelCentre.x));
}
