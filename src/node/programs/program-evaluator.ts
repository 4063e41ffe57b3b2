import * as z from 'zod/mini';
import {
  afresh,
  oncePerPoint,
  withRetries,
  type Evaluate,
  type Evaluator,
} from '../../host/evaluator';
import type { Evaluation } from '../../machine/protocol';
import { refuseSpec } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { mustBe, parse, wholeNumber } from '../../problem/schema';
import { checkSpec } from '../../problem/spec';
import type { Options, Spec } from '../../problem/types';
import { computedBy, goalsOf, outputsFor, Plan, type Formulas } from '../../formulas/plan';
import { checkProgramsExist } from './program-files';
import { asWritten, checkPrograms, type Program } from '../../problem-files/program-spec';
import { Solver, type Solvable } from './solver';

export interface ProgramSetup {
  /** It must say `combined` if one program gives the objective together with a constraint. */
  spec: Spec;
  programs: readonly Program[];
  formulas?: Formulas;
  /** Where the programs' paths start. Those with no templates or inputs run there. */
  folder: string;
  /** Where scratch folders go, from `folder`. Default: the system's temporary folder. */
  scratch?: string;
  /** How often to run a program again at a point where it failed. Default 0. */
  retries?: number;
  /** With `noise`, a program runs each time that a point is asked for. */
  options?: Pick<Options, 'noise'>;
}

/** Answers any number of requests. A call's context may hold any part of `Asking`. */
export function solving(problem: Solvable, retries: number): Evaluate {
  const solver = new Solver(problem);
  solver.watchCode();
  return withRetries(
    (request, context) => solver.answer(request, context) as Promise<Evaluation>,
    retries,
  );
}

/** Computes requests by formulas and external programs. Without noise, each runs at most once a point. */
export function programEvaluator({ folder, retries = 0, ...given }: ProgramSetup): Evaluator {
  const { formulas, options, scratch } = given;
  const spec = checkSpec(given.spec);
  const written = Array.isArray(given.programs) ? given.programs.map(asWritten) : given.programs;
  const programs = checkPrograms(spec, written);
  parse(z.string(mustBe('the path of a folder')), folder, 'invalid-option', 'folder');
  parse(z.optional(z.string(mustBe('the path of a folder'))), scratch, 'invalid-option', 'scratch');
  parse(wholeNumber(0, LIMITS.retries), retries, 'invalid-option', 'retries');
  if (spec.movingBounds)
    refuseSpec('movingBounds', 'programs cannot give bounds. Make them constraints.');
  if (new Plan(spec, programs, formulas).isShared && !spec.combined)
    refuseSpec('combined', 'must be true, as one program gives the objective and a constraint.');
  const computed = computedBy(programs, formulas);
  const needed = [...goalsOf(spec), ...outputsFor(spec, 'constraints')];
  const missing = needed.find((name) => !computed.has(name));
  if (missing !== undefined)
    refuseSpec('programs', `none gives "${missing}". Add it to one program's outputs.`);
  checkProgramsExist(programs, folder);
  const evaluate = solving({ spec, programs, formulas, folder, scratch }, retries);
  return { evaluate: options?.noise ? afresh(evaluate) : oncePerPoint(evaluate) };
}
