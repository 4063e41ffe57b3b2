// A run's points as they stand, with the ids and outputs of their answers.
import { join } from 'node:path';
import { JOURNAL } from '../../node/run-folders/run-folder';
import { readLines } from '../../node/text/lines';
import { openJournal } from '../../record/journal-reader';
import { recordedPoints } from '../../record/rebuilding/ledger';
import { requireRun } from '../runs/run-record';

export function pointsIn(folder: string): ReturnType<typeof recordedPoints> {
  requireRun(folder);
  return recordedPoints(readLines(join(folder, JOURNAL)));
}

/** For each point, given by the ids of its answers, the outputs that came with those. */
export function outputsIn(folder: string, ids: readonly number[][]): Map<string, number>[] {
  const byId = new Map<number, [string, number][]>();
  for (const { line } of openJournal(readLines(join(folder, JOURNAL))).lines)
    if ('request' in line && line.evaluation.outputs)
      byId.set(line.request.id, Object.entries(line.evaluation.outputs));
  return ids.map((own) => new Map(own.flatMap((id) => byId.get(id) ?? [])));
}
