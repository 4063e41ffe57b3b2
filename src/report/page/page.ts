import { hash } from 'node:crypto';
import { canvasOn, type Canvas } from '../canvas';
import { reportContent } from './content';
import { Html, markup, type Part } from './html';
import { scriptOf } from './script';
import { STYLE } from './style';
import type { RunSummary } from './view';

export async function openCanvas(): Promise<Canvas> {
  const [Plot, { parseHTML }] = await Promise.all([
    import('@observablehq/plot'),
    import('linkedom'),
  ]);
  return canvasOn(Plot, parseHTML('<!doctype html><html><body></body></html>').document);
}

/** The policy lets the page run its own script alone, and fetch nothing but itself when live. */
function documentOf(title: string, content: Part, isLive: boolean): string {
  const script = scriptOf(isLive);
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${hash('sha256', script, 'base64')}'${isLive ? "; connect-src 'self'" : ''}`;
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}"><link rel="icon" href="data:,">
${isLive && markup`<noscript><meta http-equiv="refresh" content="10"></noscript>`}
<title>${title}: evop report</title><style>${new Html(STYLE)}</style></head><body>
${isLive && markup`<span id="live" role="status">Live</span>`}
<main><h1>${title}</h1>
${content}
</main><script>${new Html(script)}</script></body></html>
`.text;
}

/** A live page that has no run to show, and says why. */
export function noticePage(title: string, notice: string): string {
  return documentOf(title, markup`<p>${notice}</p>`, true);
}

/** The report: one page with nothing to fetch. Its script only adds sorting and pointing. */
export async function reportPage(title: string, run: RunSummary, isLive = false): Promise<string> {
  return documentOf(title, reportContent(run, await openCanvas()), isLive);
}
