import { StringDecoder } from 'node:string_decoder';
import { EvopError } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { readChunks } from './files';

/** A file's lines one by one, for `replay` and `readJournal`. Memory stays flat however long it is. */
export function* readLines(path: string): Generator<string, void> {
  const decoder = new StringDecoder('utf8');
  let partial = '';
  for (const chunk of readChunks(path)) {
    const lines = decoder.write(chunk).split('\n');
    lines[0] = partial + lines[0];
    partial = lines.pop() as string;
    if (partial.length > LIMITS.journalLineLength) {
      throw new EvopError(
        'too-large',
        path,
        `has a line longer than ${LIMITS.journalLineLength} characters.`,
      );
    }
    yield* lines;
  }
  if (partial !== '') yield partial;
}
