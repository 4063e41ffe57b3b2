import * as z from 'zod/mini';
import { count, number, numbers, rows } from '../../schemas';
import type { Machine } from '../../state';
import { entriesOf } from '../archive/archive';
import { noSigns, signsSchema, signsWith } from '../local/failures';
import { frameSchema } from '../local/frame';
import { vertexSchema } from '../local/probe';
import { SEARCHES, type SearchName } from '../searches';
import { briefSchema, SKILLS } from '../searches/search';

const searchName = z.enum(Object.keys(SEARCHES) as SearchName[]);

/** Why a pass was begun: a row of the table in schedule.ts. */
const kind = z.enum([
  'check',
  'surrogate',
  'first',
  'polish',
  'list',
  'guess',
  'aim',
  'neighbour',
  'survey',
  'hop',
  'far',
]);
export type Kind = z.infer<typeof kind>;

/** A leading pass works on the best point, and gets the batch first. A restart looks for a better basin. */
const role = z.enum(['leading', 'restart', 'aside']);
export type Role = z.infer<typeof role>;

/** One search from one origin. */
const passSchema = z
  .object({
    id: count,
    kind,
    role,
    search: searchName,
    brief: briefSchema,
    /** The search's own. */
    state: z.custom<object>(),
    /** While it seeks a feasible point, the search that takes over there; and whether it has sought. */
    then: z.nullable(searchName),
    hasSought: z.boolean(),
    proposed: count,
    /** Of its trials, how many needed any request, and how many an objective call. */
    asked: count,
    calls: count,
    best: z.nullable(vertexSchema),
  })
  .check(
    z.refine(
      ({ search, state }) => z.safeParse(SEARCHES[search].stateSchema, state).success,
      'does not fit its search.',
    ),
  );
export type Pass = z.infer<typeof passSchema>;

export const isLeading = ({ role }: Pass): boolean => role === 'leading';

/** A pass that would finish what another has found. */
const polishSchema = z.object({
  skill: z.enum(SKILLS),
  radius: number,
  /** Its origin, if not the best point. */
  from: z.optional(numbers),
  /** The coordinates and the shape that the other pass learned. */
  frame: z.optional(frameSchema),
  metric: z.optional(rows),
  /** As in a brief. */
  tolerance: z.optional(number),
  floor: z.optional(number),
  isRelaxed: z.optional(z.boolean()),
  /** It waits until this many passes have been made. */
  after: z.optional(count),
});
export type Polish = z.infer<typeof polishSchema>;

export const campaignSchema = z.object({
  /** The passes under way, the leading ones first, and those that a gain has made due. */
  passes: z.array(passSchema),
  due: z.array(polishSchema),
  begun: count,
  /** For each kind of pass, how many were begun, and the trials that count toward its share. */
  turns: z.record(kind, count),
  spent: z.record(kind, count),
  /** How many more known points may be checked, and hashes of the points that passes have set out from. */
  checksLeft: count,
  used: numbers,
  signs: signsSchema,
  /** Whether slopes have proved of no use here. */
  isRough: z.boolean(),
  /** By what share of itself the objective was found to be rough; 0 if it was not. */
  roughness: number,
  /** Whether limits with no slope have kept a pass from any feasible point. */
  isShutOut: z.boolean(),
  /** The spread of the objective over the first points. */
  spread: number,
  /** How far a hop goes from the best point, in units. */
  hopLength: number,
  /** Neighbouring values tried since the best point last changed. */
  neighboursTried: count,
  /** Whether a survey has ended since the last far pass began. */
  hasTrend: z.boolean(),
  /** The objectives on the front when it last grew. */
  grownFront: rows,
  /** The best point as of the last round; and the last value that was clearly lower, with its call if that is known. */
  record: z.nullable(z.extend(vertexSchema, { level: number, call: z.nullable(count) })),
  /** The passes and objective calls when a pass last gained. */
  gainedAt: z.object({ restart: count, calls: count }),
  /** The restarts that have ended since, and how many of them came to the best value again. */
  restartsSince: count,
  confirmations: count,
  /** The values of some of the minima found, other than the best. */
  basins: numbers,
  /** Passes in a row that asked for nothing new. */
  idlePasses: count,
  /** Points checked since the last pass that made an objective call. */
  barrenPoints: count,
  /** How far the listing of an all-discrete space has come. */
  cursor: count,
  /** Under linear limits: whether a full search has found no point that is new, or has given up. */
  untried: z.enum(['some', 'none', 'abandoned']),
  /** When the surrogate's next turn is due. With noise, the estimate at the last, and turns without gain. */
  surrogate: z.object({ next: count, value: z.nullable(number), stalls: count }),
});
export type Campaign = z.infer<typeof campaignSchema>;
export type AdaptiveState = Machine<Campaign>;

/** A check costs a constraint call, or a whole evaluation if the two are combined. */
export const checksFor = (spec: Machine['spec']): number => (spec.combined ? 3 : 100);

export function freshCampaign(state: Machine): Campaign {
  const { restart, counters, spec, box, best, archive } = state;
  const none = (): Campaign['turns'] =>
    Object.fromEntries(kind.options.map((each) => [each, 0])) as Campaign['turns'];
  return {
    passes: [],
    due: [],
    begun: 0,
    turns: none(),
    spent: none(),
    checksLeft: checksFor(spec),
    used: [],
    signs: entriesOf(archive).reduce(
      (signs, entry) => signsWith({ spec, box, best, signs }, entry),
      noSigns(state),
    ),
    isRough: false,
    roughness: 0,
    isShutOut: false,
    spread: 0,
    hopLength: 0,
    neighboursTried: 0,
    hasTrend: false,
    grownFront: [],
    record: best && { x: best.x, f: best.f, level: best.f, call: null },
    gainedAt: { restart, calls: counters.objective },
    restartsSince: 0,
    confirmations: 0,
    basins: [],
    idlePasses: 0,
    barrenPoints: 0,
    cursor: 0,
    untried: 'some',
    surrogate: { next: 0, value: null, stalls: 0 },
  };
}

/** Whether each trial's note is one that its pass's search could have made. */
export function notesFit({ trials, search }: AdaptiveState): boolean {
  return trials.every(({ owner }) => {
    const pass = search.passes.find(({ id }) => id === owner?.pass);
    return !pass || z.safeParse(SEARCHES[pass.search].noteSchema, owner?.note).success;
  });
}
