// The methods of `evop serve`, on one study at a time. docs/serve.md describes them.
import * as z from 'zod/mini';
import { EvopError } from '../problem/errors';
import { optionsShape } from '../problem/options';
import { aFlag, isObject, mustBe, positiveNumber } from '../problem/schema';
import { INTERRUPTIONS, type KeptStudy, type PastTrial, type StudyResult } from '../study';
import type { TellOptions, ToldResults, Trial } from '../study';
import { open, problemIn, type Opened, type Opening } from './opening';
import { LINE_BYTES, method, type Methods } from './rpc';

/** It is raised only by a change that would break a client. */
const PROTOCOL = 1;

/** The study checks these, as it does a JavaScript caller's. */
const unchecked = <Value>(): z.ZodMiniType<Value> =>
  z.optional(z.unknown()) as z.ZodMiniType<Value>;
const [id, results] = [unchecked<number>(), unchecked<ToldResults>()];
const reason = unchecked<string | undefined>();
const telling = { at: unchecked<TellOptions['at']>(), again: aFlag };
const problem = z.custom<object>(isObject, mustBe('an object with the keys of a problem file'));
const out = z.custom<string>((path) => typeof path === 'string' && path !== '', mustBe('a folder'));
const { maxEvaluations, maxPoints, target, patience } = optionsShape;
const budgets = { maxEvaluations, maxPoints, target, patience };

const SPELT = new Map<unknown, number>([NaN, Infinity, -Infinity].map((each) => [`${each}`, each]));

/** Results with the numbers that JSON cannot hold. These stand in it, in its lists and in its readings. */
function unspelt<Results>(data: Results, depth = 2): Results {
  if (depth === 0 || typeof data !== 'object' || data === null)
    return (SPELT.get(data) ?? data) as Results;
  if (Array.isArray(data)) return data.map((item: unknown) => unspelt(item, depth - 1)) as Results;
  return Object.fromEntries(
    Object.entries(data).map(([name, item]) => [name, unspelt(item, depth - 1)]),
  ) as Results;
}

const unspeltTrials = (trials: PastTrial[]): PastTrial[] =>
  Array.isArray(trials)
    ? trials.map((each) => (each?.results ? { ...each, results: unspelt(each.results) } : each))
    : trials;

export interface Surroundings {
  version: string;
  /** Starts a clock, and gives what a progress bar would show. */
  progressLine(study: KeptStudy, seconds?: number): () => string;
}

export class Service {
  private opened?: Opened;
  /** The trials that `next` has given out, and that have no answer yet. */
  private readonly givenOut = new Set<number>();
  private progress?: () => string;

  constructor(private readonly surroundings: Surroundings) {}

  readonly methods: Methods = {
    version: method({}, () => ({
      protocol: PROTOCOL,
      evop: this.surroundings.version,
      lineBytes: LINE_BYTES,
    })),
    open: method(
      {
        problem: z.optional(problem),
        options: unchecked(),
        out: z.optional(out),
        acceptChanges: aFlag,
        retryFailed: aFlag,
      },
      (opening) => this.open(opening),
    ),
    next: method({ id: z.optional(id), results, error: reason }, (told) => this.next(told)),
    ask: method({}, () => this.study.ask()),
    tell: method({ id, results, ...telling }, ({ id, results, ...options }) =>
      this.study.tell(id, unspelt(results), options),
    ),
    fail: method({ id, reason, ...telling }, ({ id, reason, ...options }) =>
      this.study.fail(id, reason, options),
    ),
    skip: method({ id }, ({ id }) => this.study.skip(id)),
    add: method({ trials: unchecked<PastTrial[]>() }, ({ trials }) =>
      this.study.add(unspeltTrials(trials)),
    ),
    amend: method({ id, results }, ({ id, results }) =>
      this.study.amend(id, typeof results?.error === 'string' ? results : unspelt(results)),
    ),
    revise: method({ problem }, async ({ problem }) => {
      const { spec, formulas } = problemIn(problem);
      const receipt = await this.study.revise(spec, formulas);
      return { ...receipt, spec: this.study.model.spec };
    }),
    extend: method(budgets, async (given) => void (await this.study.advance(given, true))),
    retryFailed: method({}, () => this.study.retryFailed()),
    result: method(
      { stoppedBy: z.optional(z.enum(['aborted', 'deadline'], mustBe('"aborted" or "deadline"'))) },
      ({ stoppedBy }) => this.result(stoppedBy),
    ),
    standing: method({}, () => this.study.standing()),
    progress: method({ seconds: z.optional(positiveNumber) }, ({ seconds }) => {
      this.progress ??= this.surroundings.progressLine(this.study, seconds);
      return this.progress();
    }),
    predict: method({ values: unchecked<Trial['values']>() }, ({ values }) =>
      this.study.predict(values),
    ),
    trials: method({}, async () => {
      const trials: Trial[] = [];
      for await (const trial of this.study.trials()) trials.push(trial);
      return trials;
    }),
    save: method({}, () => this.study.save()),
    close: method({}, () => this.close()),
  };

  private get study(): KeptStudy {
    if (this.opened) return this.opened.study;
    throw new EvopError('invalid-option', 'study', 'is not open. Call open first.');
  }

  private async open(opening: Opening): Promise<object> {
    if (this.opened)
      throw new EvopError('invalid-option', 'study', 'is open already. Call close first.');
    this.opened = await open(opening);
    const { notes, model, options } = this.study;
    return { protocol: PROTOCOL, notes, spec: model.spec, options };
  }

  /** Takes a trial's outcome, and gives the trials that this has opened. With none, it starts over. */
  private async next(told: { id?: number; results: ToldResults; error?: string }): Promise<object> {
    const [{ study, givenOut }, { id, results, error }] = [this, told];
    if (Object.keys(told).length === 0) this.startOver();
    else {
      const trial = id as number;
      await (error === undefined
        ? study.answer(trial, unspelt(results))
        : study.fail(trial, error));
      givenOut.delete(trial);
    }
    const requested = await study.requested();
    const trials = requested.filter((trial) => !givenOut.has(trial.id));
    for (const trial of trials) givenOut.add(trial.id);
    return { trials, done: requested.length === 0 };
  }

  private startOver(): void {
    this.givenOut.clear();
    this.progress = undefined;
  }

  private async result(stoppedBy?: keyof typeof INTERRUPTIONS): Promise<StudyResult> {
    const result = await this.study.result();
    if (stoppedBy === undefined || result.status !== 'running') return result;
    return { ...result, status: stoppedBy, message: INTERRUPTIONS[stoppedBy] };
  }

  /** Saves the study, and lets go of its folder. */
  async close(): Promise<void> {
    const { opened } = this;
    this.opened = undefined;
    this.startOver();
    try {
      await opened?.study.save();
    } finally {
      opened?.folder?.close();
    }
  }
}
