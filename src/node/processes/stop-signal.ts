// Ctrl-C, or a cluster's scheduler, signals evop and its programs one by one, in any order.
// A program that hears it first fails, and that says nothing about its point.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

const LONGEST_MILLISECONDS = 1000;
/** After any other failure: a share of the evaluation's own time. */
const SHARE = 0.1;
/** The least wait, by what is known of the failure. */
const LEAST_MILLISECONDS = { signal: LONGEST_MILLISECONDS, 'hidden program': 250, other: 0 };

/** Holds back a failure for long enough that a signal to stop, if one is coming, comes first. */
export async function awaitStopSignal(
  began: number,
  cause: keyof typeof LEAST_MILLISECONDS,
  signal?: AbortSignal,
): Promise<void> {
  const wait = Math.max(LEAST_MILLISECONDS[cause], SHARE * (performance.now() - began));
  if (wait < 1) return;
  await sleep(Math.min(wait, LONGEST_MILLISECONDS), undefined, { signal }).catch(() => undefined);
}

/** Whether a program ended by SIGHUP, SIGINT, SIGKILL or SIGTERM, or says so as a shell would. */
export function endedByStopSignal(code: number | null, killer: string | null): boolean {
  return /^SIG(HUP|INT|KILL|TERM)$/.test(killer ?? '') || [129, 130, 137, 143].includes(code ?? 0);
}

/** Lets the event loop go round once in full, so that a signal that has come is handled. */
export async function hearSignals(): Promise<void> {
  await nextTurn();
  await nextTurn();
}
