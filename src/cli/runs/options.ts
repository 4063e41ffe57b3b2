import { definedEntries } from '../../problem/options';
import type { Options } from '../../problem/types';
import type { Flags, HostFlags } from '../flags';

/** The problem's own options, overruled by the flags. */
export function optionsFrom(flags: Flags, own: Options = {}): Options {
  const {
    seed,
    strategy,
    maxEvaluations,
    maxPoints,
    target,
    tolerance,
    batch,
    control: controls,
  } = flags;
  return {
    ...own,
    ...definedEntries({ seed, strategy, maxEvaluations, maxPoints, target, tolerance, batch }),
    ...(controls && { controls: { ...own.controls, ...controls } }),
  };
}

export function hostFlagsFrom({ jobs, timeout, retries }: Flags): HostFlags {
  return definedEntries({ jobs, timeout, retries });
}
