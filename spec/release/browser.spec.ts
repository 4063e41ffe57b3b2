import { buildSync } from 'esbuild';
import type { Browser } from 'playwright-core';
import { init, serialize, type Options } from '../../src';
import { openBrowser } from '../support/browser';
import { needing, ROOT, until, workspace } from '../support/cli';
import { exactProblems } from '../support/exact-problems';
import { finish, nextState, STRATEGIES } from '../support/loop';

needing('chromium')('in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => (browser = await openBrowser()));
  afterAll(() => browser.close());

  test('a run begun in Node and checkpointed halfway finishes bit for bit the same', async () => {
    const contents = `
      import { deserialize, minimize, serialize } from 'evop';
      import { exactProblems } from './spec/support/exact-problems';
      window.finish = (name, text) =>
        serialize(minimize(exactProblems[name], { state: deserialize(text) }).state);`;
    const bundle = buildSync({
      stdin: { contents, resolveDir: ROOT },
      bundle: true,
      platform: 'browser',
      write: false,
    });
    const page = await browser.newPage();
    await page.addScriptTag({ content: bundle.outputFiles[0].text });
    for (const [name, problem] of Object.entries(exactProblems)) {
      for (const strategy of STRATEGIES) {
        const options: Options = { strategy, maxEvaluations: 1000, controls: { nrstrt: 99 } };
        let half = init(problem, options);
        while (half.counters.objective < 500) half = nextState(problem, half);
        const there = await page.evaluate(`finish(...${JSON.stringify([name, serialize(half)])})`);
        expect(there).toBe(serialize(finish(problem, half)));
      }
    }
  });

  test('the demo plays, pauses, steps back and resumes', async () => {
    const start = `process.chdir(${JSON.stringify(ROOT)}); require(process.cwd() + '/node_modules/ts-node/register'); require(process.cwd() + '/scripts/demo.ts')`;
    const server = workspace().launch(process.execPath, ['-e', start]);
    await until(() => server.output.stdout.includes('http') || server.output.stderr);
    const page = await browser.newPage();
    const faults: Error[] = [];
    page.on('pageerror', (error) => faults.push(error));
    await page.goto(server.output.stdout.match(/http\S+/)![0]);
    const stepShown = async () => Number((await page.innerText('#status')).match(/\d+/)?.[0]);
    const view = async () => [
      await page.innerText('#status'),
      await page.evaluate('document.querySelector("canvas").toDataURL()'),
    ];

    await page.selectOption('#problem', 'Grain silo');
    await until(async () => (await stepShown()) >= 6);
    await page.click('text=Pause');
    const [paused, at] = [await view(), await stepShown()];
    await page.click('#back');
    await page.click('#back');
    expect(await stepShown()).toBe(at - 2);
    expect((await view())[1] === paused[1]).toBe(false);
    await page.click('#forward');
    await page.click('#forward');
    expect(await page.innerText('#status')).toBe(paused[0]);
    await page.click('text=Resume');
    await until(async () => (await stepShown()) > at);

    await page.evaluate('for (let i = 0; i < 150; i++) document.querySelector("#forward").click()');
    expect(await page.innerText('#status')).toMatch(/Best 52259\.\d+ at diameter = 4\.84/);
    expect(faults).toEqual([]);
  });
});
