import * as z from 'zod/mini';
import { EvopError } from '../../problem/errors';
import { controlsShape, definedEntries, optionsShape } from '../../problem/options';
import { refuseForClassic, refuseForObjectives } from '../../problem/run';
import { fields, parse } from '../../problem/schema';
import type { Schedule } from '../../problem/types';
import { beginAgain } from '../adaptive/campaign/news';
import { advance } from '../advance';
import type { EvopState } from '../protocol';
import { FINISHED, type Machine } from '../state';
import { checkState, update } from '../step';

/** New totals for a run, not amounts to add. */
export interface Extension {
  maxEvaluations?: number;
  maxPoints?: number;
  target?: number;
  patience?: number;
  absoluteSigma?: boolean;
  controls?: { limit?: number };
  /** These two may change only where the run is rolling, or becomes so. */
  batch?: number;
  schedule?: Schedule;
  /** Holds from the next pass on. */
  finiteDifferences?: boolean;
}

const extensionSchema = fields({
  maxEvaluations: optionsShape.maxEvaluations,
  maxPoints: optionsShape.maxPoints,
  target: optionsShape.target,
  patience: optionsShape.patience,
  absoluteSigma: optionsShape.absoluteSigma,
  controls: z.optional(fields({ limit: controlsShape.limit })),
  batch: optionsShape.batch,
  schedule: optionsShape.schedule,
  finiteDifferences: optionsShape.finiteDifferences,
});

export function checkExtension(extension: unknown): Extension {
  return definedEntries(parse(extensionSchema, extension, 'invalid-option', 'extension'));
}

function refuseBelowUse(state: Machine, extension: Extension): void {
  const pending = state.requests.length;
  const used = { maxEvaluations: state.counters.objective, maxPoints: state.points };
  for (const key of ['maxEvaluations', 'maxPoints'] as const) {
    const least = Math.min(used[key] + pending, state.options[key] ?? Infinity);
    if ((extension[key] ?? least) < least) {
      const fix = `is the new total, and the run has already used ${least}. Give ${least} or more.`;
      throw new EvopError('invalid-option', `extension.${key}`, fix);
    }
  }
}

/** Sets the options, and nothing else. */
export function takeExtension(state: Machine, extension: Extension): void {
  const { controls, schedule, finiteDifferences, absoluteSigma, ...totals } = extension;
  const limit = controls?.limit ?? state.options.controls.limit;
  state.options = { ...state.options, ...totals, controls: { ...state.options.controls, limit } };
  if (schedule === 'rolling') state.options.schedule = schedule;
  if (schedule === 'rounds') delete state.options.schedule;
  if (finiteDifferences === false) state.options.finiteDifferences = false;
  if (finiteDifferences) delete state.options.finiteDifferences;
  if (absoluteSigma) state.options.absoluteSigma = true;
  if (absoluteSigma === false) delete state.options.absoluteSigma;
}

export function extendInPlace(state: Machine, given: Extension): void {
  const extension = checkExtension(given);
  const { spec, options: was } = state;
  refuseBelowUse(state, extension);
  refuseForObjectives(spec, extension);
  refuseForClassic(spec, {
    strategy: was.strategy,
    schedule: extension.schedule,
    patience: extension.patience,
  });
  const isResized = (extension.batch ?? was.batch) !== was.batch;
  if (isResized && was.schedule !== 'rolling' && extension.schedule !== 'rolling') {
    const fix = `is ${was.batch}, and can change only with the schedule "rolling". Set that too, or leave it out.`;
    throw new EvopError('invalid-option', 'extension.batch', fix);
  }
  takeExtension(state, extension);
  const isRescheduled = state.options.schedule !== was.schedule;
  if (isRescheduled) beginAgain(state);
  if (isResized || isRescheduled) state.changes++;
  else if (state.ijk !== FINISHED && was.schedule !== 'rolling') return;
  state.stop = null;
  advance(state);
}

/**
 * Continues a run under larger budgets or a new target, as if it had had them from the start.
 * A new `controls.limit` holds from the pass under way: passes that the old one ended stay ended.
 */
export function extend(state: EvopState, extension: Extension): EvopState {
  return update(checkState(state), (copy) => extendInPlace(copy, extension));
}
