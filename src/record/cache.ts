import type { Evaluation, Request } from '../machine/protocol';
import { translation } from '../problem/changes/revision';
import type { CheckedSpec } from '../problem/spec';
import { evaluationOf, reportOf } from './answers';
import { openJournal, specAfter, type JournalEntry, type JournalSource } from './journal-reader';
import { Hindsight } from './table/hindsight';

/** Gives the known answer to a request, or undefined. */
export type AnswerCache = (request: Request) => Evaluation | undefined;

/** Everything about a request that its answer can depend on. */
export function questionOf(request: Request): string {
  const context = request.kind === 'bounds' ? `${request.centroid} ${request.objectiveCalls}` : '';
  return `${request.kind} ${context} ${request.x.join()}`;
}

export interface RecordedAnswer extends Pick<JournalEntry, 'request' | 'evaluation'> {
  /** Its number among the journal's answers, from 1, and that of its line. */
  entry: number;
  at: number;
  /** The problem that it was given under. */
  spec: CheckedSpec;
}

/** The answer as amended, or null if it no longer counts. */
export function standingAnswer(hindsight: Hindsight, answer: RecordedAnswer): Evaluation | null {
  const { request, evaluation, at, spec } = answer;
  const reported = reportOf(request.kind, evaluation, spec);
  const now = hindsight.standingOf({ id: request.id, at, spec, reported });
  if (now.fate !== null) return null;
  return now.isAmended ? evaluationOf(request, now.reported) : evaluation;
}

/**
 * A journal's answers that still count, as amended. Their points are in the terms of `today`, which
 * is the run's latest problem unless given.
 */
export function standingAnswers(journal: JournalSource, today?: CheckedSpec): RecordedAnswer[] {
  const { header, lines } = openJournal(journal);
  const [hindsight, answers] = [new Hindsight(header.spec), [] as RecordedAnswer[]];
  let { spec } = header;
  for (const { line, number: at } of lines) {
    hindsight.take(line, at);
    spec = specAfter(line) ?? spec;
    if ('request' in line) answers.push({ ...line, entry: answers.length + 1, at, spec });
  }
  const { variables } = today ?? hindsight.latest;
  const specs = [...new Set(answers.map((answer) => answer.spec))];
  const translations = new Map(specs.map((each) => [each, translation(each.variables, variables)]));
  return answers.flatMap((answer) => {
    const evaluation = standingAnswer(hindsight, answer);
    const x = translations.get(answer.spec)?.(answer.request.x);
    return evaluation && x ? { ...answer, request: { ...answer.request, x }, evaluation } : [];
  });
}

/** Serves a journal's answers by point, so that a new run never pays for them again. */
export function journalCache(journal: JournalSource): AnswerCache {
  const answers = new Map<string, Evaluation>();
  for (const { request, evaluation } of standingAnswers(journal))
    answers.set(questionOf(request), evaluation);
  return (request) => {
    const known = answers.get(questionOf(request));
    return known && { ...known, id: request.id };
  };
}
