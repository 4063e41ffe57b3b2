// The point that `evop check` tries.
import { join } from 'node:path';
import { replay } from '../../host/keeping/replay';
import { init } from '../../machine/init';
import { machineOf } from '../../machine/state';
import { step } from '../../machine/step';
import { Solver } from '../programs/solver';
import { JOURNAL } from '../run-folders/run-folder';
import { readLines } from '../text/lines';
import { outerBox, snap } from '../../problem/variables/domain';
import { EvopError, quote } from '../../problem/errors';
import { valuesOf } from '../../problem/variables/inputs';
import { breaksLinear } from '../../problem/linear';
import type { CheckedSpec } from '../../problem/spec';
import type { ProblemSource } from './source';
import { pointOf } from '../../study/told';

export interface Chosen {
  x: number[];
  title: string;
}

const MOST_RULED_OUT = 2000;

/** The first point of a run that its formulas let through to a program, or else the start. */
export async function firstPoint(source: ProblemSource, signal: AbortSignal): Promise<Chosen> {
  const { seed, strategy, controls } = source.options;
  let state = init(source.spec, { seed, strategy, controls });
  if (state.requests.length === 0)
    throw new EvopError('invalid-spec', source.name, 'has no point within its limits. Widen them.');
  const start = { x: state.requests[0].x, title: 'The start point' };
  const solver = source.kind === 'file' ? new Solver(source) : null;
  const broken = solver?.ruledOutBy(start.x);
  if (!solver || broken === undefined) return start;
  for (let tried = 0; tried < MOST_RULED_OUT && state.requests.length > 0; tried++) {
    const [request] = state.requests;
    if (solver.ruledOutBy(request.x) === undefined)
      return {
        x: request.x,
        title: `The start breaks ${quote(broken)}, so this is the first point that a run would try`,
      };
    state = step(state, [await solver.answer(request, { signal })]);
  }
  return start;
}

/** By name, since the problem's file may have been edited since the run. */
export function bestPoint(folder: string, spec: CheckedSpec, start: readonly number[]): Chosen {
  const {
    result: { x },
    state,
  } = replay(readLines(join(folder, JOURNAL)));
  if (x === null) {
    const fix = 'has no feasible point yet. Give the problem itself, and a point with --at.';
    throw new EvopError('folder', folder, fix);
  }
  const values = valuesOf(machineOf(state).spec.variables, x);
  return { x: pointOf(spec, values, folder, start), title: 'The best point' };
}

/** Programs may rely on never seeing a point that a run would not give them. */
export function movedPoint(spec: CheckedSpec, from: Chosen, settings: object): Chosen {
  const x = pointOf(spec, settings, '--at', from.x);
  const allowed = snap(spec.variables, outerBox(spec.variables), x);
  const i = x.findIndex((value, k) => value !== allowed[k]);
  if (i >= 0) {
    const fix = `${quote(spec.variables[i].name)} cannot be ${x[i]}. Its nearest value is ${allowed[i]}.`;
    throw new EvopError('invalid-option', '--at', fix);
  }
  if (breaksLinear(spec, x))
    throw new EvopError(
      'invalid-option',
      '--at',
      'breaks a linear limit. Set the other variables in it too.',
    );
  return { x, title: 'The point' };
}
