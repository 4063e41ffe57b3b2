// Past data often lacks the constraints that the problem can compute for next to nothing.
import { isNotMeasured } from '../../machine/answers/measure';
import type { AnyEvaluation, Request } from '../../machine/protocol';
import type { PastPoint } from '../../sheets/past-data';
import { Solver } from '../../node/programs/solver';
import type { Observation } from '../../problem/types';
import {
  allMeasuredByHand,
  answerWith,
  measuredByHand,
  type Measurements,
} from '../by-hand/measuring';
import { valuesIn } from '../by-hand/recorded';
import type { ProblemSource } from '../source';

type Compute = (request: Request, held: Measurements) => Promise<AnyEvaluation> | null;

function computerFor(source: ProblemSource): Compute {
  const { signal } = new AbortController();
  const { constraints } = source.spec;
  const byHand = measuredByHand(source, 'constraints');
  const measured = constraints.filter(({ name }) => byHand.includes(name));
  const open = (names: readonly string[]): [string, number][] => names.map((name) => [name, NaN]);
  const solver = source.kind === 'file' && source.formulas ? new Solver(source) : null;
  const outputs = source.kind === 'file' ? source.programs.flatMap((each) => each.outputs) : [];
  const unknown = open([...allMeasuredByHand(source), ...outputs]);
  return (request, held) => {
    // Left to the run, the check would have a person measure again what the row has.
    if (byHand.length > 0 && measured.every(({ name }) => held.has(name)))
      return answerWith(source, request, new Map([...open(byHand), ...held]), signal);
    // With every output given, no program runs.
    return solver && solver.answer(request, { signal, known: new Map([...unknown, ...held]) });
  };
}

/** Each point with all its constraints, where they follow from formulas or, by hand, from programs. */
export async function withComputedConstraints(
  source: ProblemSource,
  points: readonly PastPoint[],
): Promise<Observation[]> {
  const { spec } = source;
  const compute = computerFor(source);
  const completed = async ({
    observation,
    someConstraints = new Map(),
  }: PastPoint): Promise<Observation> => {
    const held = new Map([...valuesIn(spec, observation), ...someConstraints]);
    const answer = await compute({ id: 0, kind: 'constraints', x: [...observation.x] }, held);
    if (answer === null || !('values' in answer)) return observation;
    const constraints = spec.constraints.map(
      ({ name }, j) => someConstraints.get(name) ?? answer.values[j],
    );
    return constraints.some(isNotMeasured) ? observation : { ...observation, constraints };
  };
  const observations: Observation[] = [];
  for (const point of points) {
    const { constraints, error } = point.observation;
    const isWhole = spec.constraints.length === 0 || (constraints ?? error) !== undefined;
    observations.push(isWhole ? point.observation : await completed(point));
  }
  return observations;
}
