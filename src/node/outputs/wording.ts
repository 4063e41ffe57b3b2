// What a log's words say about its numbers.

/** Stands where a number would. */
export const NO_VALUE =
  /(?<![\p{L}\d_/])(?:n\/a|n\.a\.|none|null|nil|undefined|unknown|missing|unavailable|not available|invalid|failed|diverged|\?{2,})(?![\p{L}\d_/])/iu;

/** Whether this word, in a row of numbers, takes the place of one. */
export const isGap = (word: string): boolean =>
  NO_VALUE.test(word) || /^(?:na|err(?:or)?|\*+|\?|-{1,3}|#\S+)$/i.test(word);

export const TROUBLE =
  /(?<!\b(?:0|no|without) )\b(error(?!s\s*[=:]\s*0)|fail|fatal|abort|abnormal|diverg|exception|unsuccess|incomplete|not (?:converge|complete|finish|found)|cannot|could not|unable|singular|killed|cancel|interrupt|timed out)/i;

/** Labels of numbers that are about the computation, and not its result. */
export const BOOKKEEPING =
  /\b(time|elapsed|seconds|cpu|iter\w*|steps?|code|status|version|memory|pid|errors|warnings)\b/i;

/** How a program says that it has come to its end. */
export const FAREWELL =
  /\b(done|finish|complete|success|normal|converged|ok\b|bye|end(ed|ing)?\b|exit|stop\b|clos(ed|ing)|clean|shut|sav(ed|ing)|wr(ote|itten|iting)|thank|good|quit|released|have a|see you|elapsed|took|ran\b|real\b|total|fertig|beendet|terminé|fin\b)/i;

/** What shells, runtimes and schedulers print when a program dies. */
const CRASH = new RegExp(
  [
    String.raw`(?:^|: |[\d.] *)(?:Killed|Aborted|Terminated|Bus error|Illegal instruction|Floating point exception)(?:: \d+| {2,}.*)?$`,
    String.raw`Segmentation fault|\(core dumped\)|Program received signal|stack smashing detected`,
    String.raw`Traceback \(most recent call last\)|^Exception in thread|^terminate called|^Node\.js v\d`,
    String.raw`^forrtl: (?:severe|error)|^Fortran runtime error|^Error termination|^ERROR STOP|^Execution halted`,
    String.raw`^panic: |' panicked at |MPI_ABORT|BAD TERMINATION|^(?:slurmstepd|srun): error|^Out of memory`,
  ].join('|'),
);
/** Lines that belong to the report of a crash, such as its stack. */
const STACK = /^(?:\s|$|#\d|Backtrace|[\w.]*(?:Error|Exception|Interrupt)\b)/;

/**
 * The line that tells of a crash, if one follows the `lastRead` line. In a log from which nothing
 * was read, a crash counts only at the very end: a program may report one, and carry on.
 */
export function crashIn(lines: readonly string[], lastRead: number): string | undefined {
  const at = lines.findLastIndex((line) => line.length < 1000 && CRASH.test(line));
  if (at < 0 || /^Exception ignored/.test(lines[at - 1] ?? '')) return undefined;
  const isLast = lines.slice(at + 1).every((line) => STACK.test(line));
  return isLast || (lastRead >= 0 && at > lastRead) ? lines[at].trim() : undefined;
}
