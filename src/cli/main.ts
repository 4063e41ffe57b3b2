#!/usr/bin/env node
import { CommanderError } from 'commander';
import { forceExit } from '../node/processes/force-exit';
import { codeOf } from '../node/text/files';
import { liveThreads } from '../node/threads/live-threads';
import { EvopError, type EvopErrorCode } from '../problem/errors';
import { createProgram } from './command-line';
import { withoutFlagValues } from './secrets';
import { EXIT, flushOutput, warn } from './terminal';
import { packageVersion } from './version';

const TROUBLE: readonly EvopErrorCode[] = ['locked', 'storage', 'queue'];

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  if (!(error instanceof EvopError)) {
    warn(`evop: ${error instanceof Error ? error.stack : String(error)}`);
    return EXIT.trouble;
  }
  warn(`evop: ${error.message}`);
  return TROUBLE.includes(error.code) ? EXIT.trouble : EXIT.badInput;
}

function onEarlyExit(): void {
  warn('evop: the problem ended the process before the command was done. Throw an error instead.');
  process.exitCode = EXIT.trouble;
}

async function main(): Promise<void> {
  let isOutputLost = false;
  process.stdout.on('error', (error) => {
    // A reader such as `head` may leave early.
    if (codeOf(error) === 'EPIPE' || isOutputLost) return;
    isOutputLost = true;
    warn(`evop: standard output cannot be written: ${error.message}`);
  });
  // Passing a limit on file size must be a write error that is reported, not a silent death.
  if (process.platform !== 'win32') process.on('SIGXFSZ', () => undefined);
  // Each evaluation in flight has a listener of its own.
  process.setMaxListeners(0);
  // An objective that never settles holds nothing open, and Node would exit as if all were well.
  const keepAlive = setInterval(() => undefined, 1e6);
  process.once('exit', onEarlyExit);
  try {
    const program = createProgram(packageVersion());
    for (const command of [program, ...program.commands])
      command.configureOutput({ outputError: (text) => warn(withoutFlagValues(text.trimEnd())) });
    await program.parseAsync();
  } catch (error) {
    process.exitCode = exitCodeFor(error);
  }
  process.off('exit', onEarlyExit);
  clearInterval(keepAlive);
  await flushOutput();
  if (isOutputLost) process.exitCode = EXIT.trouble;
  const isReading = process.getActiveResourcesInfo().some((name) => name.startsWith('FSReq'));
  if (liveThreads.size > 0 || isReading) await forceExit(Number(process.exitCode ?? 0));
  // A hung evaluation or a module's open handle must not keep a finished command alive.
  process.exit();
}

void main();
