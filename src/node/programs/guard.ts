// A killed process cannot tidy up, so each program has a small shell beside it that can. The end of
// the shell's input tells it of the death at once, before the program's pid can pass to another.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PIPE_NAMES } from './standard-streams';

export interface Guard {
  /** Names the process group to end if this process dies. */
  watch(group: number): void;
  /** Says that the program has ended, so that its pid is no longer to be touched. */
  forget(): void;
  /** Lets the guard go, once the scratch folder has. */
  dismiss(): void;
}

export const SCRATCH_VARIABLE = 'EVOP_SCRATCH';

/**
 * It also makes the program's pipes, which Node cannot. The search of /proc finds a program that had
 * only just been started, and children that have left its group.
 */
const SCRIPT = `trap '' HUP INT TERM PIPE
mkfifo -m 600 ${PIPE_NAMES.map((name) => `"$1/${name}"`).join(' ')}; echo
while read -r line; do told=$line; done
case $told in dismissed) exit ;; ended) ;; *)
  [ -n "$told" ] && kill -s KILL -- "-$told" || sleep 0.1
  for pid in $(grep -lzxF "${SCRATCH_VARIABLE}=$1" /proc/[0-9]*/environ | cut -d/ -f3); do
    kill -s KILL -- "-$pid" "$pid"
  done ;;
esac
rm -rf "$1" || { sleep 1; chmod -R u+rwx "$1"; rm -rf "$1"; }`;

/** Where there is no shell, the guard does nothing. */
export async function startGuard(scratch: string): Promise<Guard> {
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'evop-guard', scratch], {
    detached: process.platform !== 'win32',
    stdio: ['pipe', 'pipe', 'ignore'],
    // If evop is itself some run's program, its guards must outlive it.
    env: { ...process.env, [SCRATCH_VARIABLE]: undefined },
  });
  shell.on('error', () => undefined).stdin?.on('error', () => undefined);
  if (shell.pid !== undefined) await once(shell.stdout, 'readable');
  shell.stdout?.destroy();
  return {
    watch: (group) => void shell.stdin?.write(`${group}\n`),
    forget: () => void shell.stdin?.write('ended\n'),
    dismiss: () => void shell.stdin?.end('dismissed\n'),
  };
}
