import { createServer } from 'node:tls';
import type { AddressInfo } from 'node:net';
import { Redis } from 'ioredis';
import { minimizeAsync, type Evaluator, type Request } from '../../src';
import { queueEvaluator, queueWorker } from '../../src/bullmq';
import { programEvaluator, readProblemFile } from '../../src/node';
import { needing, until, workspace } from '../support/cli';
import { freePort, launchRedis } from '../support/redis';

const closers: (() => unknown)[] = [];
const closeAll = () => Promise.all(closers.splice(0).map((close) => close()));
const closing = <Value extends { close(): unknown }>(value: Value) => (
  closers.push(() => value.close()),
  value
);
const point = (id: number): Request => ({ id, kind: 'objective', x: [id] });

/** Runs a test with a server of its own, and a program for workers to serve. */
const withRedis =
  (body: string, act: (cluster: Awaited<ReturnType<typeof clusterOf>>) => Promise<void>) =>
  async () => {
    const cluster = await clusterOf(body);
    await act(cluster).finally(closeAll);
  };

async function clusterOf(body: string) {
  const space = workspace({
    'f.sh': `#!/bin/sh\n${body}\n`,
    'p.json': JSON.stringify({
      variables: [{ name: 'a', min: 0, max: 9 }],
      programs: [{ command: ['./f.sh', '{a}'], outputs: ['objective'] }],
    }),
  });
  const port = await freePort();
  const queue = { url: `redis://127.0.0.1:${port}`, problemId: 'p' };
  const redis = await launchRedis(space, port);
  const client = new Redis(port, '127.0.0.1').on('error', () => undefined);
  closers.push(() => client.disconnect());
  const serve = async (evaluate: Evaluator['evaluate'], options = {}) =>
    closing(await queueWorker({ ...queue, evaluator: { evaluate }, lease: 500, ...options }));
  const open = async (runId?: string) => {
    const evaluator = closing(await queueEvaluator({ ...queue, runId }));
    return { evaluator, ask: (id: number) => evaluator.evaluate(point(id), new AbortController()) };
  };
  const startWorker = (...flags: string[]) =>
    space.start('worker', 'p.json', '--redis', queue.url, '--lease', '0.5', ...flags);
  const jobs = () => client.keys('bull:*:run*');
  return { space, port, queue, redis, client, serve, open, startWorker, jobs };
}

const double: Evaluator['evaluate'] = async ({ id, x }) => ({ id, value: 2 * x[0] });

needing('redis-server')('on the queue', () => {
  test(
    'a new run gets new values from a worker that has seen its points, and so does a retry',
    withRedis('cat data || { echo 2 > data; exit 1; }', async ({ space, serve, open }) => {
      const file = readProblemFile(space.path('p.json'));
      await serve(programEvaluator(file).evaluate);
      const first = async (retries = 0) =>
        (
          await minimizeAsync(file.spec, {
            evaluator: (await open()).evaluator,
            maxEvaluations: 1,
            retries,
          })
        ).f;
      expect(await first(1)).toBe(2);
      space.write('data', '3');
      expect(await first()).toBe(3);
    }),
  );

  test(
    'SIGTERM to a program, and then its worker, sends the job to another',
    withRedis(
      '[ -e once ] && exec echo 1; touch once; (sleep 0.2; kill $PPID) >/dev/null 2>&1 &\nkill $$',
      async ({ space, queue, startWorker }) => {
        const run = space.json('run', 'p.json', '--redis', queue.url, '--max-evaluations', '1');
        expect((await startWorker().done).code).toBe(0);
        startWorker();
        expect(await run).toMatchObject({ f: 1, counters: { failures: 0 } });
      },
    ),
  );

  test(
    'a point that kills its workers fails alone',
    withRedis(
      `echo $1 >> calls; [ -e killer ] || { [ $(wc -l < calls) = 3 ] && echo $1 > killer; }
       sleep 0.1; [ "$(cat killer)" = $1 ] && kill -9 $PPID; sleep 0.1; echo $1`,
      async ({ space, queue, startWorker }) => {
        const flags = ['--redis', queue.url, '--batch', '2', '--max-evaluations', '4'];
        const run = space.json('run', 'p.json', ...flags);
        let found;
        while (!found)
          found = await Promise.race([run, startWorker('--jobs', '2').done.then(() => null)]);
        expect(found.counters).toMatchObject({ objective: 4, failures: 1 });
        expect(found.firstFailure.x).toEqual([Number(space.read('killer'))]);
        expect(space.lines('calls').filter((x) => x === space.lines('killer')[0])).toHaveLength(5);
      },
    ),
  );

  test.each([
    ['remembers the job', true],
    ['forgets the job', false],
  ])('an evaluation that ends while Redis is down runs once, if it %s', (_, isSaved) =>
    withRedis('', async ({ space, port, redis, client, serve, open }) => {
      const evaluate = jest.fn(async (request, context) => {
        if (evaluate.mock.calls.length === 1) {
          if (isSaved) await client.save();
          redis.child.kill('SIGKILL');
          await redis.done;
          setTimeout(() => void launchRedis(space, port), 700);
        }
        return double(request, context);
      });
      await Promise.all([serve(evaluate), serve(evaluate)]);
      expect(await (await open()).ask(3)).toEqual({ id: 3, value: 6 });
      expect(evaluate).toHaveBeenCalledTimes(1);
    })(),
  );

  test(
    "a mended worker's old refusals are not held against the next opening",
    withRedis('', async ({ client, serve, open }) => {
      const broken = await serve(() => Promise.reject(new Error('no solver')));
      const { evaluator, ask } = await open('r');
      const stop = new AbortController();
      evaluator.evaluate(point(2), stop).catch(() => undefined);
      stop.abort();
      await expect(ask(1)).rejects.toThrow('no solver');
      await until(async () => (await client.keys('bull:*:failed')).length > 0);
      await Promise.all([evaluator.close(), broken.close()]);
      await serve(double);
      expect(await (await open('r')).ask(2)).toEqual({ id: 2, value: 4 });
    }),
  );

  test(
    "an abandoned run's jobs expire, and those that nobody can collect go at once",
    withRedis('', async ({ client, serve, open, jobs }) => {
      for (const runId of [undefined, 'r']) {
        const { evaluator, ask } = await open(runId);
        ask(1).catch(() => undefined);
        await until(async () => (await client.pttl((await jobs())[0] ?? '')) > 0);
        await evaluator.close();
        expect(await jobs()).toHaveLength(runId ? 1 : 0);
      }
      await serve(double);
      await until(async () => (await client.keys('bull:*:completed')).length > 0);
      const days = await Promise.all((await jobs()).map((key) => client.pttl(key)));
      expect(days.map((left) => Math.round(left / 86_400_000))).toEqual([30, 30]);
    }),
  );

  test.each(['bull:*:run*', 'bull:*:wait'])('a job is sent again if %s is evicted', (pattern) =>
    withRedis('', async ({ client, serve, open, jobs }) => {
      const { evaluator } = await open('r');
      const stop = new AbortController();
      const first = evaluator.evaluate(point(1), stop).catch(() => undefined);
      await until(async () => (await jobs()).length > 0);
      stop.abort();
      await first;
      await client.del(await client.keys(pattern));
      await serve(double);
      await until(async () => (await client.keys('bull:*:wait')).length === 0);
      expect(await evaluator.evaluate(point(1), new AbortController())).toEqual({
        id: 1,
        value: 2,
      });
    })(),
  );

  test(
    'a database that the server lacks is refused',
    withRedis('', async ({ queue }) => {
      const at = (path: string) =>
        queueEvaluator({ ...queue, url: queue.url + path }).then(closing);
      await expect(at('/99')).rejects.toThrow('no database 99');
      await expect(at('/-1')).rejects.toThrow('must look like');
      await at('/15');
    }),
  );
});

test('rediss:// names the server that it wants', async () => {
  const names: string[] = [];
  const server = createServer({
    SNICallback: (name, refuse) => (names.push(name), refuse(new Error('no certificate'))),
  });
  await new Promise<void>((listening) => server.listen(0, 'localhost', listening));
  const url = `rediss://localhost:${(server.address() as AddressInfo).port}`;
  await expect(queueEvaluator({ url, problemId: 'p' })).rejects.toThrow('cannot be used');
  server.close();
  expect(names).toEqual(['localhost']);
});
