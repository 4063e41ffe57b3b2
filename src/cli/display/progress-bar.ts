import type { Progress } from '../../host/drive';
import { counted, formatNumber } from '../../text/format';
import { warn } from '../terminal';
import type { KeptStudy, StudyResult } from '../../study';
import type { Flags } from '../flags';

export interface ProgressBar {
  /** Prints a line above the bar. */
  say(text: string): void;
  stop(): void;
}

/** Short, so that the whole line fits a terminal of 80 columns. */
const WIDTH = 10;

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** The share of the nearer budget that is spent, or null if there is no budget. */
function spentShare({ options }: KeptStudy, { counters, points }: StudyResult): number | null {
  const { maxEvaluations, maxPoints } = options;
  if (maxEvaluations === undefined && maxPoints === undefined) return null;
  return Math.min(
    1,
    Math.max(counters.objective / (maxEvaluations || Infinity), points / (maxPoints || Infinity)),
  );
}

/** The best value, or why there is none. */
function standing({ counters: { failures }, f, front }: StudyResult): string {
  const failed = failures > 0 ? `, ${failures} failed` : '';
  if (f !== null)
    return `${front ? `${front.length} on the front` : `best ${formatNumber(f)}`}${failed}`;
  return failures > 0 ? `no value yet${failed}` : 'no feasible point yet';
}

/** Working out how a run stands may take up to this share of its time. */
const DRAWING_SHARE = 0.02;

/** Gives the bar's text whenever it is called. The clock starts now. */
export function progressLine(
  study: KeptStudy,
  progress: () => Progress | null = () => null,
  timeLimit = Infinity,
): () => string {
  const began = Date.now();
  let [state, nextLook] = [study.standing(), 0];
  const firstShare = spentShare(study, state) ?? 0;
  return () => {
    const now = Date.now();
    if (now >= nextLook)
      [state, nextLook] = [study.standing(), now + (Date.now() - now) / DRAWING_SHARE];
    const elapsed = (Date.now() - began) / 1000;
    const share = spentShare(study, state);
    const byBudget =
      share !== null && share > firstShare
        ? (elapsed * (1 - share)) / (share - firstShare)
        : Infinity;
    const left = Math.max(0, Math.min(byBudget, timeLimit - elapsed));
    const filled = Math.round(WIDTH * Math.min(1, Math.max(share ?? 0, elapsed / timeLimit)));
    const bar =
      share === null && timeLimit === Infinity
        ? ''
        : `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} `;
    const time = left < Infinity ? `${duration(left)} left` : `${duration(elapsed)} so far`;
    const { busy, workers } = progress() ?? { busy: 0, workers: 0 };
    const crew = workers > 1 ? ` | ${busy} of ${workers} busy` : '';
    const { found } = state;
    const history = found
      ? ` | found at call ${found.atCall}, confirmed ${found.confirmations}×`
      : '';
    return `${bar}${counted(state.counters.objective, 'call')} | ${standing(state)}${crew} | ${time}${history}`;
  };
}

/** A bar on standard error. It shows only on a terminal. */
export function progressBar(
  study: KeptStudy,
  progress: () => Progress | null,
  { timeLimit, print }: Flags,
): ProgressBar {
  if (!process.stdout.isTTY || print === '0') return { say: warn, stop: () => undefined };
  const { SingleBar } = require('cli-progress') as typeof import('cli-progress');
  const bar = new SingleBar({
    format: progressLine(study, progress, timeLimit),
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  });
  bar.start(1, 0);
  return {
    say(text) {
      const isShown = bar.isActive;
      if (isShown) bar.stop();
      warn(text);
      if (isShown) bar.start(1, 0);
    },
    stop: () => bar.stop(),
  };
}
