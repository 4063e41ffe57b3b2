// The model descent: it fits a quadratic to a complex of points that lie about a step apart, and
// steps to its lowest point within a trust radius. It sees through small ripples and noise.
import { sameVector } from '../../../../numerics/algebra/vector';
import { keepProbe } from '../../local/limit-models';
import { mendOnLimits } from '../../local/mending';
import { siteAt, type Site } from '../../local/site';
import { MOST_MODELLED_AXES, type Finding, type Search, type World } from '../search';
import { admit } from './complex';
import { judgeSteps, model } from './model';
import { nudge } from './nudge';
import { checkProgress, noteErrors } from './progress';
import { shrink } from './shrink';
import { spread } from './spread';
import { generate, judgeFirstVertices, recallNearby, start } from './start';
import { noteSchema, stateSchema, type Descent, type Note } from './state';

const STAGES = { start, generate, model, nudge, shrink, spread };
const IJK = { start: 1, generate: 2, model: 5, nudge: 6, shrink: 6, spread: 7 };

function begin(world: World): Descent {
  const search: Descent = Object.assign(siteAt(world.brief), {
    stage: 'start',
    ending: null,
    vertices: [],
    retired: [],
    sinceWholeFit: 0,
    resolution: world.brief.radius,
    mayShrink: false,
    valueUnit: 1,
    spread: world.brief.spread,
    model: null,
    modelCentre: null,
    leanedAt: 0,
    damping: 0,
    steps: 0,
    errors: [],
    nudges: 0,
    sweeps: 1,
    attempts: 0,
    levels: [],
    milestone: { value: 0, trials: 0 },
    hasJumped: false,
    rebuffs: 0,
    sunk: null,
  } satisfies Omit<Descent, keyof Site>);
  if (world.brief.steps !== 0) recallNearby(world, search);
  return search;
}

function learn(world: World, search: Descent, findings: readonly Finding<Note>[]): void {
  const { stage, centre } = search;
  const isModelling = stage !== 'start' && stage !== 'generate';
  const next = isModelling ? judgeSteps(world, search, findings) : null;
  if (stage === 'model' || stage === 'spread')
    noteErrors(
      search,
      findings.map(({ probe }) => probe),
    );
  for (const { probe } of findings) {
    keepProbe(world, search, probe);
    admit(search, probe);
  }
  if (stage === 'start' && search.centre === centre) {
    const origin = findings.find(({ aim }) => sameVector(aim, centre.x));
    if (origin) search.centre = { ...origin.probe, residuals: null };
  }
  if (stage === 'generate') judgeFirstVertices(world, search, findings);
  if (!isModelling) return;
  if (stage === 'model') search.sinceWholeFit += findings.length;
  if (next !== null) search.steps++;
  const hasMoved = search.centre !== centre;
  if (stage === 'nudge' && hasMoved) search.nudges = 0;
  search.stage = stage === 'nudge' && !hasMoved ? stage : (next ?? 'model');
  search.ending ??= checkProgress(world, search);
}

export const descent: Search<Descent, Note> = {
  skill: 'rippled',
  mostAxes: MOST_MODELLED_AXES,
  stateSchema,
  noteSchema,
  begin,
  propose(world, search) {
    while (search.ending === null) {
      const next = STAGES[search.stage](world, search);
      if (Array.isArray(next)) return next;
      if (typeof next === 'string') search.stage = next;
      else search.ending = next.ending;
    }
    const { ending, centre, resolution, spread: seen } = search;
    return { ending, x: centre.x, radius: resolution, metric: search.shape.metric, spread: seen };
  },
  learn,
  mend: mendOnLimits,
  appetite: (axes) => ((axes + 1) * (axes + 4)) / 2 + 4,
  show: ({ stage, vertices }) => ({ ijk: IJK[stage], vertices }),
};
