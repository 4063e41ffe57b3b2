// Section 6 of the guide: its ten steps for choosing the classic controls, as a coroutine that
// yields each run it wants. Like the machine, it calls no user code, so any host can drive it.
import type { Result } from '../../machine/results/result';
import { finiteBox, isStepped, outerBox } from '../../problem/variables/domain';
import { checkOptions } from '../../problem/options';
import { refuseForClassic } from '../../problem/run';
import type { CheckedSpec } from '../../problem/spec';
import type { Controls, Options, Variable } from '../../problem/types';

export interface TuneOptions {
  /** Objective calls for all the runs together. Default 100,000 for each variable. */
  maxEvaluations?: number;
  seed?: number;
  /** Controls that are not tuned, such as `k` and `limit`. */
  controls?: Partial<Controls>;
}

export interface TuneRun {
  /** The guide's step, from 3 to 10. Steps 1 and 2 only set the first controls. */
  step: number;
  controls: Controls;
  seed: number;
  f: number | null;
  ier: number | null;
  objectiveCalls: number;
  /** Whether later runs built on these controls. */
  kept: boolean;
}

export interface TuneResult {
  /** The controls to use with `strategy: 'classic'`. */
  controls: Controls;
  /** The best point of all the runs. */
  x: number[] | null;
  f: number | null;
  /** Why no point was found, or null if one was. */
  reason: string | null;
  runs: TuneRun[];
  objectiveCalls: number;
  /** False if the budget ran out before step 10. */
  complete: boolean;
}

export interface WantedRun {
  variables: readonly Variable[];
  options: Options;
}

type Steps<Returned> = Generator<WantedRun, Returned, Result>;

const FIRST = { nrstrt: 10, phi: 1e-14, phicpx: 1e-9, alpha: 1.2, beta: 0.5, gama: 2 };
const SCANS = { alpha: [1.1, 1.3, 1.4, 1.6, 1.8], beta: [0.3, 0.4, 0.6, 0.7], gama: [2.5, 3, 4] };
const TIGHTER_PHI = [1e-12, 1e-10];
const PHICPX_FACTORS = [100, 10, 1, 0.1, 0.01];
/** One run may take at most this share of what is left, so that a slow one cannot use it all. */
const RUN_SHARE = 1 / 8;
/** Values this close count as the same minimum, and fewer calls decide. */
const SAME_VALUE = 1e-6;
/** On one seed, luck decides which controls find the best minimum. A change must hold on this many. */
const SEEDS = 3;

const callsOf = (runs: readonly TuneRun[]): number =>
  runs.reduce((calls, run) => calls + run.objectiveCalls, 0);
const meanOf = (runs: readonly TuneRun[]): number | null =>
  runs.reduce<number | null>(
    (mean, { f }) => (mean === null || f === null ? null : mean + f / runs.length),
    0,
  );
const convergedOf = (runs: readonly TuneRun[]): number =>
  runs.filter(({ ier }) => ier === 8).length;

/** Breaks a tie in value between a change's runs and the leader's on the same seeds. */
type Preference = (runs: readonly TuneRun[], leader: readonly TuneRun[]) => boolean;

/** The guide's criterion: ier 8, then the fewest calls. */
const isCheaper: Preference = (runs, leader) =>
  (convergedOf(leader) - convergedOf(runs) || callsOf(runs) - callsOf(leader)) < 0;

/** A tighter phi is worth its calls as long as it still converges. */
const stillConverges: Preference = (runs) => convergedOf(runs) === runs.length;

class Tuning {
  readonly outcome: TuneResult;
  private leader: TuneRun[] = [];
  private readonly seeds: number[];
  private readonly budget: number;
  private readonly sign: number;
  private readonly variables: Variable[];

  constructor(spec: CheckedSpec, options: TuneOptions) {
    refuseForClassic(spec, { strategy: 'classic' });
    this.variables = spec.variables as Variable[];
    const { controls, seed } = checkOptions(
      { seed: options.seed, controls: { ...options.controls, ...FIRST } },
      spec.variables.length,
    );
    this.seeds = Array.from({ length: SEEDS }, (_, i) => (seed % 1e15) + 1000 * i);
    this.outcome = {
      controls,
      x: null,
      f: null,
      reason: null,
      runs: [],
      objectiveCalls: 0,
      complete: true,
    };
    this.budget = options.maxEvaluations ?? 100_000 * spec.variables.length;
    this.sign = spec.sense === 'maximize' ? -1 : 1;
  }

  /** Negative if `f` is clearly better than `other`, positive if clearly worse, else 0. */
  compare(f: number | null, other: number | null): number {
    if (f === null || other === null) return Number(f === null) - Number(other === null);
    return Math.abs(f - other) <= SAME_VALUE * Math.abs(other) ? 0 : this.sign * (f - other);
  }

  /** One run, or null if the budget is spent. */
  *run(
    step: number,
    controls: Controls,
    variables: readonly Variable[],
    seed = this.seeds[0],
  ): Steps<TuneRun | null> {
    const { outcome } = this;
    const left = this.budget - outcome.objectiveCalls;
    const maxEvaluations = Math.min(left, Math.max(Math.ceil(RUN_SHARE * left), 50 * controls.k));
    if (maxEvaluations <= 0) {
      outcome.complete = false;
      if (outcome.x === null) outcome.reason = 'The budget allows no run. Raise maxEvaluations.';
      return null;
    }
    const { x, f, ier, counters, message } = yield {
      variables,
      options: { strategy: 'classic', seed, controls, maxEvaluations },
    };
    const run = { step, controls, seed, f, ier, objectiveCalls: counters.objective, kept: false };
    outcome.runs.push(run);
    outcome.objectiveCalls += run.objectiveCalls;
    if (f !== null && (outcome.f === null || this.sign * f < this.sign * outcome.f))
      [outcome.x, outcome.f] = [x, f];
    if (outcome.x === null) outcome.reason = message;
    return run;
  }

  /** Runs a change seed by seed, and keeps it unless it falls behind the leader on the way. */
  *attempt(step: number, change: Partial<Controls>, prefers = isCheaper): Steps<void> {
    const controls = { ...this.outcome.controls, ...change };
    const runs: TuneRun[] = [];
    for (const seed of this.seeds) {
      const run = yield* this.run(step, controls, this.variables, seed);
      // No control helps a start that is infeasible.
      if (run === null || this.outcome.x === null) return;
      runs.push(run);
      if (this.leader.length > 0 && !this.isAhead(runs, prefers)) return;
    }
    for (const run of runs) run.kept = true;
    [this.leader, this.outcome.controls] = [runs, controls];
  }

  private isAhead(runs: readonly TuneRun[], prefers: Preference): boolean {
    const leader = this.leader.slice(0, runs.length);
    const order = this.compare(meanOf(runs), meanOf(leader));
    return order === 0 ? prefers(runs, leader) : order < 0;
  }

  /** Tries each value of one control with the others fixed. Returns whether it changed. */
  *scan(step: number, name: keyof Controls, values: readonly number[]): Steps<boolean> {
    const before = this.outcome.controls[name];
    for (const value of values) if (value !== before) yield* this.attempt(step, { [name]: value });
    return this.outcome.controls[name] !== before;
  }

  /** The variables started at the best point, with continuous ranges cut to this share. */
  around(x: readonly number[], share: number): Variable[] {
    const { variables } = this;
    const { min, max } = finiteBox(variables, outerBox(variables), x);
    return variables.map((variable, i) => {
      if (share === 1 || isStepped(variable)) return { ...variable, start: x[i] };
      const reach = (share * (max[i] - min[i])) / 2;
      return {
        name: variable.name,
        min: Math.max(min[i], x[i] - reach),
        max: Math.min(max[i], x[i] + reach),
        start: x[i],
      };
    });
  }
}

export function* tuneSteps(spec: CheckedSpec, options: TuneOptions): Steps<TuneResult> {
  const tuning = new Tuning(spec, options);
  const { outcome } = tuning;
  yield* tuning.attempt(3, {});
  if (outcome.x === null) return outcome;
  yield* tuning.scan(4, 'alpha', SCANS.alpha);
  for (const phi of TIGHTER_PHI) yield* tuning.attempt(4, { phi }, stillConverges);
  const betaChanged = yield* tuning.scan(5, 'beta', SCANS.beta);
  const gamaChanged = yield* tuning.scan(6, 'gama', SCANS.gama);
  if (betaChanged || gamaChanged) yield* tuning.scan(7, 'alpha', [FIRST.alpha, ...SCANS.alpha]);
  const tidy = (value: number): number => Number(value.toPrecision(1));
  yield* tuning.scan(
    8,
    'phicpx',
    PHICPX_FACTORS.map((factor) => tidy(factor * outcome.controls.phi)),
  );

  // A minimum that creeps on when the run is repeated from it calls for a lower phicpx.
  const before = outcome.f;
  const repeated = yield* tuning.run(9, outcome.controls, tuning.around(outcome.x, 1));
  if (repeated && tuning.compare(repeated.f, before) < 0) {
    yield* tuning.scan(
      9,
      'phicpx',
      [0.1, 1e-3, 1e-5].map((factor) => tidy(factor * outcome.controls.phicpx)),
    );
  }
  yield* tuning.run(10, outcome.controls, tuning.around(outcome.x, 0.01));
  return outcome;
}
