import { createHash } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, parse, resolve } from 'node:path';
import { requireRun } from '../../node/run-folders/run-record';
import {
  isSavedPath,
  packStudy,
  readSavedAt,
  refuseCode,
} from '../../node/run-folders/saved-study';
import { loadSource } from '../../node/sources/source';
import { replaceFile, storing } from '../../node/text/durable';
import { orElse, readText } from '../../node/text/files';
import { START_ID, withStart, type Start } from '../../page/start';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { EXIT, print } from '../terminal';

async function contentOf(path: string): Promise<Omit<Start, 'key'>> {
  if (orElse(() => statSync(path).isDirectory(), false)) {
    requireRun(path);
    return { name: `${basename(resolve(path))}.jsonl`, text: await packStudy(path) };
  }
  // The page would refuse the same, but only once somebody has opened it.
  if (isSavedPath(path)) readSavedAt(path);
  else refuseCode(await loadSource(path));
  return { name: parse(path).base, text: readText(path, LIMITS.checkpointLength) };
}

export async function page(file: string, from: string | undefined): Promise<number> {
  if (!/\.html?$/i.test(file))
    throw new EvopError(
      'invalid-option',
      file,
      'must end in .html. The page comes first: evop page lab.html PROBLEM',
    );
  if (existsSync(file) && !readText(file, Infinity).includes(`id="${START_ID}"`))
    throw new EvopError(
      'invalid-option',
      file,
      'is already there, and is no page of evop. Name another file.',
    );
  let text = readFileSync(require.resolve('evop/page.html'), 'utf8');
  if (from !== undefined) {
    const content = await contentOf(from);
    const key = createHash('sha256')
      .update(`${content.name}\0${content.text}`)
      .digest('hex')
      .slice(0, 16);
    text = withStart(text, { key, ...content });
  }
  storing(file, () => replaceFile(file, text));
  print(`Wrote ${file}. Open it in a browser: it needs no server, and sends nothing anywhere.`);
  return EXIT.success;
}
