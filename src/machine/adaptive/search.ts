import type { Curved } from '../../numerics/quadratic-fit';
import { roundShape, type Shape } from '../../numerics/shape';
import type { Triangle } from '../../numerics/triangle';
import type { Machine } from '../state';
import type { Trial } from '../trial';

/** A point where the constraints were computed. It is feasible if no margin is negative. */
export interface Probe {
  x: number[];
  /** How far inside each limit it lies: see margins.ts. */
  margins: number[];
  f: number | null;
}

export interface Vertex {
  x: number[];
  f: number;
}

/** What it takes to move an infeasible trial back onto the limits. */
export interface Repair {
  /** The gradient of each watched margin. */
  normals: number[][];
  previous: Probe | null;
  tries: number;
}

/** Where a pass begins. docs/adaptive.md says what each kind is for. */
export type PassKind =
  'first' | 'polish' | 'rough' | 'neighbour' | 'leap' | 'slide' | 'hop' | 'far' | 'trend' | 'wide';

/** How a pass ended. */
export type Ending = 'converged' | 'rough' | 'unfinished' | 'outclassed' | 'returned' | 'stranded';

/** The running averages that steer the redrawn complex. */
export interface Drift {
  mean: number[];
  shapePath: number[];
  sizePath: number[];
  /** Directions of the worst vertices, to reflect in the next complex. */
  reflections: number[][];
  generation: number;
  /** The best value of each recent complex. */
  history: number[];
  /** Whether the last vertex is the smoothed model's lowest point. */
  hasGuess: boolean;
}

/** The memory of one pass: a descent from one starting point. */
export interface Pass {
  kind: PassKind;
  ending: Ending | null;
  origin: number[];
  /** The best point of the run when the pass began. */
  toBeat: Vertex | null;
  /** The variables that move, and the length that is 1 in each one's offsets. */
  axes: number[];
  units: number[];
  shape: Shape;
  /** The best point of the pass; before it has a feasible one, the least infeasible. */
  centre: Probe;
  probes: Probe[];
  /** How far a step may go, and the scale below which that does not fall for now. */
  radius: number;
  resolution: number;
  firstRadius: number;
  /** The model failed at the finest radius, so only a gap in the complex can excuse it. */
  mayShrink: boolean;
  /** The size of the objective where the pass began. Models work in these units. */
  valueUnit: number;
  /** The latest model of the objective, and the centre that it was fitted round. */
  model: Curved | null;
  modelCentre: Probe | null;
  /** The count of trials when the shape last leaned toward the model. */
  leanedAt: number;
  damping: number;
  /** The margins that are modelled, and their curvatures. */
  watched: number[];
  limitCurvatures: (Triangle | null)[];
  repairs: (Repair | null)[];
  /** For each model step of the round: the change that the model expects, and its length. */
  forecasts: { change: number; length: number }[];
  /** The model's latest errors at this resolution. */
  errors: { error: number; rise: number }[];
  /** Moves to a neighbouring value tried since the centre last moved by one. */
  nudges: number;
  /** The latest vertices to have left the complex. */
  retired: Vertex[];
  /** Trials since the last fit that took in the retired vertices. */
  sinceWholeFit: number;
  /** Rounds of probes or spreading since the last success. */
  attempts: number;
  /** The value and the model's error as each finer resolution began. */
  levels: { value: number; error: number }[];
  /** The value at the last check of progress, and the count of trials then. */
  milestone: { value: number; trials: number };
  trialCount: number;
  /** Trials that failed since the resolution last fell. */
  setbacks: number;
  seekSteps: number;
  drift: Drift | null;
}

/** The outcome of a point, kept so that it is never asked for again. */
export type Outcome = Pick<Trial, 'verdict' | 'box' | 'measures' | 'f'>;

export interface Memory {
  keys: number[];
  outcomes: Outcome[];
}

/** The memory of the whole run. */
export interface Campaign {
  recent: Memory;
  lasting: Memory;
  /** Short hashes of more of the points evaluated, in blocks that are never changed once full. */
  seen: number[][];
  /** Margins of the moving bounds that a trial has run into. */
  hitBounds: number[];
  /** Points drawn over the whole box, and how many were drawn for them. */
  survey: (Vertex & { outcome: Outcome; used: boolean })[];
  surveyed: number;
  /** The spread of the objective over the first complex. */
  valueSpread: number;
  /** How far a hop goes from the best point, as a share of the ranges. */
  hopLength: number;
  /** Neighbouring values tried since the best point last changed. */
  neighboursTried: number;
  /** Trials spent on each kind of restart, and how many wide passes and slides were made. */
  spent: Record<'slide' | 'hop' | 'far' | 'trend' | 'wide', number>;
  wideDraws: number;
  slides: number;
  /** Coarse points of recent passes: see atlas.ts. */
  atlas: Vertex[];
  /** The kind of pass that is owed to the best point, with the radius to begin at. */
  owed: { kind: 'polish' | 'rough' | 'leap'; radius: number } | null;
  /** Passes, and objective calls, at the last real gain. */
  gainedAt: { restart: number; calls: number };
  /** Passes in a row that asked for nothing new. */
  idlePasses: number;
  /** Points checked since the last pass that made an objective call. */
  barrenPoints: number;
  /** How far the listing of an all-discrete space has come. */
  cursor: number;
}

export type AdaptiveSearch = Pass & Campaign;
export type AdaptiveState = Machine<AdaptiveSearch>;

export function freshPass(
  kind: PassKind,
  origin: number[],
  axes: number[],
  units: number[],
  radius: number,
): Pass {
  return {
    kind,
    ending: null,
    origin,
    toBeat: null,
    axes,
    units,
    shape: roundShape(axes.length),
    centre: { x: origin, margins: [], f: null },
    probes: [],
    radius,
    resolution: radius,
    firstRadius: radius,
    mayShrink: false,
    valueUnit: 1,
    model: null,
    modelCentre: null,
    leanedAt: 0,
    damping: 0,
    watched: [],
    limitCurvatures: [],
    repairs: [],
    forecasts: [],
    errors: [],
    nudges: 0,
    retired: [],
    sinceWholeFit: 0,
    attempts: 0,
    levels: [],
    milestone: { value: 0, trials: 0 },
    trialCount: 0,
    setbacks: 0,
    seekSteps: 0,
    drift: null,
  };
}

export function freshCampaign(): Campaign {
  return {
    recent: { keys: [], outcomes: [] },
    lasting: { keys: [], outcomes: [] },
    seen: [[]],
    hitBounds: [],
    survey: [],
    surveyed: 0,
    valueSpread: 0,
    hopLength: 0,
    neighboursTried: 0,
    slides: 0,
    atlas: [],
    spent: { slide: 0, hop: 0, far: 0, trend: 0, wide: 0 },
    wideDraws: 0,
    owed: null,
    gainedAt: { restart: 0, calls: 0 },
    idlePasses: 0,
    barrenPoints: 0,
    cursor: 0,
  };
}
