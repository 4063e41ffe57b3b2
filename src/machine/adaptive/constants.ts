// The campaign's numbers. Lengths are in units, and a variable's unit is about its range.

/** The first radius of a pass that knows nothing of the place, of one at a good guess, and of one that finishes. */
export const RADIUS = { first: 0.3, near: 0.1, guess: 0.05, finish: 0.01 };

/** A gain counts if it is this many times the tolerance. */
export const REAL_GAIN = 10;
/** A difference of less than this share of a value is put down to rounding. */
export const ROUNDING = 1e-8;

/** Once restarts have gained, this many more get their turn before the last digits are sought. */
export const FINER_WAITS = 3;

/** For each axis, the steps of a descent that takes flat constraints as kept. */
export const RELAXED_STEPS = 1;
/** With more axes than this, a stencil gains more from the first calls than a trust region does. */
export const MOST_AXES_FOR_TRUST = 40;

/** The first hop, the longest, and the factors after one that fell back and one that did not. */
export const HOP = { first: 0.1, longest: 0.5, longer: 2, shorter: 0.7 };
/** A restart has fallen back once it is this share of its first distance from the best point. */
export const HOMING = 0.2;
/** Points this far apart are not one minimum. */
export const ELSEWHERE = 0.1;
/** A restart that has come down to this radius has found its basin's floor, though not its last digits. */
export const SETTLED = 0.002;
/** Minima whose heights above the best agree to this share count as one: a trough, or mirror images. */
export const SAME_DEPTH = 1e-3;
export const MOST_BASINS = 8;

/** How many points that passes have set out from are remembered. */
export const MOST_USED = 200;
/** More known points than this, at once, change the picture too much for the passes under way. */
export const MOST_NEWS = 10;
/** When rolling, a search waits for an answer until this many batches of later requests have been made. */
export const OVERDUE = 3;

/**
 * A run with no budget ends once the restarts that confirm the best value lead the others by the
 * first number, or the second number of them have gained nothing. Each further basin adds as much again.
 */
export const CONFIRMING_LEAD = 2;
export const FRUITLESS_RESTARTS = 5;
/** For each variable: the calls after which a run with no budget ends, and the points with no value that end any. */
export const MOST_CALLS = 10_000;
export const MOST_BARREN = 300;
/** So many passes in a row that ask for nothing new show that nothing is left. */
export const MOST_IDLE = 100;
