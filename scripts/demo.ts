// Serves the page in docs/demo to this machine alone, on a free port.
import { context } from 'esbuild';

async function main(): Promise<void> {
  const page = await context({
    entryPoints: ['docs/demo/main.ts'],
    outdir: 'docs/demo',
    bundle: true,
    format: 'esm',
    write: false,
  });
  const { port } = await page.serve({ servedir: 'docs/demo', host: '127.0.0.1' });
  console.log(`Open http://127.0.0.1:${port}/ in a browser. Ctrl-C stops it.`);
}

void main();
