// The passes that a gain makes due: each search hands on to one that can do what it could not.
import { clamp } from '../../../../problem/variables/domain';
import { canTunnel } from '../../local/failures';
import { stride } from '../../origins/jumps';
import { planAt } from '../../origins/plan';
import { applying, orderedVariables } from '../../origins/ranges';
import { skillOf } from '../../searches';
import type { Plan, Report } from '../../searches/search';
import { FINER_WAITS, RADIUS } from '../../constants';
import { isLeading, type AdaptiveState, type Pass, type Polish } from '../state';
import { readerOf } from '../world';

export const descendAt = (radius: number): Polish => ({ skill: 'rippled', radius });
export const SLOPES: Polish = { skill: 'smooth', radius: RADIUS.finish };

/** After a jump has gained, one point goes as far again, and then twice as far for as long as that gains. */
function strides(state: AdaptiveState, pass: Pass, { ending }: Report): Polish[] {
  const isStride = isLeading(pass) && skillOf(pass) === 'sampling';
  const { origin, toBeat } = pass.brief;
  const from = ending === 'unfinished' ? origin : isStride || !isLeading(pass) ? toBeat?.x : null;
  if (!from || !pass.best) return [];
  return [
    { skill: 'sampling', radius: 1, from: stride(state, from, pass.best.x, isStride ? 2 : 1) },
  ];
}

/** On along a descent's path, through the flat constraint that stopped it. A pass that has tunnelled does not again. */
function tunnel(state: AdaptiveState, { brief }: Pass, { x }: Report): Polish[] {
  if (!canTunnel(readerOf(state)) || brief.isRelaxed !== undefined) return [];
  return [
    { ...descendAt(RADIUS.near), from: stride(state, brief.origin, x, 0.7), isRelaxed: true },
  ];
}

function finishers(state: AdaptiveState, pass: Pass, report: Report): Polish[] {
  const { spec, options, search, restart } = state;
  const { ending, radius, metric } = report;
  const { frame, steps } = pass.brief;
  const skill = skillOf(pass);
  const learned = { frame, ...(metric && { metric }) };
  const ordered = applying(state, state.best?.x ?? report.x, orderedVariables(state)).length;
  if (ordered === 0) return [];
  if (ending === 'unfinished') return [descendAt(RADIUS.first)];
  if (frame.axes.length < ordered || skill === 'global' || skill === 'sampling')
    return [descendAt(RADIUS.near)];
  if (skill === 'smooth') {
    if (ending === 'converged' && spec.residuals && frame.stepped.length === 0) return [];
    if (ending === 'slow' && spec.residuals) return [SLOPES];
    if (ending === 'rough' && pass.kind === 'polish') return [{ skill: 'jagged', radius: 0.03 }];
    // A first step that was refused may be the best point, but is no place to go on from.
    const from = steps === 1 && { from: report.x };
    return [{ ...descendAt(clamp(2 * radius, RADIUS.finish, 1)), ...learned, ...from }];
  }
  if (ending === 'blocked')
    return [...tunnel(state, pass, report), { skill: 'jagged', radius: RADIUS.near }];
  if (ending === 'converged') {
    // Twice as many digits.
    const tolerance = clamp(options.tolerance * options.tolerance, 1e-13, options.tolerance);
    const after = search.turns.survey > 0 ? restart + FINER_WAITS : 0;
    const finer = clamp(100 * radius, 1e-9, RADIUS.finish);
    return [{ skill, radius: finer, ...learned, tolerance, after }];
  }
  // A restart's coarse points can pass for kinks.
  if (!isLeading(pass)) return [descendAt(RADIUS.finish)];
  if (skill === 'jagged' || (ending !== 'rough' && ending !== 'slow')) return [];
  const jagged: Polish = {
    skill: 'jagged',
    radius: clamp(1000 * radius, RADIUS.finish, RADIUS.guess),
  };
  const isWorthSlopes = ending === 'slow' && !search.isRough && options.finiteDifferences !== false;
  return isWorthSlopes ? [SLOPES, jagged] : [jagged];
}

/** The passes that are due after this one has gained. */
export function polishesAfter(state: AdaptiveState, pass: Pass, report: Report): Polish[] {
  // The first pass sets out from the best point anyway.
  if (state.search.turns.first === 0) return [];
  const due = [...strides(state, pass, report), ...finishers(state, pass, report)];
  // A fit's errors are read from the slopes at the best point.
  const lacksSlopes =
    state.spec.residuals &&
    skillOf(pass) !== 'smooth' &&
    due.every(({ skill }) => skill !== 'smooth');
  return lacksSlopes ? [...due, SLOPES] : due;
}

export const nextPolish = ({ search, restart }: AdaptiveState): Polish | undefined =>
  search.due.find(({ after = 0 }) => after <= restart);

export function atBest(state: AdaptiveState): Plan | null {
  const { search, best } = state;
  const next = nextPolish(state) as Polish;
  search.due = search.due.filter((other) => other !== next);
  if (best === null) return null;
  const { from: origin = best.x, radius, frame, metric = null, tolerance, floor } = next;
  return {
    ...(frame ? { origin, frame, radius, metric } : planAt(state, origin, radius)),
    ...(next.from && frame && { toBeat: null }),
    ...(tolerance && { tolerance }),
    ...(floor && { floor }),
    ...(next.isRelaxed && { isRelaxed: true }),
  };
}
