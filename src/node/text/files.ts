import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { EvopError, messageOf } from '../../problem/errors';
import { decodeText } from '../../text/decode';

export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | null)?.code;
}

/** For what may fail without harm, such as a look at a process that has since ended. */
export function orElse<Value>(act: () => Value, otherwise: Value): Value {
  try {
    return act();
  } catch {
    return otherwise;
  }
}

function unreadable(path: string, cause: unknown): EvopError {
  const fault =
    codeOf(cause) === 'ENOENT' ? 'does not exist' : `cannot be read (${messageOf(cause)})`;
  return new EvopError('invalid-file', path, `${fault}. Check the path.`, { cause });
}

/** A file's bytes. One that is too large is refused before it is read. */
export function readBytes(path: string, mostBytes: number): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size <= mostBytes) return readFileSync(path);
  } catch (cause) {
    throw unreadable(path, cause);
  }
  throw new EvopError('too-large', path, `is larger than the limit of ${mostBytes} bytes.`);
}

export function readText(path: string, mostBytes: number): string {
  return decodeText(readBytes(path, mostBytes));
}

const CHUNK_BYTES = 1 << 18;

/** A file's bytes, piece by piece. Each piece is overwritten by the next. */
export function* readChunks(path: string): Generator<Buffer, void> {
  let file: number;
  try {
    file = openSync(path, 'r');
  } catch (cause) {
    throw unreadable(path, cause);
  }
  try {
    const chunk = Buffer.alloc(CHUNK_BYTES);
    for (let size = readSync(file, chunk); size > 0; size = readSync(file, chunk))
      yield chunk.subarray(0, size);
  } finally {
    closeSync(file);
  }
}
