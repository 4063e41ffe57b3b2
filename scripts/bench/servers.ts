// Processes that a benchmark keeps beside its runs, such as Redis and workers.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}

/** Starts a program, and waits until it prints the greeting. It is in `children` while it lives. */
export function launch(
  children: Set<ChildProcess>,
  cwd: string,
  [program, ...args]: string[],
  greeting: string,
): Promise<ChildProcess> {
  const child = spawn(program, args, { cwd });
  children.add(child);
  return new Promise((started, failed) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text: Buffer) => text.includes(greeting) && started(child));
    child.on('error', failed).on('exit', () => {
      children.delete(child);
      failed(new Error(`${program} ${args.join(' ')} ended before it was ready.`));
    });
  });
}
