// The files that a program's command runs, and whether they are there.
import { existsSync } from 'node:fs';
import { basename, isAbsolute, resolve, sep } from 'node:path';
import which from 'which';
import { EvopError } from '../../problem/errors';
import type { Program } from './program-spec';
import { cannotStart } from './run-program';

const SCRIPT = /^(?!-)[^{}=]*\.(py|[cm]?js|ts|sh|rb|pl|jl|r|m|lua|php|jar|ps1|tcl)$/i;
const INTERPRETER =
  /^(py(thon|py)?|node|tsx|bun|deno|uv|(ba|da|z)?sh|ruby|perl|julia|Rscript|octave|lua|php|java|pwsh|powershell|tclsh)[\d.]*(\.exe)?$/i;

const isPath = (program: string): boolean => /[/\\]/.test(program);
const isInterpreter = (word: string): boolean => INTERPRETER.test(basename(word));

/** The first argument, or else the first after an interpreter, that is named like a script. */
function scriptOf([program, ...args]: readonly string[]): string | undefined {
  if (SCRIPT.test(args[0] ?? '')) return args[0];
  const interpreter = [program, ...args].findIndex(isInterpreter);
  // With a space in it, it is more likely a piece of code.
  return args
    .slice(interpreter)
    .find((arg) => interpreter >= 0 && SCRIPT.test(arg) && !/\s/.test(arg));
}

/** The files of the user's own that a command runs. Installed programs differ from machine to machine. */
export function filesRunBy({ command }: Program, folder: string): string[] {
  const [program] = command;
  const isInstalled = isAbsolute(program) && !program.startsWith(resolve(folder) + sep);
  const isOwn = isPath(program) && !isInstalled && !isInterpreter(program);
  return [isOwn ? program : undefined, scriptOf(command)].filter((file) => file !== undefined);
}

/** Stops at once for a program that is missing, before any other has been paid for. */
export function checkProgramsExist(programs: readonly Program[], folder: string): void {
  for (const { command } of programs) {
    const [program, first] = command;
    const path = isPath(program) ? resolve(folder, program) : program;
    if (!program.includes('{') && which.sync(path, { nothrow: true }) === null) {
      throw cannotStart(program, isPath(program) && existsSync(path) ? 'EACCES' : 'ENOENT');
    }
    const script = scriptOf(command);
    // Behind ssh or docker, the script is somewhere else.
    const isHere = script === first || isInterpreter(program);
    if (script && isHere && !existsSync(resolve(folder, script)))
      throw new EvopError(
        'program',
        script,
        `was not found in ${folder}. Paths start from the problem file's folder.`,
      );
  }
}
