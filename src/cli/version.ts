import { readFileSync } from 'node:fs';

export function packageVersion(): string {
  const text = readFileSync(require.resolve('evop/package.json'), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
