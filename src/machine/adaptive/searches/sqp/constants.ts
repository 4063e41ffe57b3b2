// What the SQP search is tuned by. Lengths are in scales, and noise is relative to the value.

export const PLAN = {
  /** Allowed values this close together, beside the variable's size, pass for continuous. */
  fineGap: 0.01,
  /** The first step may change each variable by about this share of its size. */
  firstStep: 0.5,
};

export const DIFFERENCE = {
  /** The odd digits keep the stencil's points from being round. */
  shortest: 1.0471975511965976e-7,
  longest: 0.3141592653589793,
  /** Before any curvature is known, the step is this many square roots of the rounding. */
  blind: 0.3,
  /** A change under this many noise levels, or under this share of the value, is not sensed. */
  sensed: 3,
  leastSensed: 6e-14,
  /** How often the first stencil may be measured again with other steps. */
  mostCalibrations: 5,
  /** In steps: a point adds a direction if it goes this far that way, and a known one serves this near. */
  outOfLine: 0.1,
  recalled: 100,
  /** A point that was measured ahead of a move serves this near. */
  ahead: 5,
};

export const SCALE = {
  /** While a variable shrinks, its scale keeps this share from one centre to the next. */
  kept: 0.8,
  /** A scale over which the objective changes by `steep` times its size is cut to `cut` times. */
  steep: 1e4,
  cut: 100,
  /** A fit goes on in the logarithm of a variable that has drifted by this factor, looking this often. */
  drift: 100,
  driftEvery: 12,
  /** A fit goes back, so often, from a step that left a parameter this share of its effect. */
  mostRetreats: 2,
  lost: 1e-6,
};

export const NOISE = {
  /** A change this many times too large for its step may be noise, unless it is above `most`. */
  jump: 30,
  most: 0.1,
  /** The points that then measure it, as shares of that step. */
  line: [1e-3, 2e-3],
  /** Their scatter is noise if it is this share of the jump. */
  spoiling: 0.01,
  /** A step this short comes true unless the gradients are wrong; these levels are then supposed in turn. */
  sureLength: 1e-5,
  supposed: [1e-8, 1e-5],
};

export const RADIUS = {
  /** Shares of the promised gain that make a step good, and fair. */
  good: 0.7,
  fair: 0.2,
  /** After a good step the radius is this many of its lengths, or until the model would miss by `miss`. */
  growth: 2.5,
  mostGrowth: 100,
  miss: 0.03,
  /** After a step that ran into a wall of failures, it is this share of its length. */
  afterWall: 0.7,
  /** The radii of the further steps that a batch tries at once, as multiples of the first's length. */
  inBatch: [3, 0.35, 0.1, 0.6, 0.02, 10],
  mostWhenRolling: 3,
};

export const TRIES = {
  most: 10,
  mostCuts: 3,
  mostProjections: 8,
  /** A first step that gains less of its promise has often left for a plateau with no way back. */
  sufficient: 0.1,
  /** Another try must promise what a point gains on average, or this share of what is left of a fit. */
  worthOfRest: 0.2,
  /** A step that is back with less than this share of the first one's promise waits for the others. */
  worthWaiting: 0.7,
  /** A violation under this share of the gain can wait, unless the gain is under so many noise levels. */
  bearable: 0.3,
  closing: 30,
  /** The most that a step which gained more than promised flattens the model. */
  flattest: 0.3,
};

/** The merit function's penalty outweighs the objective's pull by this much, and keeps this share. */
export const PENALTY = { outweigh: 1.5, kept: 0.2 };

export const STOP = {
  mostIterations: 60,
  mostStalls: 5,
  /** A search is outclassed when it would take this many times its last four gains to catch up. */
  catchUp: 10,
};
