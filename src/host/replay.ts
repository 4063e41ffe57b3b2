import * as z from 'zod/mini';
import type { Evaluation, EvopState, Request } from '../machine/protocol';
import { result, type Result } from '../machine/result';
import { fields, parse, wholeNumber } from '../problem/schema';
import type { Problem } from '../problem/types';
import { checkSameProblem } from '../record/difference';
import { encodeEvaluation } from '../record/evaluation-json';
import { openJournal, type JournalSource } from '../record/journal-reader';
import { canonicalJson } from '../record/json';
import { Rebuild } from '../record/rebuild';
import { answer } from './answer';

export interface ReplayOptions {
  /** Evaluate each request again with this problem, to find the first answer that differs. */
  problem?: Problem;
  /** Stop after this many entries. */
  until?: number;
}

export interface Mismatch {
  /** The entry's number among the answers, from 1. */
  entry: number;
  request: Request;
  recorded: Evaluation;
  recomputed: Evaluation;
}

export interface Replay {
  state: EvopState;
  result: Result;
  /** The number of answers replayed. */
  entries: number;
  /** If false, the counters and best point are the run's, but not the rest of the state. */
  exact: boolean;
  /** Why the replay is not exact. */
  reason: string | null;
  /** With `problem`, the first answer that it does not reproduce. */
  mismatch: Mismatch | null;
}

const optionsSchema = fields({
  problem: z.optional(z.unknown()),
  until: z.optional(wholeNumber(0)),
});

/** Two failures agree whatever their messages, which often hold times or paths. */
export function answersAgree({ kind }: Request, one: Evaluation, other: Evaluation): boolean {
  const [a, b] = [one, other].map((evaluation) => encodeEvaluation(kind, evaluation));
  return ('error' in a && 'error' in b) || canonicalJson(a) === canonicalJson(b);
}

/** Rebuilds a run's state from its journal, as a stream. It calls no user function unless given `problem`. */
export function replay(journal: JournalSource, options: ReplayOptions = {}): Replay {
  const { until = Infinity } = parse(optionsSchema, options, 'invalid-option', 'options');
  const { problem } = options;
  const { header, lines } = openJournal(journal);
  if (problem) checkSameProblem(header.spec, problem);
  const rebuild = Rebuild.fromHeader(header);
  let entries = 0;
  let mismatch: Mismatch | null = null;
  for (const { line, number } of lines) {
    if (entries >= until) break;
    rebuild.take(line, number);
    if (!('request' in line)) continue;
    entries++;
    if (!problem || mismatch) continue;
    const { request, evaluation: recorded } = line;
    const recomputed = answer(problem, request);
    if (!answersAgree(request, recorded, recomputed))
      mismatch = { entry: entries, request, recorded, recomputed };
  }
  const state = rebuild.finish();
  return {
    state,
    result: result(state),
    entries,
    exact: rebuild.reason === null,
    reason: rebuild.reason,
    mismatch,
  };
}
