// A recorded value of a formula is only as good as the formula that made it.
import { NOT_MEASURED } from '../../machine/answers/measure';
import { hasValue } from '../../machine/changes/judge';
import { numbersIn, type Output } from '../../problem/outputs';
import { isRuledOut, pastPoint, type PastData, type PastPoint } from '../../sheets/past-data';
import { goalsOf, type Plan } from '../../formulas/plan';
import { Solver } from '../../node/programs/solver';
import { sumOfSquares } from '../../problem/goal';
import type { Observation, Reading } from '../../problem/types';
import { counted } from '../../report/format';
import { goalOf } from '../by-hand/measuring';
import { valuesIn } from '../by-hand/recorded';
import { quantityOf } from '../display/units';
import { fingerprintOf, formulaKey, planOf, type ProblemSource } from '../source';

/** Formulas by name. */
export interface Doubts {
  /** To compute again, where what they read was recorded. */
  stale: string[];
  /** Of those, the ones whose old values are dropped where it was not. */
  changed: string[];
}

export interface Reworked {
  /** Null if nothing of use is left. */
  point: PastPoint | null;
  /** The formulas that now give another value. */
  differing: string[];
  /** The formulas whose value was dropped. */
  dropped: string[];
}

/** A spreadsheet keeps fifteen digits. */
const ROUNDING = 1e-12;

function isSame(one: Output, other: Output): boolean {
  const [a, b] = [numbersIn(one), numbersIn(other)];
  return (
    a.length === b.length &&
    a.every((value, i) => Math.abs(value - b[i]) <= ROUNDING * Math.abs(value))
  );
}

function formulasAfter(plan: Plan | undefined, isMeant: (name: string) => boolean): string[] {
  const all = [...(plan?.formulas.keys() ?? [])];
  const meant = all.filter(isMeant);
  return all.filter((name) => meant.includes(name) || plan?.dependsOn(name, meant));
}

/** The formulas that are not those of the run with this fingerprint. */
export function doubtsSince(source: ProblemSource, was: Record<string, string>): Doubts {
  const [plan, now] = [planOf(source), fingerprintOf(source)];
  const differs = (name: string): boolean => was[formulaKey(name)] !== now[formulaKey(name)];
  return {
    stale: formulasAfter(plan, differs),
    changed: formulasAfter(plan, (name) => differs(name) && formulaKey(name) in was),
  };
}

/** A sheet does not say which formulas made it. One that evop wrote has all that they read, and so shows it. */
export function doubtsOfSheet(source: ProblemSource, { points, isHistory }: PastData): Doubts {
  const plan = planOf(source);
  const stale = formulasAfter(plan, () => true);
  if (!plan || !isHistory) return { stale, changed: [] };
  const rework = reworker(source, { stale, changed: [] });
  const differing = new Set(points.flatMap((point) => rework(point).differing));
  const held = new Set(points.flatMap((point) => [...valuesOfPoint(source, point).keys()]));
  const isUnfounded = (name: string): boolean =>
    [...plan.sourcesOf([name])].some((each) => !held.has(each));
  return {
    stale,
    changed: formulasAfter(plan, (name) => differing.has(name) || isUnfounded(name)),
  };
}

export function valuesOfPoint({ spec }: ProblemSource, point: PastPoint): Map<string, Output> {
  const { observation, someConstraints = [], outputs = [] } = point;
  return new Map([...outputs, ...valuesIn(spec, observation), ...someConstraints]);
}

/** Gives each point the values that today's formulas make of its variables and outputs. */
export function reworker(
  source: ProblemSource,
  { stale, changed }: Doubts,
): (point: PastPoint) => Reworked {
  const untouched = (point: PastPoint): Reworked => ({ point, differing: [], dropped: [] });
  if (source.kind !== 'file' || stale.length === 0) return untouched;
  const [{ spec }, solver] = [source, new Solver(source)];
  const goals = goalsOf(spec);
  return (point) => {
    const { x, error, constraints, ...result } = point.observation;
    if (error !== undefined) return untouched(point);
    const values = valuesOfPoint(source, point);
    const sound = new Map([...values].filter(([name]) => !stale.includes(name)));
    const computed = solver.formulasAt(x, sound);
    // Of a fit, a sheet may have only the sum of the squares.
    const sum = spec.residuals ? result.objective : undefined;
    const isSum = (name: string): boolean => sum !== undefined && name === goals[0];
    const held = stale.filter((name) => values.has(name) || isSum(name));
    const dropped = held.filter((name) => !computed.has(name) && changed.includes(name));
    const differing = held.filter((name) => {
      const now = computed.get(name);
      if (now === undefined) return false;
      return isSum(name)
        ? !isSame(sum as number, sumOfSquares(numbersIn(now)))
        : !isSame(values.get(name) as Output, now);
    });
    if (differing.length + dropped.length === 0) return untouched(point);
    for (const name of dropped) values.delete(name);
    for (const name of stale)
      if (computed.has(name)) values.set(name, computed.get(name) as Output);

    const found = spec.constraints.map(({ name }) => values.get(name) as Reading | undefined);
    const filled = found.map((each) => each ?? NOT_MEASURED);
    const isOut = isRuledOut(spec.constraints, filled);
    const hasGoal = goals.every((name) => values.has(name)) && (hasValue(result) || !isOut);
    const keepsSum = sum !== undefined && !dropped.includes(goals[0]);
    const goal: Omit<Observation, 'x'> = hasGoal ? goalOf(spec, values) : keepsSum ? result : {};
    const readings = isOut && (constraints || !hasValue(goal)) ? filled : found;
    const reworked = pastPoint({ x, ...goal }, spec.constraints, readings);
    const isOfUse = hasValue(goal) || reworked.observation.constraints !== undefined;
    return { point: isOfUse ? reworked : null, differing, dropped };
  };
}

/** What to tell the user of these. */
export function reworkNotes({ spec }: ProblemSource, all: readonly Reworked[]): string[] {
  const about = (key: 'differing' | 'dropped'): [string, string] | null => {
    const lists = all.map((each) => each[key]).filter(({ length }) => length > 0);
    const names = [...new Set(lists.flat())].map((name) => quantityOf(spec, name).name);
    return lists.length > 0 ? [names.join(', '), counted(lists.length, 'point')] : null;
  };
  const [differing, dropped] = [about('differing'), about('dropped')];
  return [
    differing &&
      `Computed ${differing[0]} again at ${differing[1]}, as the formulas give other values.`,
    dropped &&
      `Dropped ${dropped[0]} at ${dropped[1]}, where the formulas give no value from what was recorded.`,
  ].filter((note) => note !== null);
}
