import { definedEntries } from '../../problem/options';
import type { Options } from '../../problem/types';
import type { HostFlags } from '../../node/sources/evaluators';
import type { Flags } from '../flags';

/** The problem's own options, overruled by the flags. */
export function optionsFrom(flags: Flags, own: Options = {}): Options {
  const { seed, strategy, maxEvaluations, maxPoints, target, tolerance, noise, schedule } = flags;
  // A rolling run is there to keep its jobs busy.
  const isRolling = (schedule ?? own.schedule) === 'rolling';
  const batch = flags.batch ?? own.batch ?? (isRolling ? flags.jobs : undefined);
  return {
    ...own,
    ...definedEntries({ seed, strategy, maxEvaluations, maxPoints, target, tolerance }),
    ...definedEntries({ batch, noise, schedule, patience: flags.patience }),
    ...(flags.control && { controls: { ...own.controls, ...flags.control } }),
  };
}

/** What the flags change in a run that has the `present` options, and goes on with so many `jobs`. */
export function laterOptionsFrom(flags: Flags, present: Options, jobs = 1): Options {
  const options = optionsFrom(flags, definedEntries({ schedule: present.schedule }));
  const beginsRolling = flags.schedule === 'rolling' && present.schedule !== 'rolling';
  return beginsRolling ? { batch: Math.max(present.batch ?? 1, jobs), ...options } : options;
}

export function hostFlagsFrom({ jobs, timeout, retries }: Flags): HostFlags {
  return definedEntries({ jobs, timeout, retries });
}
