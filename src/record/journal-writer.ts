import { checkEvaluations } from '../machine/check-evaluation';
import { checkExtension, type Extension } from '../machine/extend';
import type { Evaluation, EvopState, Request } from '../machine/protocol';
import type { Machine } from '../machine/state';
import { checkState } from '../machine/step';
import { movesOf } from '../machine/strategies';
import { writeCheckpoint } from './checkpoint';
import { encodeEvaluation } from './evaluation-json';

export const JOURNAL_VERSION = 1;

/** A line from which replay can go on without the lines before it. */
export function checkpointLine(state: Machine): string {
  return `{"checkpoint":${writeCheckpoint(state)}}`;
}

/** The first lines of a journal: the header, and a checkpoint if the run is already under way. */
export function journalStart(state: EvopState): string[] {
  const machine = checkState(state);
  const { spec, options, counters } = machine;
  const { revision } = movesOf(machine);
  const header = JSON.stringify({
    format: 'evop-journal',
    version: JOURNAL_VERSION,
    revision,
    spec,
    options,
  });
  const isUnderWay = counters.bounds + counters.constraints + counters.objective > 0;
  return isUnderWay ? [header, checkpointLine(machine)] : [header];
}

/** The line for an answer to one of the state's pending requests. Write it before `step`. */
export function journalAnswer(state: EvopState, evaluation: Evaluation): string {
  const machine = checkState(state);
  checkEvaluations(machine, [evaluation]);
  const request = machine.requests.find(({ id }) => id === evaluation.id) as Request;
  return JSON.stringify({
    request,
    answer: encodeEvaluation(request.kind, evaluation),
    restart: machine.restart,
  });
}

/** The line for a call of `extend`. */
export function journalExtension(extension: Extension): string {
  return JSON.stringify({ extend: checkExtension(extension) });
}
