import * as z from 'zod/mini';
import type { Evaluation, EvopState, Request } from '../../machine/protocol';
import { result, type Result } from '../../machine/results/result';
import { fields, parse, wholeNumber } from '../../problem/schema';
import type { Problem } from '../../problem/types';
import { checkSameProblem } from '../../problem/changes/difference';
import { checkRevision, translation } from '../../problem/changes/revision';
import { standingAnswer, type RecordedAnswer } from '../../record/cache';
import { encodeEvaluation } from '../../record/evaluation-json';
import { openJournal, specAfter, type JournalSource } from '../../record/journal-reader';
import { canonicalJson } from '../../record/json';
import { Rebuild } from '../../record/rebuilding/rebuild';
import { Hindsight } from '../../record/table/hindsight';
import { answer } from '../answer';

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

/** A later line may correct an answer, so the check goes on past the first few that differ. */
const MOST_MISMATCHES = 1000;

/** Rebuilds a run's state from its journal, as a stream. It calls no user function unless given `problem`. */
export function replay(journal: JournalSource, options: ReplayOptions = {}): Replay {
  const { until = Infinity } = parse(optionsSchema, options, 'invalid-option', 'options');
  const { problem } = options;
  const { header, lines } = openJournal(journal);
  // It may be the problem as a later line revises it.
  const today = problem && (checkRevision(header.spec, problem) ?? header.spec);
  let spec = header.spec;
  const differing: (RecordedAnswer & Pick<Mismatch, 'recomputed'>)[] = [];
  const hindsight = new Hindsight(spec);
  const rebuild = Rebuild.fromHeader(header);
  let entries = 0;
  for (const { line, number } of lines) {
    if (entries >= until) break;
    rebuild.take(line, number);
    spec = specAfter(line) ?? spec;
    if (problem) hindsight.take(line, number);
    if ('stale' in line) differing.length = 0;
    if (!('request' in line)) continue;
    entries++;
    const x =
      today &&
      differing.length < MOST_MISMATCHES &&
      translation(spec.variables, today.variables)(line.request.x);
    if (!problem || !x) continue;
    const { request, evaluation } = line;
    const recomputed = answer(problem, { ...request, x });
    if (!answersAgree(request, evaluation, recomputed))
      differing.push({ request, evaluation, recomputed, entry: entries, at: number, spec });
  }
  if (problem && entries < until) checkSameProblem(spec, problem);
  const state = rebuild.finish();
  const first = differing.find((each) => standingAnswer(hindsight, each) === each.evaluation);
  const mismatch = first && {
    entry: first.entry,
    request: first.request,
    recorded: first.evaluation,
    recomputed: first.recomputed,
  };
  return {
    state,
    result: result(state),
    entries,
    exact: rebuild.reason === null,
    reason: rebuild.reason,
    mismatch: mismatch ?? null,
  };
}
