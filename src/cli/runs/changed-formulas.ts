// Brings a run's recorded values in line with formulas that have been edited since.
import type { Session } from '../../host/keeping/session';
import { hasValue, type Reported } from '../../machine/changes/judge';
import { isRuledOut } from '../../sheets/past-data';
import { translation } from '../../problem/changes/revision';
import { EvopError } from '../../problem/errors';
import type { CheckedSpec } from '../../problem/spec';
import type { Observation } from '../../problem/types';
import { goalOf } from '../by-hand/measuring';
import { outputsIn, pointsIn } from '../past/recorded-points';
import { doubtsSince, reworker, reworkNotes, type Reworked } from '../past/rework';
import type { ProblemSource } from '../source';
import type { RunRecord } from './run-record';

/** Each amendment has the whole run judged again, now and in every replay. */
const MOST_POINTS = 500;

interface Outdated extends Reworked {
  /** Of the answers that gave its constraints and its objective, or 0. */
  ids: number[];
}

/** The recorded points at which today's formulas do not give the recorded values. */
export function outdatedIn(folder: string, record: RunRecord, source: ProblemSource): Outdated[] {
  const doubts = doubtsSince(source, record.fingerprint);
  if (doubts.stale.length === 0) return [];
  const { spec, observations, ids } = pointsIn(folder);
  const [rework, outputs] = [reworker(source, doubts), outputsIn(folder, ids)];
  const translate = translation(spec.variables, source.spec.variables);
  return observations.flatMap((observation, i) => {
    const x = translate([...observation.x]);
    const found = x && rework({ observation: { ...observation, x }, outputs: outputs[i] });
    return found && found.differing.length + found.dropped.length > 0
      ? { ...found, ids: ids[i] }
      : [];
  });
}

function checkFewEnough(folder: string, outdated: readonly Outdated[]): void {
  if (outdated.length <= MOST_POINTS) return;
  const fix = `has ${outdated.length} points that the changed formulas bear on, too many to amend. Start a new run with --from ${folder}, which computes them again.`;
  throw new EvopError('problem-changed', folder, fix);
}

/** What takes the place of an answer that gave both constraints and objective. Null withdraws it. */
function wholeAnswer(spec: CheckedSpec, { constraints, ...goal }: Reported): Reported | null {
  if (constraints === undefined) return null;
  if (hasValue(goal)) return { constraints, ...goal };
  return isRuledOut(spec.constraints, constraints)
    ? { constraints, ...goalOf(spec, new Map()) }
    : null;
}

export async function amendOutdated(
  session: Session,
  folder: string,
  record: RunRecord,
  source: ProblemSource,
): Promise<string[]> {
  const outdated = outdatedIn(folder, record, source);
  checkFewEnough(folder, outdated);
  const { spec } = source;
  const limits = spec.constraints.map(({ name }) => name);
  const corrections = new Map<number, Reported | null>();
  const unchecked: Observation[] = [];
  for (const { ids, point, differing, dropped } of outdated) {
    const [checkId = 0, goalId = 0] = ids;
    const { x = [], constraints, ...goal } = point?.observation ?? {};
    const names = [...differing, ...dropped];
    if (checkId > 0 && (checkId === goalId || (spec.combined && goalId === 0))) {
      corrections.set(checkId, wholeAnswer(spec, { constraints, ...goal }));
      if (!constraints && hasValue(goal)) unchecked.push({ x, ...goal });
      continue;
    }
    if (checkId > 0 && names.some((name) => limits.includes(name)))
      corrections.set(checkId, constraints ? { constraints, ...(spec.combined && goal) } : null);
    if (goalId > 0 && names.some((name) => !limits.includes(name) || spec.objectives))
      corrections.set(goalId, hasValue(goal) ? goal : null);
  }
  await session.amendAll(corrections);
  await session.observe(unchecked);
  return reworkNotes(source, outdated);
}
