import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve as fullPath } from 'node:path';
import { after } from '../../host/evaluator';
import { EvopError } from '../../problem/errors';
import { codeOf } from '../text/files';
import { LastLine } from './program-output';

export interface Launch {
  command: readonly string[];
  folder: string;
  environment: Record<string, string>;
  input: string;
  /** Seconds. */
  timeout?: number;
  signal: AbortSignal;
}

export interface Finished {
  lastLine: string;
  errorTail: string;
  /** How it went wrong, or null if it exited with 0. */
  fault: string | null;
}

const ERROR_TAIL_LENGTH = 2000;
/** How long after the exit to wait for output that a child of the program may be holding open. */
const DRAIN_MILLISECONDS = 1000;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';

function killGroup(child: ChildProcess): void {
  try {
    if (HAS_PROCESS_GROUPS && child.pid) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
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
  environment,
  input,
  timeout,
  signal,
}: Launch): Promise<Finished> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const [program, ...args] = command;
    const child = spawn(program, args, {
      cwd: folder,
      env: { ...process.env, ...environment },
      detached: HAS_PROCESS_GROUPS,
    });
    const output = new LastLine();
    let errorTail = '';
    let fault: string | null = null;
    const stop = (why: string): void => {
      fault ??= why;
      killGroup(child);
    };
    const onAbort = (): void => stop('was stopped');
    const cancelTimeout = after(1000 * (timeout ?? Infinity), () =>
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
    child.stdout?.setEncoding('utf8').on('data', (chunk: string) => output.add(chunk));
    child.stderr?.setEncoding('utf8').on('data', (chunk: string) => {
      errorTail = (errorTail + chunk).slice(-ERROR_TAIL_LENGTH);
    });
    // A program need not read its standard input.
    child.stdin?.on('error', () => undefined).end(input);
    child.on('exit', (code, killer) => {
      cancelTimeout();
      if (code !== 0) fault ??= killer ? `was killed by ${killer}` : `exited with code ${code}`;
      cancelDrain = after(DRAIN_MILLISECONDS, () => {
        child.stdout.destroy();
        child.stderr.destroy();
      });
    });
    child.on('close', () => {
      cleanUp();
      resolve({ lastLine: output.text, errorTail: errorTail.trim(), fault });
    });
  });
}
