// Finite-difference SQP in a trust region, with a quasi-Newton Hessian for the objective and for
// each constraint. With residuals it is Levenberg-Marquardt, with a Hessian for each. It needs no
// hint of scale, and sets its difference steps by the noise that it finds.
import { isDiagonal, lengthOf, shapeOf, type Shape } from '../../../../numerics/algebra/shape';
import { zeros } from '../../../../numerics/algebra/vector';
import { noteHitBounds } from '../../local/limit-models';
import { siteAt } from '../../local/site';
import { MOST_MODELLED_AXES } from '../search';
import type { Ending, Finding, Report, Search, World } from '../search';
import { mendStencil, noise, start, stencil } from './measuring';
import { objectiveModelOf } from './objective-model';
import { planSqp } from './plan';
import { noteSchema, stateSchema, type Note, type Sqp } from './state';
import { step } from './iteration';
import { judgeTry, mendTry } from './trial-steps';

const STAGES = { start, stencil, noise, step };
const IJK = { start: 1, stencil: 7, noise: 7, step: 5 };

function learn(world: World, search: Sqp, findings: readonly Finding<Note>[]): void {
  for (const { probe, note } of findings) {
    if (note?.iteration !== search.iterations) continue;
    if (search.stage === 'start') {
      search.centre = probe;
      noteHitBounds(world, search, probe);
    } else if (note.step === null) search.probes = [...search.probes, probe];
    else if (search.stage === 'step') judgeTry(world, search, probe, note.step);
  }
}

/** The shape of the objective's level sets if that is known, and else of the scales. */
function learnedShape(search: Sqp): Shape {
  const { shape, derivatives, watched, move } = search;
  const isKnown = derivatives?.gradient && watched.length === 0 && !isDiagonal(shape);
  const curvature = isKnown
    ? objectiveModelOf(search, null).quadraticAt(zeros(move.length), 0).curvature
    : null;
  const levels = curvature && shapeOf(curvature.map((row, i) => row.with(i, row[i] * (1 + 1e-8))));
  return (levels ?? shapeOf(shape.metric))?.shape ?? shape;
}

function reportOf({ brief }: World, search: Sqp, ending: Ending): Report {
  const { centre, frame, move, differenceSteps, spread } = search;
  // A logarithm that it took by itself bars a change of sign, so another pass has the last word.
  if (frame.logs.length > brief.frame.logs.length)
    return { ending: ending === 'converged' ? 'slow' : ending, x: centre.x, radius: 0, spread };
  const shape = learnedShape(search);
  const radius = Math.max(lengthOf(shape, move), 3 * lengthOf(shape, differenceSteps));
  const roughness = search.jump ? search.noise.objective : 0;
  return { ending, x: centre.x, radius, metric: shape.metric, spread, roughness };
}

export const slopes: Search<Sqp, Note> = {
  skill: 'smooth',
  mostAxes: MOST_MODELLED_AXES,
  ownPlan: planSqp,
  stateSchema,
  noteSchema,
  begin: ({ brief }) => ({
    ...siteAt(brief),
    stage: 'start',
    scales: brief.frame.axes.map(() => 1),
    differenceSteps: zeros(brief.frame.axes.length),
    rounding: { objective: 0, constraints: 0 },
    noise: { objective: 0, constraints: 0 },
    jump: null,
    isMisled: false,
    asked: 0,
    calibrations: 0,
    flatShare: 0,
    derivatives: null,
    hessian: null,
    residualHessians: [],
    isRestoring: false,
    penalty: 0,
    tries: 0,
    out: 0,
    promised: 0,
    best: null,
    latest: null,
    move: zeros(brief.frame.axes.length),
    previous: null,
    retreats: 0,
    gains: [],
    iterations: 0,
    stalls: 0,
    spread: brief.spread,
  }),
  propose(world, search) {
    for (;;) {
      const next = STAGES[search.stage](world, search);
      if (Array.isArray(next)) return next;
      if (typeof next !== 'string') return reportOf(world, search, next.ending);
      search.stage = next;
    }
  },
  learn,
  mend: (world, search, probe, note) =>
    (search.stage === 'step' ? mendTry : mendStencil)(world, search, probe, note),
  appetite: (axes) => 2 * axes + 6,
  show: ({ stage, centre: { x, f, verdict } }) => ({
    ijk: verdict === 'infeasible' && f === null ? 3 : IJK[stage],
    vertices: f === null || verdict !== 'feasible' ? [] : [{ x, f }],
  }),
};
