import { createProgram } from '../../src/cli/command-line';
import * as terminal from '../../src/cli/terminal';
import { EvopError } from '../../src/problem/errors';
import { workspace } from './cli';

/** A workspace whose commands run in this process, which spares each of them Node's start-up. */
export function inProcess(files: Record<string, string | Buffer>) {
  const space = workspace(files);
  /** The words are split at spaces. Those that name a file or begin with "run-" are paths in the workspace. */
  async function evop(words: string, ...more: string[]) {
    const output = { stdout: '', stderr: '' };
    const local = (text: string) => `${text.replaceAll(space.path('/'), '')}\n`;
    const spies = [
      jest.spyOn(terminal, 'print').mockImplementation((text) => (output.stdout += local(text))),
      jest.spyOn(terminal, 'warn').mockImplementation((text) => (output.stderr += local(text))),
      jest.spyOn(terminal, 'printJson').mockImplementation((data) => {
        output.stdout += JSON.stringify(data);
      }),
      jest.spyOn(terminal, 'printRaw').mockImplementation((text) => (output.stdout += text)),
      jest.spyOn(terminal, 'reserveStandardOutput').mockReturnValue(),
      jest.spyOn(terminal, 'interruptSignal').mockReturnValue(new AbortController().signal),
    ];
    const isPath = /^run-|\.(csv|yaml|json|cjs)$/;
    const args = words.split(' ').map((word) => (isPath.test(word) ? space.path(word) : word));
    try {
      await createProgram('').parseAsync([...args, ...more], { from: 'user' });
      return { ...output, refusal: null };
    } catch (error) {
      if (!(error instanceof EvopError)) throw error;
      return { ...output, refusal: local(error.message) };
    } finally {
      process.exitCode = undefined;
      spies.forEach((spy) => spy.mockRestore());
    }
  }
  async function json(words: string, ...more: string[]) {
    const { stdout, refusal } = await evop(words, ...more, '--json');
    if (refusal !== null) throw new Error(refusal);
    return JSON.parse(stdout);
  }
  /** The refusal of a command, which must leave the journal of "run-1" as it was. */
  async function refused(words: string) {
    const before = space.read('run-1/journal.jsonl');
    const { refusal } = await evop(words);
    expect(space.read('run-1/journal.jsonl')).toBe(before);
    return refusal;
  }
  return { ...space, evop, json, refused };
}
