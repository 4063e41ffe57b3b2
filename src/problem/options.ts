import * as z from 'zod/mini';
import { EvopError } from './errors';
import { LIMITS } from './limits';
import {
  fields,
  finiteNumber,
  mustBe,
  numberWhere,
  parse,
  positiveNumber,
  wholeNumber,
} from './schema';
import type { Controls, Observation, Options, Strategy } from './types';

/** Options with every default filled in. What is not set is left out, and so is `known`. */
export interface CheckedOptions extends Omit<Options, 'known'> {
  seed: number;
  strategy: Strategy;
  tolerance: number;
  batch: number;
  controls: Controls;
  noise?: true | number;
  schedule?: 'rolling';
  finiteDifferences?: false;
  absoluteSigma?: true;
}

/** Two numbers agree at `phi` when they differ by less than this over `phi`, relatively. */
export const ROUNDING_ERROR = 1.1e-16;

const DEFAULT_PHI = 1e-10;

function between(low: number, high: number): z.ZodMiniType<number> {
  return numberWhere(`above ${low} and below ${high}`, (value) => value > low && value < high);
}

export const controlsShape = {
  alpha: z.optional(between(1, 2)),
  beta: z.optional(between(0, 1)),
  gama: z.optional(numberWhere('a number above 1', (value) => value > 1 && value < Infinity)),
  del: z.optional(numberWhere('a number, 0 or more', (value) => value >= 0 && value < Infinity)),
  phi: z.optional(numberWhere('from 1e-20 to 1', (value) => value >= 1e-20 && value <= 1)),
  phicpx: z.optional(positiveNumber),
  icon: z.optional(wholeNumber(1)),
  knt: z.optional(wholeNumber(1)),
  k: z.optional(wholeNumber(2, LIMITS.vertices)),
  limit: z.optional(wholeNumber(1)),
  nrstrt: z.optional(wholeNumber(0, LIMITS.restarts)),
  strip: z.optional(numberWhere('above 0 and at most 1', (value) => value > 0 && value <= 1)),
};

export const optionsShape = {
  seed: z.optional(numberWhere('a whole number', Number.isSafeInteger)),
  strategy: z.optional(z.enum(['adaptive', 'classic'], mustBe('"adaptive" or "classic"'))),
  maxEvaluations: z.optional(wholeNumber(0)),
  maxPoints: z.optional(wholeNumber(0)),
  target: z.optional(finiteNumber),
  tolerance: z.optional(between(0, 1)),
  patience: z.optional(positiveNumber),
  batch: z.optional(wholeNumber(1, LIMITS.batch)),
  controls: z.optional(fields(controlsShape)),
  noise: z.optional(
    z.custom<boolean | number>(
      (value) => typeof value === 'boolean' || z.safeParse(positiveNumber, value).success,
      mustBe('true, false or a standard deviation above 0'),
    ),
  ),
  schedule: z.optional(z.enum(['rounds', 'rolling'], mustBe('"rounds" or "rolling"'))),
  finiteDifferences: z.optional(z.boolean(mustBe('true or false'))),
  absoluteSigma: z.optional(z.boolean(mustBe('true or false'))),
  // The rows are checked against the problem, when the run begins.
  known: z.optional(z.custom<Observation[]>(Array.isArray, mustBe('a list of points'))),
};
export const optionsSchema = fields(optionsShape);

/** The entries that are set, with −0 as 0. */
export function definedEntries<Fields extends object>(given: Fields): Fields {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([key, value]) => [key, value === 0 ? 0 : value]),
  ) as Fields;
}

export function refuseControlAtTopLevel(input: unknown): void {
  const misplaced = Object.keys(input ?? {}).find((key) => Object.hasOwn(controlsShape, key));
  if (misplaced !== undefined) {
    const fix = `is a control. Write controls: { ${misplaced}: … }.`;
    throw new EvopError('invalid-option', `options.${misplaced}`, fix);
  }
}

const toleranceOf = (phi: number): number => Math.min(0.5, ROUNDING_ERROR / phi);

/** A tolerance overrules phi, unless it came from phi: checked options must check to themselves. */
function choosePhi(tolerance: number | undefined, phi: number): number {
  if (tolerance === undefined || tolerance === toleranceOf(phi)) return phi;
  return Math.min(1, ROUNDING_ERROR / tolerance);
}

export function checkOptions(input: unknown, variableCount: number): CheckedOptions {
  refuseControlAtTopLevel(input);
  const given = definedEntries(parse(optionsSchema, input, 'invalid-option', 'options'));
  const set = definedEntries(given.controls ?? {});
  const phi = choosePhi(given.tolerance, set.phi ?? DEFAULT_PHI);
  const controls: Controls = {
    alpha: 1.2,
    beta: 0.5,
    gama: 2,
    del: 1e-12,
    phicpx: phi / 10,
    icon: 5,
    knt: 25,
    k: variableCount <= 5 ? 2 * variableCount : variableCount + 1,
    limit: Math.max(6000, 3000 * variableCount),
    nrstrt: 2,
    strip: 1e-4,
    ...set,
    phi,
  };
  if (controls.k <= variableCount) {
    const fix = `${controls.k} vertices cannot span ${variableCount} variables. Use ${variableCount + 1} or more.`;
    throw new EvopError('invalid-option', 'options.controls.k', fix);
  }
  const strategy = given.strategy ?? 'adaptive';
  const { maxEvaluations, maxPoints, target, patience, noise, schedule } = given;
  return {
    seed: given.seed ?? 1,
    strategy,
    tolerance: given.tolerance ?? toleranceOf(phi),
    batch: given.batch ?? (strategy === 'classic' ? Math.min(controls.k, LIMITS.batch) : 1),
    controls,
    ...definedEntries({ maxEvaluations, maxPoints, target, patience }),
    ...(noise && { noise }),
    ...(schedule === 'rolling' && { schedule }),
    ...(given.finiteDifferences === false && { finiteDifferences: false }),
    ...(given.absoluteSigma && { absoluteSigma: true }),
  };
}
