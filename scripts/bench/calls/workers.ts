// Simulated workers whose run times are log-normal, in rounds and rolling, against one worker.
import { answer, init, result, step, type AnyProblem, type Options } from '../../../src';
import { normals, seedRandom } from '../../../src/numerics/random';
import { geometricMean, percent, printTable } from '../measure';
import { cases, type Case } from './runs';

interface Simulated {
  /** In mean run times; Infinity if the minimum was not reached. */
  time: number;
  busy: number;
  answers: number;
  milliseconds: number;
}

/** One simulation gives the objective and every constraint. */
function asOneSimulation({ problem }: Case): AnyProblem {
  const { variables, constraints = [] } = problem;
  return {
    variables,
    constraints: constraints.map(({ min, max, equals, tolerance }) => ({
      min,
      max,
      equals,
      tolerance,
    })),
    evaluate: (x: readonly number[]) => ({
      objective: problem.objective(x),
      constraints: constraints.map(({ value }) => value(x)),
    }),
  };
}

function simulate(run: Case, batch: number, schedule: Options['schedule']): Simulated {
  const problem = asOneSimulation(run);
  const dice = { random: seedRandom(run.seed) };
  const duration = (): number => (batch === 1 ? 1 : Math.exp(normals(dice, 1)[0] - 0.5));
  const maxPoints = 100 * run.size * Math.min(batch, 16);
  let state = init(problem, { seed: run.seed, target: run.goal, batch, schedule, maxPoints });
  const ends = new Map<number, number>();
  let [now, work, answers, milliseconds] = [0, 0, 0, 0];
  while (state.ijk < 9) {
    const running = state.requests.slice(0, batch);
    for (const { id } of running) if (!ends.has(id)) ends.set(id, now + duration());
    const endOf = ({ id }: { id: number }): number => ends.get(id) as number;
    const first = running.reduce((a, b) => (endOf(b) < endOf(a) ? b : a));
    work += (endOf(first) - now) * running.length;
    now = endOf(first);
    const evaluation = answer(problem, first);
    const began = performance.now();
    state = step(state, [evaluation]);
    milliseconds += performance.now() - began;
    answers++;
  }
  const time = result(state).status === 'target' ? now : Infinity;
  return { time, busy: work / now / batch, answers, milliseconds };
}

const runs = [...cases.fixedBounds(2), ...cases.further(2)].filter(
  ({ size }) => size > 4 && size <= 11,
);
const alone = runs.map((run) => simulate(run, 1, 'rounds').time);
const settings = [
  [8, 'rounds'],
  [8, 'rolling'],
  [32, 'rolling'],
  [256, 'rolling'],
] as const;
printTable(
  ['Workers', 'Schedule', 'Faster than one', 'Busy', 'Reached', 'ms for each answer'],
  settings.map(([batch, schedule]) => {
    const all = runs.map((run) => simulate(run, batch, schedule));
    const total = (key: keyof Simulated): number => all.reduce((sum, run) => sum + run[key], 0);
    const gains = all.flatMap(({ time }, i) => (time + alone[i] < Infinity ? alone[i] / time : []));
    return [
      batch,
      schedule,
      `${geometricMean(gains).toFixed(1)}×`,
      `${((100 * total('busy')) / all.length).toFixed(0)}%`,
      percent(all, ({ time }) => time < Infinity),
      (total('milliseconds') / total('answers')).toFixed(2),
    ];
  }),
);
