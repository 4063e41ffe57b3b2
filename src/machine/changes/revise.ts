import { clamp, outerBox, startingPoint } from '../../problem/variables/domain';
import { translation } from '../../problem/changes/revision';
import type { CheckedSpec } from '../../problem/spec';
import type { Box } from '../../problem/types';
import type { Entry } from '../adaptive/archive/archive';
import { isNotMeasured, measure, readingOf, violationOf } from '../answers/measure';
import type { Machine } from '../state';
import { immer } from '../step';
import type { Measure, Setting } from '../trial';
import type { Rewrite } from './judge';
import { refile } from './refile';

/** Moving bounds were cut to the old ranges. A side that lay on one now lies on the new range. */
function refitted(box: Box, was: Setting, now: Setting): Box {
  const side = (key: keyof Box): number[] =>
    box[key].map((bound, i) =>
      bound === was.box[key][i] || now.spec.variables[i].type === 'categorical'
        ? now.box[key][i]
        : clamp(bound, now.box.min[i], now.box.max[i]),
    );
  return { min: side('min'), max: side('max') };
}

/** Puts an outcome in the terms of the revised problem. It drops one whose category is gone. */
export function revising(was: Setting, now: Setting): Rewrite {
  const translate = translation(was.spec.variables, now.spec.variables);
  const remeasured = (old: Measure, j: number): Measure =>
    measure(now.spec.constraints[j], readingOf(was.spec.constraints[j], old)) as Measure;
  return (outcome) => {
    const x = translate(outcome.x);
    const box = outcome.box && refitted(outcome.box, was, now);
    const aim = 'aim' in outcome && { aim: x };
    const measures = outcome.measures.map(remeasured);
    // What was spared under the old limits has yet to be measured, if the point passes the new ones.
    const isHalfChecked =
      outcome.verdict !== 'feasible' &&
      violationOf(measures) === 0 &&
      measures.some((each, j) => isNotMeasured(readingOf(now.spec.constraints[j], each)));
    return (
      x && {
        ...outcome,
        ...aim,
        x,
        box,
        measures,
        ...(isHalfChecked && { measures: [], ids: [0, outcome.f === null ? 0 : outcome.ids[1]] }),
      }
    );
  };
}

/** Goes over to a checked revision of the problem. `recalled` are in its terms already. */
export function takeRevision(state: Machine, spec: CheckedSpec, recalled: readonly Entry[]): void {
  const was = { spec: state.spec, box: state.box };
  const translate = translation(was.spec.variables, spec.variables);
  state.spec = spec;
  state.box = outerBox(spec.variables);
  state.centroid = startingPoint(spec.variables, state.box);
  const failure = state.firstFailure && translate(state.firstFailure.x);
  state.firstFailure = state.firstFailure && failure && { ...state.firstFailure, x: failure };
  state.restarts = immer.produce(state.restarts, (rows) => {
    for (const row of rows) row.x &&= translate(row.x.slice());
  });
  if (state.skipped)
    state.skipped = state.skipped.flatMap(({ x, until }) => {
      const moved = translate(x);
      return moved ? [{ x: moved, until }] : [];
    });
  refile(state, revising(was, state), recalled);
}
