// The lab page in Chromium, from a file. With SHOTS=folder, it leaves a screenshot of each step.
import { Workbook } from 'exceljs';
import { readFileSync } from 'node:fs';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { openBrowser } from '../support/browser';
import { needing, ROOT } from '../support/cli';
import { inProcess } from '../support/commands';

const HOSTILE = '</script><img src=x onerror="document.title=1">';
const OVEN = `
objective: { name: cost, unit: EUR }
variables:
  - { name: rack, type: categorical, values: [top, ${JSON.stringify(HOSTILE)}] }
  - { name: heat, min: 20, max: 200, step: 5, start: 70 }
constraints: [{ name: power, formula: 2 * heat, max: 300 }]
options: { batch: 2 }`;

needing('chromium')('in Chromium', () => {
  let browser: Browser;
  const strays: string[] = [];
  beforeAll(async () => void (browser = await openBrowser()));
  afterAll(() => browser.close());
  afterEach(() => expect(strays.splice(0)).toEqual([]));

  /** A browser of its own. Any error, and any request that leaves the file, fails the test. */
  async function computer(options: BrowserContextOptions = {}) {
    const context = await browser.newContext({
      viewport: { width: 1100, height: 850 },
      ...options,
    });
    context.setDefaultTimeout(30_000);
    context.on('weberror', (error) => strays.push(error.error().message));
    context.on('console', (message) => message.type() === 'error' && strays.push(message.text()));
    context.on(
      'request',
      (request) => /^(file|blob):/.test(request.url()) || strays.push(request.url()),
    );
    const tab = async (path = `${ROOT}/dist/page.html`) => {
      const page = await context.newPage();
      page.on('dialog', (dialog) => dialog.accept('it cracked'));
      await page.goto(`file://${path}`);
      return page;
    };
    return { context, tab };
  }
  const shot = (page: Page, name: string) =>
    process.env.SHOTS &&
    page.screenshot({ path: `${process.env.SHOTS}/${name}.png`, fullPage: true });
  const press = (page: Page, name: string) =>
    page.getByRole('button', { name, exact: true }).click();
  const sees = (page: Page, text: string | RegExp) => page.getByText(text).first().waitFor();
  const grid = (page: Page) => page.getByRole('form', { name: 'Open trials' });
  async function openTrials(page: Page) {
    await grid(page).waitFor();
    const rows = await grid(page).locator('tbody tr:not(.remark)').all();
    return Promise.all(rows.map((row) => row.locator('th, b').allTextContents()));
  }
  const asShown = (pending: { id: number; values: object }[]) =>
    pending.map(({ id, values }) => [id, ...Object.values(values)].map(String));
  async function record(page: Page, id: string, results: Record<string, string>) {
    for (const [name, text] of Object.entries(results))
      await page.getByLabel(`${name} of trial ${id}`, { exact: true }).fill(text);
    await page.keyboard.press('Enter');
    await sees(page, `Recorded trial ${id}.`);
    await page.getByRole('button', { name: `Correct trial ${id}`, exact: true }).waitFor();
  }
  async function saved(page: Page, button: string) {
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, button)]);
    return readFileSync(await download.path(), 'utf8');
  }
  const choose = (page: Page, label: string, name: string, content: string | Buffer) =>
    page
      .getByLabel(label)
      .setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });

  test('a whole study: the form, past data, results, corrections, a reload and a wider range', async () => {
    const page = await (await computer()).tab();
    await sees(page, 'sends nothing anywhere');
    await shot(page, '1-home');
    await press(page, 'Set up a study');
    await page.getByLabel('Name of the study').fill('Coupling');
    await press(page, 'Add a variable');
    await press(page, 'Add a limit');
    const fill = async (group: string, texts: Record<string, string>) => {
      for (const [label, text] of Object.entries(texts))
        await page
          .getByRole('group', { name: group })
          .getByLabel(label, { exact: true })
          .fill(text);
    };
    await fill('Variable 1', {
      Name: 'temp',
      From: '40',
      To: '1oo',
      'In steps of': '2,5',
      Unit: '°C',
    });
    await page.getByRole('group', { name: 'Variable 2' }).getByLabel('Kind').selectOption('Choice');
    await fill('Variable 2', { Name: 'solvent', 'Values, separated by ;': 'THF; 1,4-dioxane' });
    await fill('Objective 1', { Name: 'yield', Unit: '%' });
    await fill('Limit 1', { Name: 'impurity', 'At most': '2' });
    await page.getByLabel('Trials at a time').fill('4');
    await page
      .getByLabel('paste them here')
      .fill('temp\tsolvent\tyield\timpurity\n60\tTHF\t31,5\t1\n');
    await page.reload();
    await press(page, 'Start the study');
    await page.locator('[aria-invalid]:focus').waitFor();
    expect(await page.locator('.wrong').innerText()).toMatch(/^To\n+"1oo" is not a finite number/);
    await shot(page, '2-mistake');
    await fill('Variable 1', { To: '100' });
    await press(page, 'Start the study');
    await sees(page, 'Took 1 row of the pasted cells');
    const ids = (await openTrials(page)).map(([id]) => id);
    expect(ids).toEqual(['2', '3', '4', '5']);
    await shot(page, '3-begun');

    await page.getByLabel('yield of trial 2').evaluate((input) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text', '48,5\t1\r\n584\tn.d.\r\n');
      input.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
    });
    await press(page, 'Record the results');
    await page.locator('[aria-label="impurity of trial 3"][aria-invalid]:focus').waitFor();
    await shot(page, '4-refused');
    await press(page, 'Other settings for trial 3');
    await record(page, '3', { temp: '85', impurity: '1.5' });
    await sees(page, /yield 584 is far from the other trials/);
    await press(page, 'Skip trial 4');
    await sees(page, 'Trial 4 is skipped');
    await press(page, 'Trial 5 failed');
    await sees(page, 'failed: it cracked');
    await press(page, 'Correct trial 3');
    await page.getByRole('form', { name: 'Correct trial 3' }).getByLabel('yield').fill('58.4');
    await shot(page, '5-correcting');
    await page.keyboard.press('Enter');
    await page.getByRole('form', { name: 'Correct trial 3' }).waitFor({ state: 'detached' });
    expect(await page.locator('.best').innerText()).toMatch(
      /temp 85 °C[^]*Expect there: yield 5\d/,
    );

    const before = await openTrials(page);
    await page.getByLabel(`yield of trial ${before[0][0]}`).fill('12');
    await page.reload();
    expect(await openTrials(page)).toEqual(before);
    expect(await page.getByLabel(`yield of trial ${before[0][0]}`).inputValue()).toBe('12');
    expect(await page.locator('#report svg').count()).toBeGreaterThan(2);

    await press(page, 'Change ranges or budget');
    await fill('Variable 1', { To: '120' });
    await shot(page, '6-widening');
    await press(page, 'Apply the changes');
    await sees(page, /max was 100, and is 120/);
    await sees(page, 'There is work that is not saved to a file');
    expect(await saved(page, 'Save to a file')).toContain('"max":120');
    await sees(page, 'All of it is saved to a file');
    await shot(page, '7-saved');
  });

  test('a run folder goes to the page, to another computer and back, with the same next trials', async () => {
    const { evop, json, write, path } = inProcess({ 'p.yaml': OVEN });
    await json('run p.yaml --out run-1');
    const { pending } = await json('tell run-1 1 40');
    await evop('page', path('lab.html'), path('run-1'));
    const page = await (await computer()).tab(path('lab.html'));
    expect(await openTrials(page)).toEqual(asShown(pending));
    await record(page, `${pending[0].id}`, { cost: '35' });
    const next = asShown((await json(`tell run-1 ${pending[0].id} 35`)).pending);
    expect(await openTrials(page)).toEqual(next);
    expect([await page.title(), await page.locator('img').count()]).toEqual(['• run-1: evop', 0]);
    const text = await saved(page, 'Save to a file');

    const other = await (await computer()).tab();
    await choose(other, 'Open a study or a problem file', 'oven.evop.jsonl', text);
    expect(await openTrials(other)).toEqual(next);
    write('oven.jsonl', text);
    const back = await json('run', path('oven.jsonl'), '--out', path('run-2'));
    expect(asShown(back.pending)).toEqual(next);
    for (const { id } of back.pending)
      expect(await json(`tell run-2 ${id} 30`)).toEqual(await json(`tell run-1 ${id} 30`));
    expect((await json('run p.yaml --out run-3 --from', path('oven.jsonl'))).f).toBe(35);
  });

  test('two tabs see what the other has entered, and cannot write over it', async () => {
    const { evop, path } = inProcess({ 'p.yaml': OVEN });
    await evop('page', path('lab.html'), path('p.yaml'));
    const { tab } = await computer();
    const one = await tab(path('lab.html'));
    const [[first], [second]] = await openTrials(one);
    const two = await tab(path('lab.html'));
    await grid(two).waitFor();
    // As a tab in the background may, it stops looking for changes.
    await two.evaluate(() => Array.from({ length: 99 }, (_, id) => clearInterval(id)));
    await record(one, first, { cost: '40' });
    await two.getByLabel(`cost of trial ${first}`).fill('1');
    await press(two, 'Record the results');
    await sees(two, /is not waiting for a value/);
    await record(two, second, { cost: '30' });
    await sees(one, 'Measured there: cost 30 EUR');
    await two.close();
    await one.close();
    await sees(await tab(path('lab.html')), '2 trials done');
  });

  test('the example takes one click, and a workbook, on a tablet and a phone', async () => {
    const page = await (
      await computer({ viewport: { width: 768, height: 1024 }, hasTouch: true })
    ).tab();
    await page.getByRole('button', { name: 'Try an example' }).tap();
    expect(await openTrials(page)).toHaveLength(3);
    await shot(page, '8-tablet');
    const [head, ...rows] = (await saved(page, 'Download as a sheet')).trim().split('\n');
    const book = new Workbook();
    const filled = rows.map((row, k) => [...row.split(',').slice(0, 4), 60 + k, 1]);
    book.addWorksheet('trials').addRows([head.split(','), ...filled]);
    await choose(
      page,
      'Open a filled sheet',
      'trials.xlsx',
      Buffer.from(await book.xlsx.writeBuffer()),
    );
    await sees(page, '3 of 24 trials done');
    await page.setViewportSize({ width: 360, height: 700 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    await shot(page, '9-phone');
  });

  test('it says when the browser stores nothing, or refuses a write, and shows no entry that was not stored', async () => {
    const bare = await computer();
    await bare.context.addInitScript(() =>
      Object.defineProperty(window, 'indexedDB', { value: undefined }),
    );
    const unkept = await bare.tab();
    await press(unkept, 'Try an example');
    await sees(unkept, 'This browser will not store anything');
    await record(unkept, (await openTrials(unkept))[0][0], { yield: '50', impurity: '1' });

    const page = await (await computer()).tab();
    await press(page, 'Try an example');
    const open = await openTrials(page);
    await page.evaluate(() => {
      IDBObjectStore.prototype.add = () => {
        throw new DOMException('no space', 'QuotaExceededError');
      };
    });
    await press(page, `Skip trial ${open[0][0]}`);
    await sees(page, /would not store this \(no space\), so it is not recorded/);
    expect(await openTrials(page)).toEqual(open);
  });

  test('it opens a problem file into the form, and never one with a program', async () => {
    const withProgram = `${OVEN}\nprograms: [{ command: [touch, ran], outputs: [objective] }]`;
    const page = await (await computer()).tab();
    await choose(page, 'Open a study or a problem file', 'p.yaml', withProgram);
    await sees(page, /never run by this page/);
    await choose(page, 'Open a study or a problem file', 'oven.yaml', OVEN);
    await press(page, 'Start the study');
    const { json, refused, path } = inProcess({
      'p.yaml': OVEN,
      'q.yaml': withProgram,
      'mine.html': 'mine',
    });
    expect(await openTrials(page)).toEqual(asShown((await json('run p.yaml --out run-1')).pending));
    expect(await refused(`page ${path('lab.html')} q.yaml`)).toMatch(/runs no code/);
    expect(await refused(`page ${path('mine.html')}`)).toMatch(/is no page of evop/);
  });
});
