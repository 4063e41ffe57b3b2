import type { Progress } from '../../host/drive';
import { result } from '../../machine/results/result';
import { signed, type Machine } from '../../machine/state';
import { counted, formatNumber } from '../../report/format';
import { warn } from '../terminal';

export interface ProgressBar {
  update(state: Machine): void;
  /** Prints a line above the bar. */
  say(text: string): void;
  stop(): void;
}

const WIDTH = 24;

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** The share of the nearer budget that is spent, or null if there is no budget. */
function spentShare({ options, counters, points }: Machine): number | null {
  const { maxEvaluations, maxPoints } = options;
  if (maxEvaluations === undefined && maxPoints === undefined) return null;
  return Math.min(
    1,
    Math.max(counters.objective / (maxEvaluations || Infinity), points / (maxPoints || Infinity)),
  );
}

/** The best value, or why there is none. */
function standing(state: Machine): string {
  const { failures } = state.counters;
  const failed = failures > 0 ? `, ${failures} failed` : '';
  if (state.best && state.spec.objectives)
    return `${result(state).front?.length} on the front${failed}`;
  if (state.best) return `best ${formatNumber(signed(state, state.best.f))}${failed}`;
  return failures > 0 ? `no value yet${failed}` : 'no feasible point yet';
}

/** A bar on standard error. It shows only on a terminal. */
export function progressBar(progress: () => Progress | null, timeLimit = Infinity): ProgressBar {
  if (!process.stdout.isTTY) return { update: () => undefined, say: warn, stop: () => undefined };
  const { SingleBar } = require('cli-progress') as typeof import('cli-progress');
  const began = Date.now();
  let latest: Machine | null = null;
  let firstShare = 0;
  const line = (): string => {
    const state = latest as Machine;
    const elapsed = (Date.now() - began) / 1000;
    const share = spentShare(state);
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
    return `${bar}${counted(state.counters.objective, 'call')} | ${standing(state)}${crew} | ${time}`;
  };
  const bar = new SingleBar({
    format: line,
    clearOnComplete: true,
    linewrap: true,
    gracefulExit: false,
  });
  return {
    update(state) {
      if (latest !== null) return;
      // The state is changed in place, so the bar's own timer always sees the latest.
      latest = state;
      firstShare = spentShare(state) ?? 0;
      bar.start(1, 0);
    },
    say(text) {
      const isShown = bar.isActive;
      if (isShown) bar.stop();
      warn(text);
      if (isShown) bar.start(1, 0);
    },
    stop: () => bar.stop(),
  };
}
