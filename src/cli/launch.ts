// Starts the linked command (see scripts/bundle-cli.ts) from the bytecode that the build has kept,
// which spares a short command a fifth of its time. Any other Node compiles it as usual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

export const BYTECODE = join(
  __dirname,
  `linked-${process.version}-${process.platform}-${process.arch}.bin`,
);

export function launch(): Script {
  const script = new Script(readFileSync(join(__dirname, 'linked.js'), 'utf8'), {
    filename: 'evop/dist/src/cli/linked.js',
    cachedData: existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined,
  });
  // A script has no import() of its own.
  script.runInThisContext()(require, __filename, __dirname, (name: string) => import(name));
  return script;
}
