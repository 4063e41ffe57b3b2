import { EvopError } from '../../problem/errors';
import { answerTold, measuredByHand, readMeasurements } from '../by-hand/measuring';
import type { Flags } from '../flags';
import { commandFor } from '../terminal';
import { resume } from './resume';

export function tell(
  folder: string,
  id: string,
  typed: string[],
  flags: Flags & { failed?: boolean | string },
): Promise<number> {
  return resume(folder, flags, (source) => async (state, signal) => {
    const asked = state.requests.filter(({ kind }) => measuredByHand(source, kind).length > 0);
    const request = asked.find((each) => String(each.id) === id.trim());
    if (request === undefined) {
      const waiting =
        asked.length > 0 ? `Waiting: ${asked.map((each) => each.id).join(', ')}.` : 'None is.';
      throw new EvopError(
        'invalid-evaluation',
        'ID',
        `point ${id} is not waiting for a value. ${waiting} Nothing was recorded. See: ${commandFor('ask', folder)}`,
      );
    }
    if (flags.failed === undefined) {
      return answerTold(
        source,
        request,
        readMeasurements(measuredByHand(source, request.kind), typed),
        signal,
      );
    }
    if (typed.length > 0)
      throw new EvopError(
        'invalid-evaluation',
        '--failed',
        'cannot stand beside a value. Give one or the other. Nothing was recorded.',
      );
    return {
      id: request.id,
      error: typeof flags.failed === 'string' ? flags.failed : 'reported as failed',
    };
  });
}
