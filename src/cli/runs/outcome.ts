// How a command that has driven a run ends: what it prints, and its exit code.
import type { EvopState, KeptStudy, StudyResult } from '../../study';
import { formatQuestions } from '../display/questions';
import { formatComplex, formatSummary, nextSteps } from '../display/summary';
import type { Flags } from '../flags';
import { EXIT, print, printJson, warn } from '../terminal';

export interface Ending {
  study: KeptStudy;
  outcome: StudyResult;
  flags: Flags;
  folder?: string;
  firstComplex?: EvopState;
  /** Advice to go with the summary. */
  notes: readonly string[];
  /** Returns true if it has printed all that is wanted. */
  beforePrinting?: (study: KeptStudy) => Promise<boolean>;
}

const isQuiet = (flags: Flags): boolean => flags.json === true || flags.print === '0';

/** Says what a command has recorded. With `--json`, that goes to standard error. */
export function printReceipt(flags: Flags, lines: readonly string[]): void {
  if (isQuiet(flags)) lines.forEach(warn);
  else if (lines.length > 0) print(`${lines.join('\n')}\n`);
}

export async function printOutcome(ending: Ending): Promise<void> {
  const { study, outcome, flags, folder, firstComplex, notes } = ending;
  const { spec, isByHand } = study.model;
  if (await ending.beforePrinting?.(study)) return;
  const open = isByHand && outcome.status === 'running' ? study.openTrials() : [];
  const pending = open.map(({ id, x, values, names }) => ({ id, x, values, measure: names }));
  const next = nextSteps(study, outcome, folder, flags.redis ? '--redis URL' : '');
  if (flags.json) printJson(pending.length > 0 ? { ...outcome, pending } : outcome);
  if (isQuiet(flags)) {
    if (outcome.status === 'aborted' || outcome.status === 'deadline') warn(next[0]);
    if (flags.print !== '0') notes.forEach(warn);
    return;
  }
  if (open.length > 0 && folder !== undefined)
    return print(formatQuestions(study, folder, outcome));
  if (flags.print === '2' && firstComplex)
    print(formatComplex('First complex', spec, firstComplex));
  if (flags.print === '2' && study.state.H.length > 0)
    print(formatComplex('Last complex', spec, study.state));
  print(formatSummary(spec, outcome, [...notes, ...next]));
}

export function exitCodeOf({ status, x }: StudyResult): number {
  if (status === 'aborted') return EXIT.interrupted;
  return x === null && status !== 'running' ? EXIT.noFeasiblePoint : EXIT.success;
}
