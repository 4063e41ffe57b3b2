import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hash } from 'node:crypto';
import { EvopError, messageOf } from '../../problem/errors';

const LOOPBACK = '127.0.0.1';
/**
 * Another site can point its own name at this machine, but cannot make a browser send one of these.
 * Any port will do, since a tunnel may change it.
 */
const OWN_HOST = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

export interface PageServer {
  url: string;
  close(): void;
}

function refuse(response: ServerResponse, status: number, reason: string): void {
  response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${reason}\n`);
}

async function answer(
  { headers, method, url = '' }: IncomingMessage,
  response: ServerResponse,
  currentPage: () => Promise<string>,
): Promise<void> {
  response.setHeader('cache-control', 'no-store');
  response.setHeader('x-content-type-options', 'nosniff');
  response.setHeader('x-frame-options', 'DENY');
  response.setHeader('cross-origin-resource-policy', 'same-origin');
  if (!OWN_HOST.test(headers.host ?? ''))
    return refuse(response, 403, `Open this page as localhost or ${LOOPBACK}.`);
  if (method !== 'GET' && method !== 'HEAD')
    return refuse(response.setHeader('allow', 'GET, HEAD'), 405, 'This page is read-only.');
  if (url.split('?')[0] !== '/') return refuse(response, 404, 'The report is at /.');
  const page = await currentPage();
  const etag = `"${hash('sha1', page)}"`;
  if (headers['if-none-match'] === etag) response.writeHead(304, { etag }).end();
  else response.writeHead(200, { etag, 'content-type': 'text/html; charset=utf-8' }).end(page);
}

/** Serves one page to this machine alone. Port 0 takes any that is free. */
export async function servePage(
  port: number,
  currentPage: () => Promise<string>,
): Promise<PageServer> {
  const server = createServer((request, response) => {
    answer(request, response, currentPage).catch((error: unknown) =>
      refuse(response, 500, messageOf(error)),
    );
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (cause) {
    const fix = `${port} cannot be used (${messageOf(cause)}). Give another, or leave it out.`;
    throw new EvopError('invalid-option', '--port', fix, { cause });
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
