import type { Browser, BrowserContextOptions, Locator, Page } from 'playwright-core';
import { openBrowser } from '../support/browser';

/** A way to open pages in one browser, which closes after the tests. Any error on a page fails. */
export function browsing() {
  let browser: Browser;
  const errors: string[] = [];
  beforeAll(async () => void (browser = await openBrowser()));
  afterAll(() => browser.close());
  afterEach(() => expect(errors.splice(0)).toEqual([]));
  return async (url: string, options: BrowserContextOptions = {}) => {
    const page = await browser.newPage(options);
    const fetched: string[] = [];
    page.on('request', (request) => fetched.push(request.url()));
    page.on('pageerror', (error) => errors.push(error.message));
    await page.goto(url);
    return { page, fetched };
  };
}

export const column = (page: Page, index: number) =>
  page.locator(`#trials td:nth-child(${index + 1})`).allTextContents();

/** What the page says when the pointer rests on a dot, by heading. */
export async function pointAt(page: Page, dot: Locator) {
  await dot.scrollIntoViewIfNeeded();
  await dot.hover({ force: true });
  await page.locator('#tip').waitFor();
  const texts = await page.locator('#tip > *').allTextContents();
  return Object.fromEntries(texts.flatMap((text, i) => (i % 2 ? [] : [[text, texts[i + 1]]])));
}
