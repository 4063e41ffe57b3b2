import { needing, ROOT, workspace } from '../support/cli';
import { browsing, column, pointAt } from './browsing';
import { answered, beam, HOSTILE, reaction, renderer } from './studies';

const space = workspace({ 'render.cjs': renderer(ROOT) });

async function rendered(name: string, study: object) {
  space.write(`${name}.json`, JSON.stringify(study));
  const args = ['render.cjs', `${name}.json`, `${name}.html`];
  expect((await space.launch(process.execPath, args).done).stderr).toBe('');
  return `file://${space.path(`${name}.html`)}`;
}

needing('chromium')('in Chromium', () => {
  const open = browsing();

  test('pointing at a design on the front shows its variables, with or without scripts', async () => {
    const study = beam(160, [...HOSTILE, 'S460']);
    const url = await rendered('front', { ...study, chosen: 31 });
    const { page } = await open(url);
    const dot = page.locator('.dots-front [data-p]').nth(3);
    const { request, evaluation } = study.lines[Number(await dot.getAttribute('data-p')) - 1];
    const shown = await pointAt(page, dot);
    expect(shown).toMatchObject({ Status: 'front', 'depth (mm)': String(request.x[1]) });
    expect(shown.steel.slice(0, 40)).toBe([...HOSTILE, 'S460'][request.x[2]].slice(0, 40));
    expect(Number(shown.mass) / (evaluation as never)['outputs']['mass']).toBeCloseTo(1, 5);
    expect([await page.title(), await page.locator('img, script').count()]).toEqual([
      'study: evop report',
      1,
    ]);

    const { page: plain } = await open(url, { javaScriptEnabled: false });
    const titles = await plain.locator('.dots-front title').allTextContents();
    expect(titles.some((title) => title.endsWith(` mm, steel = ${HOSTILE[1]}`))).toBe(true);
    const text = await plain.locator('main').innerText();
    expect(text).toMatch(/depth\t325 mm\t20 to 400 in steps of 5[\s\S]*height\t335.507\t≤ 600/);
    expect(text).not.toContain('Click a heading');
    const wall = plain.locator('figure', { hasText: 'cost (EUR) against wall (mm)' });
    expect(await wall.locator('[aria-label="x-axis tick label"] text').allTextContents()).toEqual([
      '0.1',
      '1',
      '10',
      '100',
    ]);
  });

  test('a noisy study leads with its estimate and its likeliest point, and sorts by label', async () => {
    const estimate = { value: 70.4321, error: 0.8123 };
    const url = await rendered('noise', { ...reaction(), chosen: 49, known: 10, estimate });
    const { page } = await open(url);
    expect(await page.locator('dl').innerText()).toMatch(
      /^Expected yield\n70.43 ± 0.81 %\n[\s\S]*Best trial\n49[\s\S]*Known points\n10/,
    );
    expect(await page.locator('.importance td:first-child').allTextContents()).toEqual([
      'solvent',
      'heat',
      'stirring',
    ]);
    await page.locator('#trials').getByRole('button', { name: 'solvent' }).press('Enter');
    expect([...new Set(await column(page, 4))]).toEqual(['DMF', 'THF', 'toluene', 'water']);
  });

  test('a fit shows its residuals', async () => {
    const spec = { variables: [{ min: 0, max: 1 }], residuals: true };
    const lines = [answered([0.5], { residuals: [3, -4, 0, 0] }, 1, 'objective')];
    const { page } = await open(await rendered('fit', { spec, lines, chosen: 1 }));
    expect(await page.locator('main').innerText()).toMatch(
      /Lowest objective\n25\n[\s\S]*4 residuals. Their root mean square is 2.5/,
    );
  });
});
