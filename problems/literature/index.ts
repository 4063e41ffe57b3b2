import type { LiteratureProblem } from '../known-problem';
import { hartmann6, shekel5, rosenbrock8, shifted_rastrigin4 } from './box-only';
import { g01, g06, g07, g08, hs071, g11, process_synthesis } from './constrained';
import { pressure_vessel, welded_beam, tension_spring, speed_reducer } from './engineering';
import { rotated_abs8, rotated_steps6, mixed_ellipsoid8 } from './rotated';

/** Eighteen problems beyond the guide's. */
export const literatureProblems: Record<string, LiteratureProblem> = {
  pressure_vessel,
  welded_beam,
  tension_spring,
  speed_reducer,
  g01,
  g06,
  g07,
  g08,
  hs071,
  g11,
  process_synthesis,
  hartmann6,
  shekel5,
  rosenbrock8,
  rotated_abs8,
  shifted_rastrigin4,
  rotated_steps6,
  mixed_ellipsoid8,
};
