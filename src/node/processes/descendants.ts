// A thread that waits in `execFileSync` cannot be ended until its program is. Linux says which that is.
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { orElse } from '../text/files';
import { hasProc } from './identity';

/** The calling thread's folder under /proc, or null on another system. */
export function thisThread(): string | null {
  return hasProc() ? orElse(() => readlinkSync('/proc/thread-self'), null) : null;
}

export function descendantsOf(thread: string): number[] {
  const listed = orElse(() => readFileSync(`/proc/${thread}/children`, 'utf8'), '');
  return (listed.match(/\d+/g) ?? []).flatMap((pid) => {
    const tasks = orElse(() => readdirSync(`/proc/${pid}/task`), []);
    return [Number(pid), ...tasks.flatMap((task) => descendantsOf(`${pid}/task/${task}`))];
  });
}

/** Ends the programs that a thread has started, and theirs. */
export function killChildrenOf(thread: string | null): void {
  if (thread === null) return;
  for (const pid of descendantsOf(thread)) orElse(() => process.kill(pid, 'SIGKILL'), false);
}
