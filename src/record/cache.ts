import type { Evaluation, Request } from '../machine/protocol';
import { translation } from '../problem/changes/revision';
import type { CheckedSpec } from '../problem/spec';
import { evaluationOf, isFailure } from './answers';
import { openJournal, type JournalSource } from './journal-reader';

/** Gives the known answer to a request, or undefined. */
export type AnswerCache = (request: Request) => Evaluation | undefined;

/** Everything about a request that its answer can depend on. */
export function questionOf(request: Request): string {
  const context = request.kind === 'bounds' ? `${request.centroid} ${request.objectiveCalls}` : '';
  return `${request.kind} ${context} ${request.x.join()}`;
}

export interface StandingAnswer {
  /** Its number among the journal's answers, from 1. */
  entry: number;
  request: Request;
  evaluation: Evaluation;
}

function* inTermsOf(
  now: CheckedSpec,
  was: CheckedSpec,
  answers: Iterable<StandingAnswer>,
): Generator<StandingAnswer> {
  const translate = translation(was.variables, now.variables);
  for (const answer of answers) {
    const x = translate(answer.request.x);
    if (x !== null) yield { ...answer, request: { ...answer.request, x } };
  }
}

/**
 * A journal's answers as amended, without those that were withdrawn or taken back for a retry.
 * Their points are in the terms of `spec`, which is the run's latest problem unless given.
 */
export function checkableAnswers(journal: JournalSource, spec?: CheckedSpec): StandingAnswer[] {
  const { header, lines } = openJournal(journal);
  let [latest, entry] = [header.spec, 0];
  let answers = new Map<number, StandingAnswer>();
  const keep = (kept: Iterable<StandingAnswer>): void => {
    answers = new Map(Array.from(kept, (answer) => [answer.request.id, answer]));
  };
  for (const { line } of lines) {
    const revised =
      'revise' in line ? line.revise : 'checkpoint' in line && line.checkpoint.state.spec;
    if (revised) {
      keep(inTermsOf(revised, latest, answers.values()));
      latest = revised;
    } else if ('request' in line) {
      answers.set(line.request.id, {
        entry: ++entry,
        request: line.request,
        evaluation: line.evaluation,
      });
    } else if ('amend' in line) {
      const answer = answers.get(line.amend);
      if (answer && line.to) answer.evaluation = evaluationOf(answer.request, line.to);
      else answers.delete(line.amend);
    } else if ('retryFailed' in line) {
      keep(
        [...answers.values()].filter(
          ({ request, evaluation }) => !isFailure(latest, request.kind, evaluation),
        ),
      );
    }
  }
  return [...inTermsOf(spec ?? latest, latest, answers.values())];
}

/** Serves a journal's answers by point, so that a new run never pays for them again. */
export function journalCache(journal: JournalSource): AnswerCache {
  const answers = new Map<string, Evaluation>();
  for (const { request, evaluation } of checkableAnswers(journal))
    answers.set(questionOf(request), evaluation);
  return (request) => {
    const known = answers.get(questionOf(request));
    return known && { ...known, id: request.id };
  };
}
