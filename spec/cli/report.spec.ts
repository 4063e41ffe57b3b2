import { parse } from 'csv-parse/sync';
import { openBrowser } from '../support/browser';
import { needing, workspace } from '../support/cli';
import { box, squares } from '../support/loop';
import { recorded } from '../support/records';

const NAMES = ['<img src=x onerror="document.title=1">', '=HYPERLINK("x"),\n1'];
const space = workspace({
  'p.mjs': `export default {
    variables: ${JSON.stringify(NAMES.map((name) => ({ name, min: -4, max: 4, start: 1 })))},
    constraints: [{ name: '</td><script>document.title=2</script>', value: ([a, b]) => a + b, min: -3 }],
    objective: ([a, b]) => { if (a > 2) throw new Error('@<b>boom</b> ' + a); return a + 2 * b; },
  };`,
});
const ready = space
  .json('run', 'p.mjs', '--max-evaluations', '150', '--out', 'r')
  .then(async (found) => (await space.evop('report', 'r', '--csv'), found));

test('the CSV has a row for each point, with numbers exact and names as text', async () => {
  const found = await ready;
  const [header, ...rows]: string[][] = parse(space.read('r/history.csv'));
  expect(header.slice(4, 6)).toEqual([NAMES[0], `'${NAMES[1]}`]);
  expect(rows).toHaveLength(found.points);
  expect(
    Math.min(...rows.filter((row) => row[3] === 'feasible').map((row) => Number(row[6]))),
  ).toBe(found.f);
  expect(rows.filter((row) => row[3] === 'failed').map((row) => row[8].slice(0, 6))).toEqual(
    Array(found.counters.failures).fill("'@<b>b"),
  );
  expect((await space.evop('report', 'r', '--csv', '-')).stdout).toBe(space.read('r/history.csv'));
});

needing('chromium')('in Chromium', () => {
  test('the report shows every part, fetches nothing, and keeps names as text', async () => {
    await ready;
    const browser = await openBrowser();
    try {
      const page = await browser.newPage();
      const fetched: string[] = [];
      page.on('request', (request) => fetched.push(request.url()));
      await page.goto(`file://${space.path('r/report.html')}`);
      expect([
        fetched.length,
        await page.title(),
        await page.locator('img, script').count(),
      ]).toEqual([1, 'p.mjs: evop report', 0]);
      expect(await page.locator('figcaption').allTextContents()).toEqual([
        ...NAMES,
        'Everywhere',
        'Near the best point',
      ]);
      expect(await page.locator('svg').count()).toBe(5);
      expect(
        await page.locator('svg').first().locator('[aria-label=rule] line').count(),
      ).toBeGreaterThan(0);
      expect(await page.locator('body').innerText()).toMatch(
        /<\/script>\t-3\t≥ -3\t.*\tactive: at its min[\s\S]*@<b>boom/,
      );
    } finally {
      await browser.close();
    }
  });
});

test('the report stays small at 100,000 evaluations', async () => {
  let calls = 0;
  const { lines } = recorded(
    { variables: box(2, -5, 5), objective: (x) => squares(x) - ++calls },
    { strategy: 'classic', maxEvaluations: 100_000, controls: { limit: 1e9, icon: 1e9 } },
  );
  const large = workspace({ 'r/journal.jsonl': `${lines.join('\n')}\n` });
  await large.evop('report', 'r');
  expect(large.read('r/report.html')).toContain('100,000');
  expect(large.read('r/report.html').length).toBeLessThan(400_000);
});

test('a run with no feasible point still has a report', async () => {
  const empty = workspace();
  await empty.evop('run', 'g06', '--max-points', '1', '--out', 'r');
  await empty.evop('report', 'r');
  expect(empty.read('r/report.html')).toContain('No feasible point was found');
});
