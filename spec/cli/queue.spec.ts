import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { Queue } from 'bullmq';
import { CTRL_C, loggingModule, needing, simulatorFiles, until, workspace } from '../support/cli';
import { freePort, launchRedis } from '../support/redis';

const PASSWORD = 'p@ss/w0rd';
const RUN = ['run', 'p.cjs', '--batch', '4', '--max-evaluations', '48'];
/** While the file `hold` exists, the 13th call and later ones note their process and wait. */
const MODULE = loggingModule(`
  const isHeld = () => fs.existsSync('hold') && fs.readFileSync('calls.log', 'utf8').split('\\n').length > 13;
  if (isHeld()) fs.appendFileSync('held.log', process.pid + '\\n');
  while (isHeld()) pause(10);`);

async function cluster() {
  const space = workspace({ 'p.cjs': MODULE, hold: '' });
  const port = await freePort();
  const url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
  const startRedis = () => launchRedis(space, port, '--requirepass', PASSWORD);
  const startWorker = async (problem = 'p.cjs') => {
    const worker = space.start('worker', problem, '--redis', url, '--lease', '2');
    await until(() => worker.output.stderr.includes('Serving'));
    return worker;
  };
  return {
    space,
    port,
    url,
    redis: await startRedis(),
    startRedis,
    startWorker,
    startWorkers: () => Promise.all([1, 2, 3].map(() => startWorker())),
    startRun: () => space.start(...RUN, '--redis', url, '--out', 'r', '--json'),
    held: (count: number) => until(() => space.lines('held.log').length >= count),
    letGo: () => execFileSync('rm', [space.path('hold')]),
    keys: (pattern: string) =>
      execFileSync('redis-cli', ['-p', String(port), 'keys', pattern], {
        env: { ...process.env, REDISCLI_AUTH: PASSWORD },
      })
        .toString()
        .split('\n')
        .filter(Boolean),
  };
}

needing('redis-server')('with a real Redis', () => {
  let local: string;
  beforeAll(async () => {
    local = (await workspace({ 'p.cjs': MODULE }).evop(...RUN, '--json')).stdout;
  });

  test('three workers give the local result, leave no job behind, and the password stays out of sight', async () => {
    const { space, startWorkers, startRun, held, letGo, keys } = await cluster();
    const workers = await startWorkers();
    const run = startRun();
    await held(3);
    expect(new Set(space.lines('held.log')).size).toBe(3);
    letGo();
    expect(await run.done).toEqual({ code: 0, stdout: local, stderr: '' });
    expect([space.lines('calls.log').length, keys('bull:*:run*')]).toEqual([48, []]);
    workers.forEach(({ child }) => child.kill('SIGINT'));
    const ended = await Promise.all(workers.map(({ done }) => done));
    expect(ended.map(({ code }) => code)).toEqual([0, 0, 0]);
    expect(
      JSON.stringify([ended, readdirSync(space.path('r')).map((name) => space.read(`r/${name}`))]),
    ).not.toContain('w0rd');
  });

  test('a worker killed mid-job', async () => {
    const { space, startWorkers, startRun, held, letGo } = await cluster();
    const workers = await startWorkers();
    const run = startRun();
    await held(1);
    workers
      .find(({ child }) => String(child.pid) === space.lines('held.log')[0])!
      .child.kill('SIGKILL');
    letGo();
    expect((await run.done).stdout).toBe(local);
    expect(space.lines('calls.log')).toHaveLength(49);
  });

  test('a coordinator killed and resumed collects what finished meanwhile', async () => {
    const { space, url, startWorkers, startRun, held, letGo, keys } = await cluster();
    await startWorkers();
    const run = startRun();
    await held(3);
    run.child.kill('SIGKILL');
    await run.done;
    letGo();
    expect((await space.evop('resume', 'r', '--redis', url, '--json')).stdout).toBe(local);
    expect([space.lines('calls.log').length, keys('bull:*:run*')]).toEqual([48, []]);
  });

  test('Redis restarts, and has forgotten everything', async () => {
    const { redis, startRedis, startWorkers, startRun, held, letGo } = await cluster();
    await startWorkers();
    const run = startRun();
    await held(2);
    redis.child.kill('SIGKILL');
    await until(() => run.output.stderr.includes('Waiting for Redis'));
    await startRedis();
    letGo();
    expect((await run.done).stdout).toBe(local);
  });

  test('a worker of another problem takes no job and refuses one planted on it, and the run says that it has none', async () => {
    const { space, port, startWorker, startRun, keys } = await cluster();
    space.write('other.cjs', MODULE.replace('100 *', '99 *'));
    await startWorker('other.cjs');
    await until(() => keys('bull:evop-*').length > 0);
    const queue = new Queue(keys('bull:evop-*')[0].split(':')[1], {
      connection: { host: '127.0.0.1', port, password: PASSWORD },
    });
    try {
      const { id } = await queue.add('evaluate', {
        problem: 'another',
        request: { id: 1, kind: 'objective', x: [0, 0] },
      });
      await until(async () =>
        (await queue.getJob(id!))?.failedReason?.includes('for a different problem'),
      );
    } finally {
      await queue.close();
    }
    const run = startRun();
    await until(() => run.output.stderr.includes('No worker for this problem'));
    run.child.kill('SIGINT');
    expect([(await run.done).code, space.lines('calls.log')]).toEqual([130, []]);
  });

  test("a worker's Ctrl-C, which ends its simulator too, sends no false failure", async () => {
    const { space, url, startWorker } = await cluster();
    Object.entries(simulatorFiles(CTRL_C)).forEach(([name, text]) => space.write(name, text));
    const first = await startWorker('sim.cjs');
    const run = space.json('run', 'sim.cjs', '--redis', url);
    expect((await first.done).code).toBe(0);
    await startWorker('sim.cjs');
    expect((await run).counters).toMatchObject({ objective: 6, failures: 0 });
  });

  test('a worker whose program has changed leaves its job to another', async () => {
    const { space, url, startWorker } = await cluster();
    const programs = [{ command: ['bin/f.sh'], outputs: ['objective'] }];
    for (const copy of ['a', 'b']) {
      space.write(`${copy}/p.json`, JSON.stringify({ variables: [{ min: 0, max: 1 }], programs }));
      space.write(`${copy}/bin/f.sh`, '#!/bin/sh\necho 1');
    }
    const stale = await startWorker('a/p.json');
    space.write('a/bin/f.sh', '#!/bin/sh\necho 0');
    const run = space.json('run', 'b/p.json', '--redis', url, '--max-evaluations', '2');
    expect(await stale.done).toMatchObject({ code: 2, stderr: expect.stringContaining('changed') });
    await startWorker('b/p.json');
    expect((await run).f).toBe(1);
  });

  test('a wrong password, a bad URL or a server that is down stops the run at once, without the password', async () => {
    const { space, redis, url } = await cluster();
    const refusal = async (address: string) =>
      (await space.evop(...RUN, '--redis', address)).stderr;
    const messages = [
      await refusal(url.replace('p%40', 'x')),
      await refusal(url.replace('redis:', 'http:')),
    ];
    redis.child.kill('SIGKILL');
    await redis.done;
    messages.push(await refusal(url));
    expect(messages).toEqual(
      ['WRONGPASS', 'must look like', 'ECONNREFUSED'].map((words) =>
        expect.stringContaining(words),
      ),
    );
    expect(messages.join()).not.toContain('w0rd');
  });
});
