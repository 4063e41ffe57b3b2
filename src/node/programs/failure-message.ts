// Why a run failed: what went wrong, the end of the log in which it did, and that of standard error.
import { shorten } from '../../problem/errors';
import { STANDARD_ERROR, STANDARD_OUTPUT } from '../outputs/output-reader';
import type { Program } from '../../problem-files/program-spec';

export interface Fault {
  text: string;
  /** The stream or file that may tell more. */
  log: string;
  /** Whether an output was looked for there in vain. */
  isMissing: boolean;
}

const ERROR_TAIL_LENGTH = 2000;
const LOG_TAIL_LENGTH = 1000;

export function failureMessage(
  [name, script = '{']: readonly string[],
  { places }: Program,
  faults: readonly Fault[],
  textOf: (log: string) => string,
): string {
  const label = script.includes('{') ? name : `${name} ${script}`;
  const [first] = faults;
  const log = first.log === STANDARD_ERROR || !textOf(first.log) ? STANDARD_OUTPUT : first.log;
  const errors = textOf(STANDARD_ERROR).slice(-ERROR_TAIL_LENGTH).trim();
  // A script complains on standard error, but a solver may do so in its log.
  const showsLog = first.isMissing || places !== undefined || errors === '';
  const tail = showsLog ? textOf(log).slice(-LOG_TAIL_LENGTH).trim() : '';
  const where = log === STANDARD_OUTPUT ? 'Standard output' : shorten(log, 80);
  return [
    `${shorten(label, 80)} ${shorten(faults.map(({ text }) => text).join(' It '), 700)}`,
    tail && ` ${where} ends: ${tail}`,
    errors && `${tail ? '\n' : ' '}Standard error: ${errors}`,
  ].join('');
}
