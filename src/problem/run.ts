// What a problem and its options must agree on.
import { EvopError, refuseSpec } from './errors';
import { checkOptions, type CheckedOptions } from './options';
import { checkSpec, type CheckedSpec } from './spec';
import type { Options } from './types';
import { valueCount } from './variables/domain';

function refuseOption(key: string, detail: string): never {
  throw new EvopError('invalid-option', `options.${key}`, detail);
}

/** Refuses what the guide's method cannot honour, if that is the strategy. */
export function refuseForClassic(spec: CheckedSpec, options: Options): void {
  if (options.strategy !== 'classic') return;
  const cannot = (what: string, otherwise: string): string =>
    `the classic strategy cannot ${what}. Use the adaptive one, or ${otherwise}.`;
  spec.variables.forEach((variable, i) => {
    if (variable.type === 'categorical') {
      refuseSpec(`variables[${i}].type`, cannot('search categories', 'make a run for each'));
    }
    if (variable.type === 'integer' && valueCount(variable) === Infinity) {
      refuseSpec(
        `variables[${i}]`,
        cannot('search an integer with an open side', 'give min and max'),
      );
    }
    if (variable.scale === 'log') {
      refuseSpec(`variables[${i}].scale`, cannot('search on a log scale', 'remove the scale'));
    }
  });
  if (spec.linear) refuseSpec('linear', cannot('hold linear limits', 'write them as constraints'));
  if (spec.objectives) {
    refuseSpec('objectives', cannot('weigh several objectives', 'combine them into one'));
  }
  if (options.noise) refuseOption('noise', cannot('allow for noise', 'leave it out'));
  if (options.patience !== undefined)
    refuseOption('patience', cannot('wait for restarts to agree', 'set controls.nrstrt'));
  if (options.known?.length) refuseOption('known', cannot('use known points', 'leave them out'));
  if (options.schedule === 'rolling') {
    refuseOption('schedule', cannot('go on before a round is whole', 'leave it out'));
  }
}

/** A target speaks of a single value. */
export function refuseForObjectives(spec: CheckedSpec, options: Pick<Options, 'target'>): void {
  if (spec.objectives && options.target !== undefined) {
    refuseOption('target', 'has no meaning with several objectives. Set a budget instead.');
  }
}

/** Checks a problem and its options, apart and together. `known` is left to the caller. */
export function checkRun(
  problem: unknown,
  given: Options,
): { spec: CheckedSpec; options: CheckedOptions } {
  const spec = checkSpec(problem, given?.strategy);
  const options = checkOptions(given, spec.variables.length);
  refuseForClassic(spec, given);
  refuseForObjectives(spec, given);
  return { spec, options };
}
