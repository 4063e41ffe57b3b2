import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { JOURNAL } from '../../node/run-folders/run-folder';
import { requireRun } from '../../node/run-folders/run-record';
import { recompute } from '../../node/sources/recompute';
import { readLines } from '../../node/text/lines';
import { replayStudy } from '../../study';
import { counted } from '../../text/format';
import { formatSummary } from '../display/summary';
import type { Flags } from '../flags';
import { EXIT, interruptSignal, print, printJson, warn } from '../terminal';

function sameAnswers(stale: number): string {
  const but = stale > 0 ? `, but for ${counted(stale, 'stale trial')}` : '';
  return ` The problem gives the same answers today${but}.`;
}

export async function replay(
  path: string,
  flags: Flags & { until?: number; check?: boolean },
): Promise<number> {
  const isJournal = existsSync(path) && statSync(path).isFile() && !flags.check;
  if (!isJournal) requireRun(path);
  const journal = isJournal ? path : join(path, JOURNAL);
  const { spec, result, entries, reason } = await replayStudy(
    () => readLines(journal),
    flags.until,
  );
  const signal = flags.check ? interruptSignal() : null;
  signal?.addEventListener('abort', () => setImmediate(() => process.exit(EXIT.interrupted)));
  const check = signal && (await recompute(path, flags.until, signal));
  const mismatch = check && 'mismatch' in check ? check.mismatch : null;
  if (reason !== null)
    warn(`This is the run's best point and counters, but not an exact replay. ${reason}`);
  if (mismatch !== null) warn(mismatch);
  const verdict = check && 'stale' in check ? sameAnswers(check.stale) : '';
  if (flags.json) printJson(result);
  else print(formatSummary(spec, result, [`Replayed ${counted(entries, 'answer')}.${verdict}`]));
  return mismatch === null ? EXIT.success : EXIT.trouble;
}
