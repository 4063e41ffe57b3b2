// By hand, one command goes on until a point is fit to try. A broken program would fail them all.
import { isError } from '../../machine/answers/check-evaluation';
import type { Evaluation } from '../../machine/protocol';
import { EvopError } from '../../problem/errors';
import { commandFor } from '../terminal';

const MOST_IN_A_ROW = 3;

/** Passes answers on, until too many in a row have failed. Null stands for a point that is fit to try. */
export function fuse(folder: string): <Answer extends Evaluation | null>(answer: Answer) => Answer {
  let failures = 0;
  return (answer) => {
    const error = answer !== null && isError(answer) ? answer.error : null;
    // A formula with no value in part of the range is not broken.
    if (error?.startsWith('the formula for')) return answer;
    failures = error === null ? 0 : failures + 1;
    if (failures <= MOST_IN_A_ROW) return answer;
    const fix = `What you told is recorded. Mend it, then: ${commandFor('resume', folder, '--retry-failed')}. If only these points are at fault: ${commandFor('ask', folder)}`;
    const detail = `failed at ${failures} points in a row, the last with: ${error}\n${fix}`;
    throw new EvopError('program', 'a computed value', detail);
  };
}
