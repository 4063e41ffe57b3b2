// How a command that has driven a run ends: what it prints, and its exit code.
import type { RunResult } from '../../host/outcome';
import type { EvopState } from '../../machine/protocol';
import { machineOf } from '../../machine/state';
import { formatQuestions, questionsOf } from '../by-hand/questions';
import { formatComplex, formatSummary, nextSteps } from '../display/summary';
import type { Flags } from '../flags';
import type { ProblemSource } from '../source';
import { EXIT, print, printJson, warn } from '../terminal';

export interface Ending {
  source: ProblemSource;
  flags: Flags;
  folder?: string;
  firstComplex: EvopState | null;
  /** Advice to go with the summary. */
  notes: readonly string[];
}

const isQuiet = (flags: Flags): boolean => flags.json === true || flags.print === '0';

/** Says what a command has recorded. With `--json`, that goes to standard error. */
export function printReceipt(flags: Flags, lines: readonly string[]): void {
  if (isQuiet(flags)) lines.forEach(warn);
  else if (lines.length > 0) print(`${lines.join('\n')}\n`);
}

export function printOutcome(outcome: RunResult, ending: Ending): void {
  const { source, flags, folder, firstComplex, notes } = ending;
  const state = machineOf(outcome.state);
  const questions = outcome.status === 'running' ? questionsOf(source, state.requests) : [];
  const next = nextSteps(state, outcome, folder, flags.redis ? '--redis URL' : '');
  if (flags.json) printJson(questions.length > 0 ? { ...outcome, pending: questions } : outcome);
  if (isQuiet(flags)) {
    if (outcome.status === 'aborted' || outcome.status === 'deadline') warn(next[0]);
    if (flags.print !== '0') notes.forEach(warn);
    return;
  }
  if (questions.length > 0 && folder !== undefined)
    return print(formatQuestions(source.spec, folder, outcome, questions));
  if (flags.print === '2' && firstComplex) print(formatComplex('First complex', firstComplex));
  if (flags.print === '2' && state.H.length > 0) print(formatComplex('Last complex', state));
  print(formatSummary(source.spec, outcome, [...notes, ...next]));
}

export function exitCodeOf({ status, x }: RunResult): number {
  if (status === 'aborted') return EXIT.interrupted;
  return x === null && status !== 'running' ? EXIT.noFeasiblePoint : EXIT.success;
}
