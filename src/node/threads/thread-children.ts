// A thread that waits in `execFileSync` cannot be ended until its program is. Linux says which that is.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

function unlessGone<Value>(act: () => Value, otherwise: Value): Value {
  try {
    return act();
  } catch {
    return otherwise;
  }
}

/** The calling thread's folder under /proc, or null on another system. */
export function thisThread(): string | null {
  return unlessGone<string | null>(() => readlinkSync('/proc/thread-self'), null);
}

function descendantsOf(thread: string): number[] {
  const listed = unlessGone(() => readFileSync(`/proc/${thread}/children`, 'utf8'), '');
  return (listed.match(/\d+/g) ?? []).flatMap((pid) => {
    const tasks = unlessGone(() => readdirSync(`/proc/${pid}/task`), []);
    return [Number(pid), ...tasks.flatMap((task) => descendantsOf(`${pid}/task/${task}`))];
  });
}

/** Ends the programs that a thread has started, and theirs. */
export function killChildrenOf(thread: string | null): void {
  if (thread === null) return;
  for (const pid of descendantsOf(thread)) unlessGone(() => process.kill(pid, 'SIGKILL'), false);
}
