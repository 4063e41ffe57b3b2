import { fitQuadratic, prepareDesign, type Curved } from '../../numerics/quadratic-fit';
import { dot, median, type Vector } from '../../numerics/vector';
import { atlasPoints } from './atlas';
import { complexSize, trimComplex, viewOf, type View } from './complex';
import type { AdaptiveState, Vertex } from './search';

/** A rise this many times the typical one is a cliff, and would bend the whole model. */
const CLIFF = 1000;

function withoutCliffs(rises: number[], balls: readonly Vector[]): number[] {
  const reaches = rises.slice();
  const rates = rises.slice();
  let steepest = 0;
  for (let i = 0; i < rises.length; i++) {
    const square = dot(balls[i], balls[i]);
    reaches[i] = square + Math.sqrt(square);
    rates[i] = Math.abs(rises[i]) / reaches[i];
    steepest = Math.max(steepest, rates[i]);
  }
  let steep = 0;
  for (const rate of rates) if (rate * CLIFF >= steepest) steep++;
  if (2 * steep > rates.length) return rises;
  const cap = CLIFF * median(rates.filter((rate) => rate > 0));
  return rises.map((rise, i) => Math.min(rise, cap * reaches[i]));
}

/** Points beyond the complex that this fit should use. */
function extraPoints(state: AdaptiveState): Vertex[] {
  const { search, spec } = state;
  // Values that came free with an infeasible point are as good for the model as any.
  const free = spec.combined
    ? search.probes.filter(
        (probe): probe is Vertex & typeof probe =>
          probe.f !== null && probe.margins.some((margin) => margin < 0),
      )
    : [];
  const atlas = atlasPoints(state);
  if (atlas !== null) return [...free, ...atlas];
  // Now and then a fit takes in the retired vertices: too slow for every step, but it fixes the
  // whole curvature at once, and later fits carry that on.
  search.sinceWholeFit += state.options.batch;
  if (
    search.retired.length === 0 ||
    search.sinceWholeFit < search.retired.length + complexSize(state)
  )
    return free;
  search.sinceWholeFit = 0;
  return [...free, ...search.retired];
}

/** A model of the objective's change from the centre, in units of `valueUnit`. */
export function fitObjective(state: AdaptiveState): { model: Curved | null; view: View } {
  const { search } = state;
  const view = trimComplex(state);
  let { offsets, balls } = view;
  const rises = state.FF.slice(1);
  const extra = extraPoints(state);
  if (extra.length > 0) {
    const more = viewOf(
      state,
      extra.map(({ x }) => x),
      Infinity,
    );
    offsets = offsets.concat(more.offsets);
    balls = balls.concat(more.balls);
    for (const index of more.indices) rises.push(extra[index].f);
  }
  for (let i = 0; i < rises.length; i++) rises[i] = (rises[i] - state.FF[0]) / search.valueUnit;
  const design = prepareDesign(offsets, balls, search.shape, search.radius);
  const model = fitQuadratic(
    design,
    0,
    withoutCliffs(rises, balls),
    search.model?.curvature ?? null,
  ) as Curved | null;
  search.model = model;
  search.modelCentre = search.centre;
  return { model, view };
}

/** How much of each value a smoothed fit may put down to noise or kinks. */
export const SMOOTHING = 0.3;

/**
 * A model that smooths over the retired vertices instead of passing through them. It is fitted to
 * roughly the square of each rise, which turns the cone at a kink into a bowl.
 */
export function fitSmoothed(state: AdaptiveState): Curved | null {
  const { search } = state;
  const { retired, centre } = search;
  const { indices, offsets, balls } = viewOf(
    state,
    retired.map(({ x }) => x),
    Infinity,
  );
  const rises = indices.map((index) => retired[index].f - (centre.f as number));
  const typical = median(rises);
  if (!(typical > 0)) return null;
  const squared = rises.map((rise) => (rise / typical) * (1 + (1.5 * rise) / typical));
  const design = prepareDesign(offsets, balls, search.shape, search.radius, SMOOTHING);
  search.model = fitQuadratic(design, 0, squared, search.model?.curvature ?? null) as Curved | null;
  return search.model;
}
