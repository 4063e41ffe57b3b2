import * as z from 'zod/mini';
import { EvopError } from '../problem/errors';
import { controlsShape, definedEntries, optionsShape } from '../problem/options';
import { fields, parse } from '../problem/schema';
import { advance } from './advance';
import type { EvopState } from './protocol';
import { FINISHED, type Machine } from './state';
import { checkState, update } from './step';

/** New totals for a run, not amounts to add. */
export interface Extension {
  maxEvaluations?: number;
  maxPoints?: number;
  target?: number;
  controls?: { limit?: number };
}

export const extensionSchema = fields({
  maxEvaluations: optionsShape.maxEvaluations,
  maxPoints: optionsShape.maxPoints,
  target: optionsShape.target,
  controls: z.optional(fields({ limit: controlsShape.limit })),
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

export function extendInPlace(state: Machine, extension: Extension): void {
  const { controls, ...totals } = checkExtension(extension);
  refuseBelowUse(state, totals);
  const limit = controls?.limit ?? state.options.controls.limit;
  state.options = { ...state.options, ...totals, controls: { ...state.options.controls, limit } };
  if (state.ijk !== FINISHED) return;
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
