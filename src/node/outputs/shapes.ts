// A run's logs have one shape. So a value that stands otherwise than at the earlier points is suspect.
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod/mini';
import { EvopError, quote } from '../../problem/errors';
import { NAMED, type Sighting } from './finder';
import { FAREWELL } from './wording';

/** How an output has stood so far. `among`, `closing` and `endsLine` go once they have varied. */
export const shapeSchema = z.object({
  /** Counted only as far as it matters. */
  points: z.number(),
  label: z.optional(z.string()),
  unit: z.optional(z.string()),
  /** Of a list. */
  length: z.optional(z.number()),
  /** The most that there have been. */
  matches: z.optional(z.number()),
  among: z.optional(z.number()),
  /** The first word of the log's last line. */
  closing: z.optional(z.string()),
  endsLine: z.optional(z.boolean()),
});
export type Shape = z.infer<typeof shapeSchema>;
export type Traits = Omit<Shape, 'points'>;

/** What may vary by chance is relied on only after this many points. */
const STEADY = 3;
/** Where this many times more points have another shape, the first ones were the odd ones. */
const OUTNUMBERED = 3;
const MOST_COUNTED = 20;
/** A last line that a better point may well lack. */
const REMARK = /warn|note|max|limit|\bnot?\b|exceed/i;

/** `labels` are the names of categories, which a log may print anywhere. */
export function traitsOf(
  { value, label, unit, matches, among }: Sighting,
  log: { text: string; endsLine: boolean },
  labels: ReadonlySet<string>,
): Traits {
  const last = log.text.slice(log.text.lastIndexOf('\n') + 1).slice(0, 200);
  const unlabelled = (words: string[]): string[] => words.filter((word) => !labels.has(word));
  const [word = ''] = unlabelled(last.match(/\p{L}{2,}/gu) ?? []);
  return {
    label: label && unlabelled(label.split(' ')).join(' '),
    unit,
    length: Array.isArray(value) ? value.length : undefined,
    matches,
    among,
    closing: REMARK.test(last) ? undefined : FAREWELL.test(last) ? 'its farewell' : quote(word),
    endsLine: log.endsLine || undefined,
  };
}

const named = (label: string): string =>
  label === NAMED ? 'by its name' : label === '' ? 'with no label' : `as ${quote(label)}`;

/** What shows that one of the two is another quantity, or another list. */
function conflictOf(known: Traits, { label, unit, length }: Traits): string | undefined {
  if (length !== undefined && length !== (known.length ?? length))
    return `has ${length} numbers, but had ${known.length} at the earlier points. If ${length} is right, give "count"`;
  if (label !== undefined && label !== NAMED && label !== (known.label ?? label))
    return `stands ${named(label)}, but stood ${named(known.label as string)} at the earlier points. If both are right, give a pattern`;
  const bases = (each: string): string[] => [each, each.replace(/^[kMGTmµμunpc](?=.)/, '')];
  if (
    unit &&
    known.unit &&
    unit !== known.unit &&
    bases(unit).some((base) => bases(known.unit as string).includes(base))
  )
    return `is in ${unit}, but was in ${known.unit} at the earlier points. Print it in one unit`;
  return undefined;
}

/** What shows that the log stops before its end. */
function shortfallOf(known: Shape, now: Traits): string | undefined {
  const { among = Infinity, matches = 0, closing } = now;
  // One point shows no habit.
  if (known.points > 1 && known.endsLine && !now.endsLine)
    return 'its log ends in the middle of a line';
  if (known.points < STEADY) return undefined;
  if (among < (known.among ?? 0)) return `it is one of ${among} numbers, not ${known.among}`;
  const endsOtherwise =
    known.closing !== undefined &&
    closing !== undefined &&
    closing !== known.closing &&
    closing !== 'its farewell';
  return endsOtherwise && matches < (known.matches ?? 0)
    ? `its log does not end with ${known.closing}`
    : undefined;
}

function merged(known: Shape | undefined, now: Traits): Shape {
  if (known === undefined) return { ...now, points: 1 };
  const steady = <Key extends keyof Traits>(key: Key): Traits[Key] | undefined =>
    known[key] === now[key] ? now[key] : undefined;
  return {
    ...now,
    points: Math.min(known.points + 1, MOST_COUNTED),
    unit: known.unit ?? now.unit,
    matches: now.matches && Math.max(known.matches ?? 0, now.matches),
    among: steady('among'),
    closing: steady('closing'),
    endsLine: steady('endsLine'),
  };
}

/** The shapes of one run's outputs, by name. */
export class Shapes {
  private readonly rivals = new Map<string, number>();

  constructor(
    readonly known = new Map<string, Shape>(),
    private readonly onChange: () => void = () => undefined,
  ) {}

  /** Why the output is suspect, if it is. `isWhole` says that the log is known not to be cut short. */
  doubtOf(name: string, now: Traits, isWhole: boolean): string | undefined {
    const known = this.known.get(name);
    if (known === undefined) return undefined;
    const conflict = conflictOf(known, now);
    if (conflict === undefined) {
      const shortfall = isWhole ? undefined : shortfallOf(known, now);
      const fix = 'If the program did finish, name a text that shows it under "expect"';
      return (
        shortfall &&
        `may be from a log that was cut short: unlike at the earlier points, ${shortfall}. ${fix}`
      );
    }
    const rival = JSON.stringify([name, now.label, now.unit, now.length]);
    const count = (this.rivals.get(rival) ?? 0) + 1;
    this.rivals.set(rival, count);
    const mayBeRight = known.label !== NAMED && (now.length ?? 0) >= (known.length ?? 0);
    if (!mayBeRight || known.points === MOST_COUNTED || count < OUTNUMBERED * known.points)
      return conflict;
    const fix = `As most points are like this one, the first ${known.points} may have been recorded wrongly. Mend that, and start a new run.`;
    throw new EvopError('program', name, `${conflict}. ${fix}`);
  }

  /** Call it for a point that has not failed. */
  learn(name: string, now: Traits): void {
    const known = this.known.get(name);
    const next = merged(known, now);
    this.known.set(name, next);
    if (!isDeepStrictEqual(known, next)) this.onChange();
  }
}
