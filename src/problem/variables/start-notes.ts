import { clamp, nearestAllowed, outerBox } from './domain';
import { quote } from '../errors';
import type { CheckedVariable } from './variable';

/** A sentence for each start that its variable does not allow, with the value taken instead. */
export function startNotes(variables: readonly CheckedVariable[]): string[] {
  return variables.flatMap((variable) => {
    if (variable.type === 'categorical' || variable.start === undefined) return [];
    const { name, start } = variable;
    const box = outerBox([variable]);
    const [min, max] = [box.min[0], box.max[0]];
    const moved = nearestAllowed(variable, clamp(start, min, max));
    // A start that was computed may miss a step by a rounding error.
    if (Math.abs(moved - start) <= 1e-12 * Math.abs(start)) return [];
    const fault =
      start > max ? 'is above its range' : start < min ? 'is below its range' : 'is not allowed';
    return [`The start of ${quote(name)}, ${start}, ${fault}, so it starts at ${moved}.`];
  });
}
