// Builds the lab page: one HTML file whose policy lets it run its own scripts, and fetch nothing.
import { hash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { NO_START } from '../src/page/start';
import { PAGE_STYLE } from '../src/page/style';
import { packagesIn } from './bundle-cli';

function licences(inputs: readonly string[]): string {
  return packagesIn(inputs)
    .map((folder) => {
      const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
      const text = file ? readFileSync(`${folder}/${file}`, 'utf8') : '';
      return `${folder.replace(/.*node_modules\//, '')}\n\n${text.trim()}`;
    })
    .join('\n\n')
    .replaceAll('--', '–');
}

export function bundlePage(path = 'dist/page.html'): void {
  const { outputFiles, metafile } = buildSync({
    entryPoints: ['src/page/main.tsx'],
    write: false,
    metafile: true,
    bundle: true,
    minify: true,
    platform: 'browser',
    target: 'es2022',
    legalComments: 'none',
    alias: { 'csv-stringify/sync': 'csv-stringify/browser/esm/sync' },
    define: { 'process.env.NODE_ENV': '"production"' },
  });
  // Inside a script, HTML would take this for the start of a comment.
  const script = outputFiles[0].text.replaceAll('<!--', '\\x3c!--');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'; script-src 'sha256-${hash('sha256', script, 'base64')}'`;
  writeFileSync(
    path,
    `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}"><link rel="icon" href="data:,">
<title>evop</title><style>${PAGE_STYLE}</style></head><body>
<div id="page"></div><noscript>This page needs JavaScript. It sends nothing anywhere.</noscript>
${NO_START}
<script>${script}</script>
<!-- This file includes evop, under the MIT licence, and parts of these packages.\n\n${licences(Object.keys(metafile.inputs))}\n-->
</body></html>
`,
  );
}
