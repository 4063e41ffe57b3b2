import * as z from 'zod/mini';
import { count, number, numbers, rows } from '../../schemas';
import type { Machine } from '../../state';
import { vertexSchema } from '../local/probe';
import { SEARCHES, type SearchName } from '../searches';
import { briefSchema } from '../searches/search';

const searchName = z.enum(Object.keys(SEARCHES) as SearchName[]);

/** The passes that look for a better basin. They take turns. */
export const RESTARTS = ['survey', 'hop', 'far', 'slide', 'wide'] as const;
export type Restart = (typeof RESTARTS)[number];

/** With several objectives, the passes that work along the front. They take turns too. */
export const AIMS = ['guess', 'fill', 'push', 'roam'] as const;
export type Aiming = (typeof AIMS)[number];

const accounts = z.record(z.enum([...RESTARTS, ...AIMS]), count);

/** Why a pass was begun. docs/adaptive.md says what each kind is for. */
const kind = z.enum([
  'first',
  'check',
  'refine',
  'polish',
  'rough',
  'finer',
  'stride',
  'neighbour',
  'leap',
  'list',
  'trend',
  'surrogate',
  ...RESTARTS,
  ...AIMS,
]);
export type Kind = z.infer<typeof kind>;

const LEADING: readonly Kind[] = ['first', 'refine', 'polish', 'rough', 'leap', 'finer'];

/** Whether the pass works on the run's best point, and so comes before the others. */
export const isLeading = ({ kind }: { kind: Kind }): boolean => LEADING.includes(kind);

/** One search from one origin. */
const passSchema = z
  .object({
    id: count,
    kind,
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

/** A pass that is due before any restart. Without a frame of its own, it takes the usual one. */
const dueSchema = z.object({
  kind,
  search: searchName,
  /** It waits until this many passes have been made. */
  after: count,
  radius: number,
  frame: z.nullable(briefSchema.shape.frame),
  metric: z.nullable(rows),
  /** For a stride, the point that the last gain came from. Else its origin, if not the best point. */
  from: z.nullable(numbers),
});
export type Due = z.infer<typeof dueSchema>;

export const campaignSchema = z.object({
  /** The passes under way, the leading one first. */
  passes: z.array(passSchema),
  begun: count,
  /** How many passes have set out from the start, and how many more known points may be checked. */
  firsts: count,
  checksLeft: count,
  due: z.array(dueSchema),
  /** The searches that have failed to improve on the best point. */
  confirmed: z.array(searchName),
  /** Whether slopes have proved of no use here. */
  isRough: z.boolean(),
  /** The spread of the objective over the first points. */
  spread: number,
  /** How far a hop goes from the best point, in units. */
  hopLength: number,
  /** Neighbouring values tried since the best point last changed. */
  neighboursTried: count,
  /** For each kind of restart, the trials spent and the passes begun. */
  spent: accounts,
  turns: accounts,
  /** How many points the surveys drew, and hashes of the points that passes have set out from. */
  surveyed: count,
  used: numbers,
  /** The objectives where the latest pushes began, and on the front when it last grew. */
  pushed: rows,
  grownFront: rows,
  /** Passes, and objective calls, at the last real gain. */
  gainedAt: z.object({ restart: count, calls: count }),
  /** Some of the minima found, other than the best. */
  basins: rows,
  /** Passes in a row that asked for nothing new. */
  idlePasses: count,
  /** Points checked since the last pass that made an objective call. */
  barrenPoints: count,
  /** How far the listing of an all-discrete space has come. */
  cursor: count,
  /** When the surrogate's next turn is due. With noise, the estimate at the last, and turns without gain. */
  surrogate: z.object({ next: count, value: z.nullable(number), stalls: count }),
});
export type Campaign = z.infer<typeof campaignSchema>;
export type AdaptiveState = Machine<Campaign>;

/** A check costs a constraint call, or a whole evaluation if the two are combined. */
export const checksFor = (spec: Machine['spec']): number => (spec.combined ? 3 : 100);

export function freshCampaign({ restart, counters, spec }: Machine): Campaign {
  const none = {
    survey: 0,
    hop: 0,
    far: 0,
    slide: 0,
    wide: 0,
    guess: 0,
    fill: 0,
    push: 0,
    roam: 0,
  };
  return {
    passes: [],
    begun: 0,
    due: [],
    firsts: 0,
    checksLeft: checksFor(spec),
    confirmed: [],
    isRough: false,
    spread: 0,
    hopLength: 0,
    neighboursTried: 0,
    spent: none,
    turns: { ...none },
    surveyed: 0,
    used: [],
    pushed: [],
    grownFront: [],
    gainedAt: { restart, calls: counters.objective },
    basins: [],
    idlePasses: 0,
    barrenPoints: 0,
    cursor: 0,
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
