import type { Evaluation, Request } from '../machine/protocol';
import { readJournal, type JournalSource } from './journal-reader';

/** Gives the known answer to a request, or undefined. */
export type AnswerCache = (request: Request) => Evaluation | undefined;

/** Everything about a request that its answer can depend on. */
export function questionOf(request: Request): string {
  const context = request.kind === 'bounds' ? `${request.centroid} ${request.objectiveCalls}` : '';
  return `${request.kind} ${context} ${request.x.join()}`;
}

/** Serves a journal's answers by point, so that a new run never pays for them again. */
export function journalCache(journal: JournalSource): AnswerCache {
  const answers = new Map<string, Evaluation>();
  for (const { request, evaluation } of readJournal(journal).entries)
    answers.set(questionOf(request), evaluation);
  return (request) => {
    const known = answers.get(questionOf(request));
    return known && { ...known, id: request.id };
  };
}
