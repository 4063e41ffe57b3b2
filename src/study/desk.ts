// What every change to a study works with.
import type { Evaluator } from '../host/evaluator';
import type { Session } from '../host/keeping/session';
import type { RunStore } from '../host/keeping/store';
import { isAllowed } from '../machine/changes/judge';
import type { Evaluation } from '../machine/protocol';
import type { Options } from '../problem/types';
import type { Row } from '../record/table/row';
import type { Model } from './model';

/** How a face's users do something, such as `evop amend runs/a 7 VALUE`. */
export type Hint = (verb: 'add' | 'ask' | 'tell' | 'amend' | 'resume', rest?: string) => string;

export interface Desk {
  session: Session;
  store: RunStore;
  model: Model;
  hint: Hint;
  signal: AbortSignal;
  /** Whether a program tells the values, so that none can be mistyped. */
  isUnattended?: boolean;
  /** What was computed for each pending request, while a person has yet to measure the rest. */
  screened: Map<number, Evaluation>;
}

/** What it takes to complete and check trials from elsewhere, also before a study has begun. */
export interface Means {
  signal: AbortSignal;
  /** To evaluate the best point of a run of other code again. */
  evaluator?: () => Promise<Evaluator>;
  noise: Options['noise'];
}

export function meansOf({ signal, session }: Desk, evaluator?: Means['evaluator']): Means {
  return { signal, evaluator, noise: session.state.options.noise };
}

/** The trials that have any of these ids, or a request that has. */
export async function findRows(
  session: Session,
  ids: readonly number[],
): Promise<Map<number, Row>> {
  const [wanted, found] = [new Set(ids), new Map<number, Row>()];
  if (wanted.size === 0) return found;
  for await (const row of session.rows()) {
    for (const id of [row.id, ...row.ids]) if (wanted.has(id)) found.set(id, row);
    if (found.size === wanted.size) break;
  }
  return found;
}

export const findRow = async (session: Session, id: number): Promise<Row | undefined> =>
  (await findRows(session, [id])).get(id);

export function outOfRangeNotes({ session }: Desk, x: readonly number[]): string[] {
  if (isAllowed(session.state, x)) return [];
  return [
    'That point is outside the ranges, steps or linear limits. It guides the search, but cannot be the result.',
  ];
}
