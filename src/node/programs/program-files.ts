// The files that a program's command runs, and whether they are there.
import { existsSync, statSync } from 'node:fs';
import { basename, isAbsolute, resolve, sep } from 'node:path';
import which from 'which';
import { EvopError } from '../../problem/errors';
import { isInDeck } from '../../problem-files/deck-files';
import { hasDeck } from '../decks/deck';
import { orElse } from '../text/files';
import type { Program } from '../../problem-files/program-spec';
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
export function filesRunBy(given: Program, folder: string): string[] {
  const { command, templates = {}, inputs = [] } = given;
  const [program] = command;
  const isInstalled = isAbsolute(program) && !program.startsWith(resolve(folder) + sep);
  const isOwn = isPath(program) && !isInstalled && !isInterpreter(program);
  const run = [isOwn ? program : undefined, scriptOf(command)].filter((file) => file !== undefined);
  return [...run.filter((file) => !isInDeck(given, file)), ...Object.values(templates), ...inputs];
}

/** The command for a run in the scratch folder. Its program and script are still found from `folder`. */
export function commandFrom(given: Program, folder: string): readonly string[] {
  const { command } = given;
  if (!hasDeck(given)) return command;
  const script = scriptOf(command);
  return command.map((word, i) => {
    const isFile = i === 0 ? isPath(word) : word === script;
    const isHere = isFile && !isInDeck(given, word) && existsSync(resolve(folder, word));
    return isHere ? resolve(folder, word) : word;
  });
}

/** An argument that names a file beside the problem, which a run in the scratch folder does not see. */
export function fileLeftBehind(
  given: Program,
  folder: string,
  scratch: string,
): string | undefined {
  if (!hasDeck(given)) return undefined;
  const isFileIn = (place: string, word: string): boolean =>
    orElse(() => statSync(resolve(place, word)).isFile(), false);
  return commandFrom(given, folder)
    .slice(1)
    .find((word) => isFileIn(folder, word) && !isFileIn(scratch, word));
}

/** Stops at once for a program that is missing, before any other has been paid for. */
export function checkProgramsExist(programs: readonly Program[], folder: string): void {
  for (const given of programs) {
    const { command, inputs = [] } = given;
    const [program, first] = command;
    const path = isPath(program) ? resolve(folder, program) : program;
    const isMade = program.includes('{') || (isPath(program) && isInDeck(given, program));
    if (!isMade && which.sync(path, { nothrow: true }) === null) {
      throw cannotStart(program, isPath(program) && existsSync(path) ? 'EACCES' : 'ENOENT');
    }
    const script = scriptOf(command);
    // Behind ssh or docker, the script is somewhere else.
    const isHere = script === first || isInterpreter(program);
    const needed = script && isHere && !isInDeck(given, script) ? [script, ...inputs] : inputs;
    const missing = needed.find((file) => !existsSync(resolve(folder, file)));
    if (missing !== undefined)
      throw new EvopError(
        'program',
        missing,
        `was not found in ${folder}. Paths start from the problem file's folder.`,
      );
  }
}
