// What a search is. It reads the archive, proposes points and says when it is done. It sees no
// other search's state, and no budget.
import * as z from 'zod/mini';
import type { RandomSource } from '../../../numerics/random';
import type { Vector } from '../../../numerics/algebra/vector';
import type { CheckedOptions } from '../../../problem/options';
import { count, number, numbers, rows } from '../../schemas';
import type { Setting } from '../../trial';
import type { Archive } from '../archive/archive';
import type { Reader } from '../local/failures';
import { frameSchema } from '../local/frame';
import { goalSchema, vertexSchema, type Probe, type Vertex } from '../local/probe';

/** What the campaign asks of a search. */
export const briefSchema = z.object({
  /** Where to begin, and along which variables to move. */
  origin: numbers,
  frame: frameSchema,
  /** How far to look at first, in the frame's units, and the shape of that reach if not round. */
  radius: number,
  metric: z.nullable(rows),
  /** With several objectives, which to lower and how high the others may go. */
  goal: z.nullable(goalSchema),
  /** The best point when the pass began. A search that cannot catch up with it may stop. */
  toBeat: z.nullable(vertexSchema),
  /** A search that comes this near to `toBeat`, and is no better, has only found it again. */
  homing: number,
  /** The spread of the objective over the run's first points, or 0 if it is not known yet. */
  spread: number,
  /** How many times the usual number of points to draw at once. 0 unless the pass is to be wide. */
  width: count,
  /** The relative gain that is too small to go on for. */
  tolerance: number,
  /** The most steps to take, where the pass is not meant to converge. */
  steps: z.nullable(count),
  /** With noise, the difference in value that is too small to go on for. */
  floor: z.optional(number),
  /** By what share of itself the objective was found to be rough, if it was. */
  roughness: z.optional(number),
  /** Whether a stencil's points must lie far enough apart to be set by hand. */
  hasLongSteps: z.optional(z.boolean()),
  /** Whether to take flat constraints as kept, so as to get through to what lies beyond them. */
  isRelaxed: z.optional(z.boolean()),
  /** The points to visit, for a pass that does only that. */
  points: rows,
});
export type Brief = z.infer<typeof briefSchema>;

export interface World extends Reader {
  brief: Brief;
  archive: Archive;
  dice: RandomSource;
  tolerance: number;
  /** How many trials the search may have out at once, when no other needs them. */
  batch: number;
  /** How many more are wanted now. Any beyond that wait their turn. */
  room: number;
  /** Whether answers come one by one, while others are pending, instead of as whole rounds. */
  isRolling: boolean;
  /** The points that the search is still waiting for. */
  pending: readonly Vector[];
  /** Every trial that is not yet in the archive, whoever proposed it. */
  underWay: readonly { x: Vector }[];
  /** The standard deviation of a reading, or true if that is not known. */
  noise: true | number | undefined;
  /** How many trials it has proposed. */
  proposed: number;
}

export interface Aim<Note> {
  x: number[];
  /** Comes back with the outcome. */
  note: Note;
  /** Ask for the constraints alone. */
  checkOnly?: boolean;
  /** Measure the point even if it has been measured. */
  again?: boolean;
}

/** A settled trial. A point that the search did not ask for, or had given up on, has no note. */
export interface Finding<Note> {
  probe: Probe;
  /** Where the search aimed, before rounding and bounds. */
  aim: number[];
  note: Note | null;
}

export const ENDINGS = [
  'converged',
  /** Kinks, steps or noise keep its models from telling more. */
  'rough',
  /** Jumps or walls hold it up, where longer steps may still gain. */
  'blocked',
  /** It is still gaining, but so slowly that another search may do better. */
  'slow',
  /** It was still gaining, and needs larger units. */
  'unfinished',
  'outclassed',
  'returned',
  'stranded',
  /** Its origin breaks a constraint. */
  'infeasible',
  /** It sought a feasible point, and has one. */
  'feasible',
] as const;
export type Ending = (typeof ENDINGS)[number];

export interface Report {
  ending: Ending;
  /** Where the search stands, and the scale that it had come down to. */
  x: number[];
  radius: number;
  /** The shape that it learned, in its frame's units. */
  metric?: number[][];
  /** The spread of the objective that it saw at first. */
  spread?: number;
  /** By what share of itself it found the objective to be rough. */
  roughness?: number;
}

/** Where a search is to begin: the part of its brief that does not depend on how the run stands. */
export type Plan = Pick<Brief, 'origin' | 'frame' | 'radius'> & Partial<Brief>;

/** What a plan may depend on. */
export type Planning = Setting & { options: Pick<CheckedOptions, 'finiteDifferences'> };

/**
 * What a search is good for. The campaign asks for a skill, and never for a search by name. The
 * first four descend to a local minimum, of a function that is as they say.
 */
export const SKILLS = [
  'smooth',
  'rippled',
  'jagged',
  'noisy',
  /** It descends by exchanges among choices that linear limits tie together. */
  'combinatorial',
  /** It models the whole box. */
  'global',
  /** It finds a feasible point. */
  'restoring',
  /** It tries the points of its brief. */
  'sampling',
] as const;
export type Skill = (typeof SKILLS)[number];

/** Above this many axes a quadratic model costs more time than the evaluations it saves. */
export const MOST_MODELLED_AXES = 250;

/** A search assigns to the fields of its state, and replaces anything deeper. */
export interface Search<State extends object = object, Note = unknown> {
  skill: Skill;
  /** The most axes that it can work along, if there is a limit. */
  mostAxes?: number;
  /** For a search that finds its own scales: its plan from `x`, or null if it can do nothing there. */
  ownPlan?: (planning: Planning, x: Vector) => Plan | null;
  stateSchema: z.ZodMiniType<State>;
  noteSchema: z.ZodMiniType<Note>;
  begin(world: World): State;
  /** More points, or its report. It may return none only while some are pending. */
  propose(world: World, state: State): Aim<Note>[] | Report;
  /** Hears of a whole round, or of one trial when rolling. */
  learn(world: World, state: State, findings: readonly Finding<Note>[]): void;
  /** Another point in place of one that proved infeasible, before the round goes on. */
  mend?(world: World, state: State, probe: Probe, note: Note): Aim<Note> | null;
  /** The most trials that it can make good use of at once. */
  appetite(axes: number): number;
  /** What the state shows while this search leads. */
  show(state: State): { ijk: number; vertices: readonly Vertex[] };
}
