// The files that a program's commands run, and whether they are there.
import { existsSync, statSync } from 'node:fs';
import { basename, isAbsolute, normalize, resolve, sep } from 'node:path';
import which from 'which';
import { EvopError } from '../../problem/errors';
import { isInDeck } from '../../problem-files/deck-files';
import { commandsOf, type Program } from '../../problem-files/program-spec';
import { filesAt } from '../problem-files/module-files';
import { orElse, readChunks } from '../text/files';
import { cannotStart } from './run-program';

type Command = readonly string[];

const SCRIPT = /^(?!-)[^{}=]*\.(py|[cm]?js|ts|sh|rb|pl|jl|r|m|lua|php|jar|ps1|tcl)$/i;
const INTERPRETER =
  /^(py(thon|py)?|node|tsx|bun|deno|uv|(ba|da|z)?sh|ruby|perl|julia|Rscript|octave|lua|php|java|pwsh|powershell|tclsh)[\d.]*(\.exe)?$/i;
const LAUNCHER =
  /^(s(run|batch|alloc)|[qb]sub|mpi(run|exec)|(ap|js|ib)run|env|nice|nohup|time(out)?|taskset|numactl|stdbuf|xvfb-run|wine)$/;
/** How a script, and a compiled program for Linux or macOS, begins. */
const SIGNATURE = /^(?:#! ?\/|\x7fELF|\xcf\xfa\xed\xfe|\xca\xfe\xba\xbe)/;
/** What stands before the name of a file to write. */
const WRITES = /^(?:-o|--?out\w*(?:-\w+)?|>+|tee)$/;

const isPath = (program: string): boolean => /[/\\]/.test(program);
const isInterpreter = (word: string): boolean => INTERPRETER.test(basename(word));
const isLauncher = (word: string): boolean => LAUNCHER.test(basename(word));
const isFileIn = (folder: string, word: string): boolean =>
  orElse(() => statSync(resolve(folder, word)).isFile(), false);

/** Installed programs differ from machine to machine. */
const isOwn = (word: string, folder: string): boolean =>
  !isInterpreter(word) && (!isAbsolute(word) || word.startsWith(resolve(folder) + sep));

function isProgram(path: string): boolean {
  const [start] = readChunks(path);
  return /\.(exe|bat|cmd)$/i.test(path) || SIGNATURE.test(start?.toString('latin1', 0, 4) ?? '');
}

/** The first argument, or else the first after an interpreter, that is named like a script. */
function scriptOf([program, ...args]: Command): string | undefined {
  if (SCRIPT.test(args[0] ?? '')) return args[0];
  const interpreter = [program, ...args].findIndex(isInterpreter);
  // With a space in it, it is more likely a piece of code.
  return args
    .slice(interpreter)
    .find((arg) => interpreter >= 0 && SCRIPT.test(arg) && !/\s/.test(arg));
}

/** The arguments, and the words of those that are lines for a shell. */
const wordsIn = (command: Command, folder: string): string[] =>
  command.flatMap((each) =>
    isFileIn(folder, each) ? each : (each.match(/>+|[^\s;&|<>()'"=]+/g) ?? []),
  );

/** The programs and scripts among a command's arguments, as behind srun or in a line for a shell. */
function launchedBy(command: Command, folder: string): string[] {
  const words = wordsIn(command, folder);
  let awaitsScript = false;
  return words.filter((word, i) => {
    awaitsScript ||= isInterpreter(word) || isLauncher(word);
    if (i === 0 || !isOwn(word, folder) || !isFileIn(folder, word)) return false;
    const isCode =
      (awaitsScript && SCRIPT.test(word)) || orElse(() => isProgram(resolve(folder, word)), false);
    awaitsScript &&= !isCode;
    return isCode;
  });
}

/** The user's files that the commands name as what to run. */
export function filesNamedBy(given: Program, folder: string): string[] {
  return commandsOf(given).flatMap((command) => {
    const [program, script] = [command[0], scriptOf(command)];
    const runsScript = script && command.some((word) => isInterpreter(word) || isLauncher(word));
    return [
      ...(isPath(program) && isOwn(program, folder) ? [program] : []),
      ...(runsScript ? [script] : []),
    ];
  });
}

/** The files that `dependsOn` lists, or that are in the folders that it lists. */
export function filesListedBy(
  { dependsOn = [] }: Pick<Program, 'dependsOn'>,
  folder: string,
): string[] {
  return filesAt(dependsOn.map((path) => resolve(folder, path)));
}

/** The files of the user's own that a program's values come from. */
export function filesRunBy(given: Program, folder: string): string[] {
  const { templates = {}, inputs = [] } = given;
  const commands = commandsOf(given);
  const written = commands
    .map((command) => wordsIn(command, folder))
    .flatMap((words) => words.filter((_, i) => i > 0 && WRITES.test(words[i - 1])).map(normalize));
  const likely = commands.flatMap((command) =>
    [scriptOf(command) ?? [], launchedBy(command, folder)].flat(),
  );
  const run = [...filesNamedBy(given, folder), ...likely].filter(
    (file) => !isInDeck(given, file) && !written.includes(normalize(file)),
  );
  return [
    ...new Set([...run, ...Object.values(templates), ...inputs, ...filesListedBy(given, folder)]),
  ];
}

/** A command for a run in the scratch folder. What it runs is still found from `folder`, unless it is there. */
export function commandFrom(command: Command, folder: string, scratch: string): Command {
  const launched = isLauncher(command[0]) ? launchedBy(command, folder)[0] : undefined;
  const run = [scriptOf(command), launched];
  return command.map((word, i) => {
    const isFile = i === 0 ? isPath(word) : run.includes(word);
    const isHere =
      isFile && !existsSync(resolve(scratch, word)) && existsSync(resolve(folder, word));
    return isHere ? resolve(folder, word) : word;
  });
}

/** An argument that names a file beside the problem, which a run in the scratch folder does not see. */
export function fileLeftBehind(
  command: Command,
  folder: string,
  scratch: string,
): string | undefined {
  return command.slice(1).find((word) => isFileIn(folder, word) && !isFileIn(scratch, word));
}

export function checkFilesExist(files: readonly string[], folder: string): void {
  const missing = files.find((file) => !existsSync(resolve(folder, file)));
  if (missing === undefined) return;
  const fix = `was not found in ${folder}. Paths start from the problem file's folder.`;
  throw new EvopError('program', missing, fix);
}

/** Stops at once for a program that is missing, before any other has been paid for. */
export function checkProgramsExist(programs: readonly Program[], folder: string): void {
  for (const given of programs) {
    const { inputs = [], dependsOn = [], env } = given;
    for (const [step, command] of commandsOf(given).entries()) {
      const [program, first] = command;
      // An earlier command may write it.
      const isMade = (file: string): boolean => step > 0 || isInDeck(given, file);
      const path = isPath(program) ? resolve(folder, program) : program;
      const isUnknown = program.includes('{') || (isPath(program) ? isMade(program) : env?.PATH);
      if (!isUnknown && which.sync(path, { nothrow: true }) === null)
        throw cannotStart(program, isPath(program) && existsSync(path) ? 'EACCES' : 'ENOENT');
      const script = scriptOf(command);
      // Behind ssh or docker, the script is somewhere else.
      const isHere = script === first || isInterpreter(program);
      if (script && isHere && !isMade(script)) checkFilesExist([script], folder);
    }
    checkFilesExist([...inputs, ...dependsOn], folder);
  }
}
