// Node's pipes are sockets, which Linux will not open by the names /dev/stdin and /dev/stdout.
// So the input is a file, and the outputs are named pipes: in a file, a full disk would cut them short.
import { closeSync, constants, existsSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';

export const PIPE_NAMES = ['.stdout', '.stderr'];

export interface StandardStreams {
  /** For `spawn`. */
  stdio: (number | 'pipe')[];
  /** This process's ends of standard output and error, unless Node's own pipes serve. */
  readers: Socket[];
  /** Closes this process's copies of the program's ends. */
  handOver(): void;
}

/** Opens the streams in the scratch folder, and for the last command leaves no trace of them there. */
export function openStandardStreams(
  scratch: string,
  input: string,
  isLast: boolean,
): StandardStreams {
  const inputPath = join(scratch, '.stdin');
  const pipes = PIPE_NAMES.map((name) => join(scratch, name));
  // Other systems open those names whatever they stand for.
  const usesPipes = process.platform === 'linux' && pipes.every((pipe) => existsSync(pipe));
  const ends: number[] = [];
  const readers: Socket[] = [];
  const handOver = (): void => ends.splice(0).forEach((end) => closeSync(end));
  try {
    writeFileSync(inputPath, input);
    ends.push(openSync(inputPath, 'r'));
    for (const pipe of usesPipes ? pipes : []) {
      const fd = openSync(pipe, constants.O_RDONLY | constants.O_NONBLOCK);
      readers.push(new Socket({ fd, readable: true, writable: false }));
      ends.push(openSync(pipe, constants.O_WRONLY));
    }
    for (const path of [inputPath, ...(isLast ? pipes : [])]) rmSync(path, { force: true });
  } catch (error) {
    handOver();
    readers.forEach((reader) => reader.destroy());
    throw error;
  }
  return { stdio: usesPipes ? [...ends] : [ends[0], 'pipe', 'pipe'], readers, handOver };
}
