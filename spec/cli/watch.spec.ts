import { once } from 'node:events';
import { appendFileSync, readdirSync } from 'node:fs';
import { request, type IncomingMessage } from 'node:http';
import { text as textOf } from 'node:stream/consumers';
import { servePage } from '../../src/report/live/server';
import { browsing, column } from '../report/browsing';
import { needing, until, workspace } from '../support/cli';
import { box, squares } from '../support/loop';
import { recorded } from '../support/records';

const journalOf = (maxEvaluations: number) =>
  recorded(
    { variables: box(2, -3, 4), objective: squares },
    { strategy: 'classic', maxEvaluations },
  ).lines.join('\n') + '\n';

async function watching(space: ReturnType<typeof workspace>) {
  const running = space.start('watch', 'r');
  await until(() => running.output.stdout.includes('Ctrl-C'));
  return { ...running, url: /http:\S+/.exec(running.output.stdout)![0] };
}

async function get(url: string, options: object = {}) {
  const [response] = (await once(request(url, options).end(), 'response')) as [IncomingMessage];
  return { status: response.statusCode, etag: response.headers.etag, body: await textOf(response) };
}

test('the server gives one page, to this machine by its own name, and takes nothing', async () => {
  const server = await servePage(0, async () => 'secret');
  try {
    const { url } = server;
    const { port, hostname } = new URL(url);
    const as = async (host: string) => (await get(url, { headers: { host } })).status;
    expect(hostname).toBe('127.0.0.1');
    expect([await as(`localhost:${port}`), await as('LOCALHOST:9')]).toEqual([200, 200]);
    for (const host of [
      'example.com',
      `localhost.example.com:${port}`,
      'a.127.0.0.1',
      'a@localhost',
    ])
      expect(await as(host)).toBe(403);
    expect((await get(url, { method: 'POST' })).status).toBe(405);
    expect((await get(`${url}journal.jsonl`)).status).toBe(404);
    const { etag } = await get(url);
    expect((await get(url, { headers: { 'if-none-match': etag } })).status).toBe(304);
    await expect(servePage(Number(port), async () => '')).rejects.toThrow(/--port.*Give another/);
  } finally {
    server.close();
  }
});

test('a folder with no run is refused', async () => {
  const { code, stderr } = await workspace().evop('watch', 'r');
  expect([code, stderr]).toEqual([2, expect.stringContaining('holds no run')]);
});

test('a watched run can be resumed, damaged or replaced, and watch leaves no trace', async () => {
  const space = workspace();
  await space.evop('run', 'g06', '--max-points', '7', '--out', 'r');
  const files = readdirSync(space.path('r'));
  const { url, child, done } = await watching(space);
  expect((await get(url)).body).toContain('>7 trials, best first');
  expect(readdirSync(space.path('r'))).toEqual(files);
  await space.json('resume', 'r', '--max-points', '12');
  expect((await get(url)).body).toContain('>12 trials, best first');
  const journal = space.read('r/journal.jsonl');
  space.write('r/journal.jsonl', `${journal}oops\n{}\n`);
  expect((await get(url)).body).toMatch(/journal line \d+.*damaged/);
  space.write('r/journal.jsonl', journal);
  expect((await get(url)).body).toContain('>12 trials, best first');
  space.write('r/checkpoint.json', '');
  space.write('r/journal.jsonl', journalOf(60));
  expect((await get(url)).body).toContain('>60 trials, best first');
  child.kill('SIGINT');
  expect((await done).code).toBe(0);
});

needing('chromium')('in Chromium', () => {
  const open = browsing();

  test("the page follows the run, keeps the reader's place, and says when it is cut off", async () => {
    const journal = journalOf(30);
    const cut = journal.split('\n').slice(0, 11).join('\n').length + 20;
    const space = workspace({ 'r/journal.jsonl': journal.slice(0, cut) });
    const { url, child } = await watching(space);
    const { page, fetched } = await open(url);
    expect(await column(page, 0)).toHaveLength(10);
    await page.locator('summary').click();
    await page.locator('#trials th').first().dblclick();
    appendFileSync(space.path('r/journal.jsonl'), journal.slice(cut));
    await page.getByText('30 trials, best first').waitFor();
    expect((await column(page, 0)).slice(0, 3)).toEqual(['30', '29', '28']);
    expect(await page.locator('#paths[open]').count()).toBe(1);
    expect(await page.evaluate(() => scrollY)).toBeGreaterThan(500);
    child.kill('SIGINT');
    await page.getByText('evop watch has stopped').waitFor();
    expect(new Set(fetched)).toEqual(new Set([url]));
  });
});
