// A change from outside, as the content of a journal's line.
import * as z from 'zod/mini';
import { entrySchema, type Entry } from '../machine/adaptive/archive/archive';
import { checkReported } from '../machine/changes/amend';
import type { Change } from '../machine/changes/change';
import { checkObservations, checkPoint } from '../machine/answers/check-observations';
import { count } from '../machine/schemas';
import { EvopError } from '../problem/errors';
import { checkRevision } from '../problem/changes/revision';
import { parse } from '../problem/schema';
import type { CheckedSpec } from '../problem/spec';
import type { Observation } from '../problem/types';
import { spelt, unspelt } from './evaluation-json';

export function encodeChange(change: Change): object {
  if ('observe' in change) return { ...change, observe: change.observe.map(spelt) };
  if (!('recall' in change)) return change;
  const recall = change.recall.length > 0 ? change.recall : undefined;
  return 'amend' in change
    ? { ...change, to: change.to && spelt(change.to), recall }
    : { ...change, recall };
}

export function decodeObservations(spec: CheckedSpec, rows: unknown, field: string): Observation[] {
  return checkObservations(spec, Array.isArray(rows) ? rows.map(unspelt) : rows, field);
}

function decodeRecall({ variables, constraints }: CheckedSpec, given: unknown = []): Entry[] {
  const recall = parse(z.array(entrySchema), given, 'edited', 'recall');
  const fits = ({ x, measures }: Entry): boolean =>
    x.length === variables.length && [0, constraints.length].includes(measures.length);
  if (!recall.every(fits)) throw new EvopError('edited', 'recall', 'does not fit the problem.');
  return recall;
}

const amendSchema = z.object({
  amend: count,
  role: z.enum(['known', 'constraints', 'objective']),
  to: z.nullable(z.looseObject({})),
});

/** The checked change in a line, or null if the line is of another kind. */
export function decodeChange(spec: CheckedSpec, line: Record<string, unknown>): Change | null {
  if ('observe' in line) {
    const firstId = parse(count, line.firstId, 'edited', 'firstId');
    return { observe: decodeObservations(spec, line.observe, 'observe'), firstId };
  }
  if ('amend' in line) {
    const { amend, role, to } = parse(amendSchema, line, 'edited', '');
    const reported = to && checkReported(spec, unspelt(to) as object, 'to');
    return { amend, role, to: reported, recall: decodeRecall(spec, line.recall) };
  }
  if ('revise' in line) {
    const revise = checkRevision(spec, line.revise) ?? spec;
    return { revise, recall: decodeRecall(revise, line.recall) };
  }
  if ('skip' in line)
    return { skip: parse(count, line.skip, 'edited', 'skip'), x: checkPoint(spec, line.x, 'x') };
  if (line.stale === true) return { stale: true };
  return line.retryFailed === true ? { retryFailed: true } : null;
}
