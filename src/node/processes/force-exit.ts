import { spawn } from 'node:child_process';
import { orElse } from '../text/files';

/** Ends this process after two seconds, unless the end of its input shows that it has gone. */
const LAST_RESORT = '(sleep 2; kill -s "$2" "$1") & read -r _; kill -s KILL 0';

/**
 * Exits although a thread is blocked in a system call, which `process.exit` would wait for.
 * WASI's `proc_exit` is Node's one way to the C library's `exit`, and so to an exit code.
 */
export async function forceExit(code: number): Promise<never> {
  // Even that waits for an asynchronous file operation. A shell reads death by SIGINT as code 130.
  process.removeAllListeners('SIGINT');
  const signal = code === 130 ? 'INT' : 'KILL';
  spawn('/bin/sh', ['-c', LAST_RESORT, 'evop-exit', String(process.pid), signal], {
    detached: process.platform !== 'win32',
    stdio: ['pipe', 'ignore', 'ignore'],
  }).on('error', () => undefined);
  process.removeAllListeners('warning');
  const wasi = await import('node:wasi').catch(() => null);
  orElse(() => process.emit('exit', code), false);
  if (wasi !== null) {
    const system = new wasi.WASI({ version: 'preview1', returnOnExit: false });
    system.initialize({ exports: { memory: new WebAssembly.Memory({ initial: 0 }) } });
    (system.wasiImport.proc_exit as (code: number) => void)(code);
  }
  return process.exit(code);
}
