// The ways in which a simulator says "not here" without giving a slope: it fails, it prints a
// stand-in such as 1e20, or it has a constraint that reads the same wherever it is kept.
import * as z from 'zod/mini';
import { count, number } from '../../schemas';
import type { Incumbent } from '../../state';
import { excessOf, type Outcome, type Setting } from '../../trial';
import { probeOf, UNLIMITED, type Goal, type Probe } from './probe';

/** The one value that some readings have had, and how many they are; null once there were two. */
const levelSchema = z.nullable(z.object({ value: number, repeats: count }));
type Level = z.infer<typeof levelSchema>;

export const signsSchema = z.object({
  /** For each constraint, its level where it is kept, and where it is broken. */
  levels: z.array(z.object({ kept: levelSchema, broken: levelSchema })),
  /** How many points have come since the last one that was barred, if any was. */
  sinceBarred: z.nullable(count),
  /** The share of the latest points that were barred. */
  share: number,
});
export type Signs = z.infer<typeof signsSchema>;

export interface Reader extends Setting {
  best: Incumbent | null;
  signs: Signs;
}

export function noSigns({ spec }: Setting): Signs {
  const unread = { value: 0, repeats: 0 };
  const levels = spec.constraints.map(({ equals }) => ({
    kept: equals === undefined ? unread : null,
    broken: unread,
  }));
  return { levels, sinceBarred: null, share: 0 };
}

/** A stand-in is at least this large, and this many times the size of a true value. */
const LEAST_STAND_IN = 999_999;
const BEYOND_USUAL = 1000;
/** The size of a true value, while none is known. */
const USUAL = 1e12;
const LARGEST_FLOAT = 3.4e38;

/** Whether the value is both huge and of the kind that a programmer writes: 1e20, 9.99e99, the largest float. */
function isStandIn(value: number, usual = USUAL): boolean {
  const size = Math.abs(value);
  if (size < LEAST_STAND_IN || size < BEYOND_USUAL * Math.abs(usual)) return false;
  const isLargest = size > 1e308 || Math.abs(size / LARGEST_FLOAT - 1) < 1e-3;
  return isLargest || /^(\d(\.\d)?|9\.9+)e/.test(size.toExponential());
}

/** Whether the constraint says only yes, or as `max(0, …)` does, only how far no. */
function isFlat({ spec, signs }: Reader, constraint: number): boolean {
  const { kept = null, broken = null } = signs.levels.at(constraint) ?? {};
  return (
    kept !== null && kept.repeats + (broken?.repeats ?? 0) > Math.max(2, spec.variables.length)
  );
}

/** Whether a margin on this side says how far the limit is. That of a flat constraint does at most where it is broken. */
export function hasSlope(reader: Reader, side: number, margin: number): boolean {
  return (
    !isFlat(reader, side >> 1) || (margin < 0 && reader.signs.levels[side >> 1].broken === null)
  );
}

/** Programs that fail or say only yes and no mostly jump too, which matters on scales above this. */
const FINE = 0.003;

export const mayJump = ({ signs }: Reader, radius: number): boolean =>
  signs.sinceBarred !== null && radius > FINE;

/** Whether there are yes-or-no constraints, beyond which the objective can still be read. */
export function canTunnel(reader: Reader): boolean {
  const { combined, constraints } = reader.spec;
  return combined === true && constraints.some((_, j) => !hasSlope(reader, 2 * j, -1));
}

/** The flat constraints that the point breaks, by their sides. */
export function flatBreaches(reader: Reader, { margins }: Probe): number[] {
  const sides: number[] = [];
  for (let side = 0; side < margins.length; side++)
    if (margins[side] < 0 && isFlat(reader, side >> 1)) sides.push(side);
  return sides;
}

/** Whether the point has no value, for a reason that no model of a margin shows. */
export function isBarred(reader: Reader, probe: Probe): boolean {
  if (probe.verdict !== 'infeasible') return probe.verdict === 'failed';
  return flatBreaches(reader, probe).length > 0;
}

/** What a pass makes of an outcome, as its brief has it. */
interface View {
  goal?: Goal | null;
  isRelaxed?: boolean;
}

/** `probeOf`, with stand-ins taken out. A point that only they rule out has failed. */
export function readProbe(
  reader: Reader,
  outcome: Outcome,
  { goal = null, isRelaxed }: View = {},
): Probe {
  const probe = probeOf(reader, outcome, goal);
  const { best } = reader;
  const { f, measures } = outcome;
  if (probe.margins.length > 0) {
    measures.forEach(({ value, min, max }, j) => {
      const usual = best?.measures[j].value ?? USUAL;
      if (isStandIn(value, Math.max(Math.abs(usual), Math.abs(min ?? 0), Math.abs(max ?? 0))))
        probe.margins.fill(UNLIMITED, 2 * j, 2 * j + 2);
    });
  }
  const hasNoValue = f !== null && f > 0 && isStandIn(f, best?.f);
  const hasFailed =
    probe.verdict === 'infeasible'
      ? probe.margins.length > 0 && !probe.margins.some((margin) => margin < 0)
      : probe.verdict === 'feasible' && hasNoValue;
  if (hasFailed) probe.verdict = 'failed';
  if (isRelaxed && probe.verdict === 'infeasible' && f !== null && !hasNoValue) {
    for (const side of flatBreaches(reader, probe)) probe.margins[side] = UNLIMITED;
    if (probe.margins.every((margin) => margin >= 0)) probe.verdict = 'feasible';
  }
  // Beyond such a border, values often come from another branch of the program.
  if (hasNoValue || isBarred(reader, probe)) probe.f = probe.residuals = null;
  return probe;
}

function levelWith(level: Level, value: number): Level {
  const isSame = level && (level.repeats === 0 || level.value === value);
  return isSame ? { value, repeats: level.repeats + 1 } : null;
}

/** The weight of the latest point in the share that is barred. */
const LATEST_WEIGHT = 0.3;

/** The signs once this outcome is known too. */
export function signsWith(reader: Reader, outcome: Outcome): Signs {
  const { signs } = reader;
  const { measures, verdict } = outcome;
  if (verdict === 'outside') return signs;
  const levels = signs.levels.map((level, j) => {
    const measured = measures.at(j);
    if (!level.kept || !measured || (measured.min === null && measured.max === null)) return level;
    const { kept, broken } = level;
    const { value } = measured;
    return excessOf(measured) > 0
      ? { kept, broken: levelWith(broken, value) }
      : { kept: levelWith(kept, value), broken };
  });
  const isOut = isBarred(reader, readProbe(reader, outcome));
  const share = signs.share + LATEST_WEIGHT * (Number(isOut) - signs.share);
  return {
    levels,
    share,
    sinceBarred: isOut ? 0 : signs.sinceBarred === null ? null : signs.sinceBarred + 1,
  };
}
