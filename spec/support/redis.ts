import { createServer, type AddressInfo } from 'node:net';
import { until, type workspace } from './cli';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await new Promise((listening) => server.once('listening', listening));
  const { port } = server.address() as AddressInfo;
  await new Promise((closed) => server.close(closed));
  return port;
}

/** A server on loopback that saves nothing, and ends with the test. */
export async function launchRedis(
  space: ReturnType<typeof workspace>,
  port: number,
  ...flags: string[]
) {
  const address = ['--bind', '127.0.0.1', '--port', String(port)];
  const server = space.launch('redis-server', [...address, '--save', '', ...flags]);
  await until(() => server.output.stdout.includes('Ready to accept'));
  return server;
}
