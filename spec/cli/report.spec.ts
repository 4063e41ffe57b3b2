import { parse } from 'csv-parse/sync';
import { browsing, column, pointAt } from '../report/browsing';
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
  'none.mjs': `export default {
    variables: [{ name: 'a', min: 0, max: 1 }, { name: 'b', min: 0, max: 1 }],
    constraints: [
      { name: 'reach', unit: 'm', value: ([a, b]) => a + b, min: 3 },
      { name: 'easy', value: ([a]) => a, max: 2 },
    ],
    objective: ([a]) => a,
  };`,
});
const ready = space
  .json('run', 'p.mjs', '--strategy', 'classic', '--max-evaluations', '400', '--out', 'r')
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
  const open = browsing();
  const url = `file://${space.path('r/report.html')}`;

  test('the report shows every part, fetches nothing, and keeps names as text', async () => {
    await ready;
    const { page, fetched } = await open(url, { javaScriptEnabled: false });
    expect([fetched.length, await page.title()]).toEqual([1, 'p.mjs: evop report']);
    expect(await page.locator('img, script').count()).toBe(1);
    expect(await page.locator('script').textContent()).not.toMatch(/onerror|HYPERLINK|boom/);
    expect(await page.locator('figcaption').allTextContents()).toEqual(
      expect.arrayContaining(NAMES.map((name) => `objective against ${name}`)),
    );
    const text = await page.locator('body').innerText();
    expect(text).toMatch(/<\/script>\t-2.99\d*\t≥ -3\t.*\tactive: at its min[\s\S]*@<b>boom/);
    // a + 2b is least at (1, -4), where each of the two limits costs 1.
    expect(text).toMatch(/<\/script> ≥ -3\t1 for each unit lower\t0.03 \(0.43%\) at -3.03/);
    expect(text).toMatch(/Parallel coordinates[\s\S]*Which variables matter[\s\S]*Nearest miss/);
    for (const kind of ['feasible', 'infeasible', 'failed', 'chosen'])
      expect(await page.locator(`.wide .dots-${kind} [data-p]`).count()).toBeGreaterThan(0);
  });

  test('a dot shows its values, and the trials sort both ways', async () => {
    const found = await ready;
    const { page } = await open(url);
    const shown = await pointAt(page, page.locator('.wide .dots-failed [data-p]').first());
    expect([shown.Status, shown.Note.slice(0, 12)]).toEqual(['failed', '@<b>boom</b>']);
    expect(Number(shown[NAMES[0]])).toBeGreaterThanOrEqual(2);
    expect([await page.title(), await page.locator('img').count()]).toEqual([
      'p.mjs: evop report',
      0,
    ]);
    for (const sign of [1, -1]) {
      await page.locator('#trials th').nth(2).click();
      const values = (await column(page, 2)).slice(0, 20).map(Number);
      expect(values).toEqual(values.toSorted((a, b) => sign * (a - b)));
      expect(Math.abs(values[0] - found.f) < 1e-5).toBe(sign > 0);
      expect((await column(page, 2)).at(-1)).toBe('');
    }
  });

  test('on a phone nothing is too wide or too small, and a tap shows values', async () => {
    await ready;
    const { page } = await open(url, { viewport: { width: 360, height: 700 }, hasTouch: true });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const scales = await page
      .locator('svg:visible')
      .evaluateAll((charts) => charts.map((chart) => (chart as SVGSVGElement).getCTM()!.a));
    expect(Math.min(...scales)).toBeGreaterThan(0.75);
    await page.locator('.narrow .dots-chosen [data-p]').tap({ force: true });
    expect(await page.locator('#tip').innerText()).toMatch(/Status\nfeasible/);
  });

  test('a run with no feasible point shows its nearest miss, and draws its points', async () => {
    await space.evop('run', 'none.mjs', '--max-points', '40', '--out', 'n');
    await space.evop('report', 'n', '--csv');
    const rows: Record<string, string>[] = parse(space.read('n/history.csv'), { columns: true });
    const reach = Number(Math.max(...rows.map((row) => Number(row.reach))).toPrecision(7));
    const { page } = await open(`file://${space.path('n/report.html')}`);
    const text = await page.locator('body').innerText();
    expect(text).toContain('No feasible point was found');
    expect(text).toMatch(RegExp(`reach\t${reach} m\t≥ 3\t.*\t${rows.length} of ${rows.length}\n`));
    expect(await page.locator('.wide [data-p]').count()).toBe(rows.length);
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
