import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve as fullPath } from 'node:path';
import type { Readable } from 'node:stream';
import type crossSpawn from 'cross-spawn';
import type treeKill from 'tree-kill';
import { after } from '../../host/evaluator';
import { EvopError } from '../../problem/errors';
import { endedByStopSignal } from '../processes/stop-signal';
import { storing } from '../text/durable';
import { codeOf } from '../text/files';
import { SCRATCH_VARIABLE } from './guard';
import type { Scratch } from './scratch';
import { openStandardStreams } from './standard-streams';

export interface Launch {
  command: readonly string[];
  folder: string;
  scratch: Scratch;
  env: Readonly<Record<string, string>>;
  input: string;
  /** Whether no other command will run in this scratch folder. */
  isLast: boolean;
  /** Seconds that earlier commands have used of `timeout`. */
  spent: number;
  /** Seconds. */
  timeout?: number;
  signal: AbortSignal;
  /** Gets what the program writes to standard output (0) and standard error (1). */
  onOutput(stream: number, bytes: Buffer): void;
}

export interface Finished {
  /** How it went wrong, or null if it exited with 0. */
  fault: string | null;
  /** Whether someone else told it to stop. */
  wasSignalled: boolean;
}

/** How long after the exit to wait for output that a child of the program may be holding open. */
const DRAIN_MILLISECONDS = 1000;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';

function killGroup(child: ChildProcess): void {
  try {
    if (child.pid === undefined) return;
    if (HAS_PROCESS_GROUPS) process.kill(-child.pid, 'SIGKILL');
    else
      (require('tree-kill') as typeof treeKill)(child.pid, 'SIGKILL', () => child.kill('SIGKILL'));
  } catch {
    // It has ended by itself.
  }
}

export function cannotStart(program: string, code: string | undefined): EvopError {
  const fixes: Record<string, string> = {
    ENOENT:
      "was not found. Install it, or give its path from the problem file's folder, such as ./name.",
    NO_INTERPRETER:
      'names an interpreter on its #! line that was not found. Check that line, and save the file with Unix (LF) line endings.',
    EACCES: 'is not executable. Run chmod +x on it, or name its interpreter first.',
  };
  return new EvopError(
    'program',
    program,
    `the program ${fixes[code ?? ''] ?? `cannot be started (${code}).`}`,
  );
}

/** Runs a command without a shell, in a process group of its own. Rejects only if it cannot start. */
export function runProgram({
  command,
  folder,
  scratch,
  env,
  input,
  isLast,
  spent,
  timeout,
  signal,
  onOutput,
}: Launch): Promise<Finished> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const [program, ...args] = command;
    const streams = storing(scratch.path, () => openStandardStreams(scratch.path, input, isLast));
    let child: ChildProcess;
    try {
      // Windows starts .bat files and #! scripts only through their interpreters.
      const start = HAS_PROCESS_GROUPS ? spawn : (require('cross-spawn') as typeof crossSpawn);
      child = start(program, args, {
        cwd: folder,
        env: { ...process.env, ...env, PWD: fullPath(folder), [SCRATCH_VARIABLE]: scratch.path },
        detached: HAS_PROCESS_GROUPS,
        stdio: streams.stdio,
      });
      if (child.pid !== undefined) scratch.guard.watch(child.pid);
    } catch (error) {
      throw cannotStart(program, codeOf(error));
    } finally {
      streams.handOver();
    }
    const readers = [child.stdout, child.stderr].flatMap(
      (own, i): Readable | [] => own ?? streams.readers[i] ?? [],
    );
    const drained = readers.map((reader) => new Promise((done) => reader.on('close', done)));
    let fault: string | null = null;
    const stop = (why: string): void => {
      fault ??= why;
      killGroup(child);
    };
    const onAbort = (): void => stop('was stopped');
    const cancelTimeout = after(1000 * ((timeout ?? Infinity) - spent), () =>
      stop(`timed out after ${timeout} s`),
    );
    let cancelDrain = (): void => undefined;
    const cleanUp = (): void => {
      cancelTimeout();
      cancelDrain();
      signal.removeEventListener('abort', onAbort);
    };
    signal.addEventListener('abort', onAbort);

    child.on('error', (error) => {
      cleanUp();
      const isThere = codeOf(error) === 'ENOENT' && existsSync(fullPath(folder, program));
      reject(cannotStart(program, isThere ? 'NO_INTERPRETER' : codeOf(error)));
    });
    readers.forEach((reader, i) => reader.on('data', (bytes: Buffer) => onOutput(i, bytes)));
    child.on('exit', (code, killer) => {
      scratch.guard.forget();
      cancelTimeout();
      const wasSignalled = fault === null && endedByStopSignal(code, killer);
      if (code !== 0) fault ??= killer ? `was killed by ${killer}` : `exited with code ${code}`;
      // The loop goes round once more, in case it was too busy to read what has been written.
      cancelDrain = after(DRAIN_MILLISECONDS, () =>
        setImmediate(() => readers.forEach((reader) => reader.destroy())),
      );
      void Promise.all(drained).then(() => {
        cleanUp();
        resolve({ fault, wasSignalled });
      });
    });
  });
}
