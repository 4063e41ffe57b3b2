import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as z from 'zod/mini';
import { oncePerPoint, withRetries, type Evaluate, type Evaluator } from '../../host/evaluator';
import type { Evaluation, Request } from '../../machine/protocol';
import { EvopError, shorten } from '../../problem/errors';
import { LIMITS } from '../../problem/limits';
import { mustBe, parse, wholeNumber } from '../../problem/schema';
import { checkSpec, type CheckedSpec } from '../../problem/spec';
import { asKnown } from '../../problem/spelling';
import type { Reading, Spec } from '../../problem/types';
import { checkPrograms, isCombined, OBJECTIVE, PLACEHOLDER, type Program } from './program-spec';
import { checkProgramsExist } from './program-files';
import { parseOutputs } from './program-output';
import { storing } from '../text/durable';
import { awaitStopSignal } from '../processes/stop-signal';
import { runProgram } from './run-program';
import { withScratch } from './scratch';

export interface ProgramSetup {
  /** It must say `combined` if one program gives the objective together with a constraint. */
  spec: Spec;
  programs: readonly Program[];
  /** Where the programs run. */
  folder: string;
  /** How often to run a program again at a point where it failed. Default 0. */
  retries?: number;
}

/** The names of the values that answer a request. */
export function outputsFor(spec: CheckedSpec, kind: Request['kind']): string[] {
  if (kind === 'objective') return [OBJECTIVE];
  return [...(spec.combined ? [OBJECTIVE] : []), ...spec.constraints.map(({ name }) => name)];
}

const valueIn = (reading: Reading): number =>
  typeof reading === 'number' ? reading : reading.value;

/** The program's readings, or the message of its failure. */
function runAt(
  spec: CheckedSpec,
  program: Program,
  folder: string,
  x: readonly number[],
  signal: AbortSignal,
): Promise<Reading[] | string> {
  return withScratch(async (scratch) => {
    const began = performance.now();
    const input = join(scratch.path, 'input.txt');
    storing(input, () => writeFileSync(input, `${x.join(' ')}\n`));
    const named = spec.variables.map(({ name }, i) => [name, x[i]] as const);
    const fillings = new Map<string, string | number>([
      ['input', input],
      ['scratch', scratch.path],
      ...named,
    ]);
    const { lastLine, errorTail, fault, wasSignalled } = await runProgram({
      command: program.command.map((argument) =>
        argument.replace(PLACEHOLDER, (whole, name: string) =>
          String(fillings.get(asKnown(name, [...fillings.keys()])) ?? whole),
        ),
      ),
      folder,
      scratch,
      input: `${JSON.stringify(Object.fromEntries(named))}\n`,
      timeout: program.timeout,
      signal,
    });
    const readings = fault === null ? readingsOf(lastLine, program) : `${fault}.`;
    if (typeof readings !== 'string') return readings;
    await awaitStopSignal(began, wasSignalled ? 'signal' : 'other', signal);
    const [name, script = '{'] = program.command;
    const label = script.includes('{') ? name : `${name} ${script}`;
    return `${shorten(label, 80)} ${readings}${errorTail && ` Standard error: ${errorTail}`}`;
  });
}

function readingsOf(lastLine: string, { outputs }: Program): Reading[] | string {
  try {
    const readings = parseOutputs(lastLine, outputs);
    // Beside constraints, a missing objective is for the machine to judge: they may be broken.
    const bad = outputs.findIndex(
      (name, i) =>
        !Number.isFinite(valueIn(readings[i])) && (name !== OBJECTIVE || outputs.length === 1),
    );
    return bad < 0 ? readings : `gave ${valueIn(readings[bad])} for ${outputs[bad]}.`;
  } catch (error) {
    if (!(error instanceof EvopError)) throw error;
    return `gave no readable output: ${error.detail}`;
  }
}

/** Answers a request by running each program that it needs. `known` holds values found otherwise. */
export async function answerByPrograms(
  { spec, programs, folder }: Omit<ProgramSetup, 'spec'> & { spec: CheckedSpec },
  { id, kind, x }: Request,
  signal: AbortSignal,
  known: ReadonlyMap<string, Reading> = new Map(),
): Promise<Evaluation> {
  const wanted = outputsFor(spec, kind);
  const found = new Map(known);
  for (const program of programs.filter(({ outputs }) =>
    outputs.some((name) => wanted.includes(name)),
  )) {
    const readings = await runAt(spec, program, folder, x, signal);
    if (typeof readings === 'string') return { id, error: readings };
    program.outputs.forEach((name, i) => found.set(name, readings[i]));
  }
  const objective = (): number => valueIn(found.get(OBJECTIVE) as Reading);
  if (kind === 'objective') return { id, value: objective() };
  const values = spec.constraints.map(({ name }) => found.get(name) as Reading);
  return spec.combined ? { id, values, objective: objective() } : { id, values };
}

/** Computes requests by running external programs, each at most once a point. */
export function programEvaluator({ folder, retries = 0, ...given }: ProgramSetup): Evaluator {
  const spec = checkSpec(given.spec);
  const programs = checkPrograms(spec, given.programs);
  parse(z.string(mustBe('the path of a folder')), folder, 'invalid-option', 'folder');
  parse(wholeNumber(0, LIMITS.retries), retries, 'invalid-option', 'retries');
  const refuse = (field: string, detail: string): never => {
    throw new EvopError('invalid-spec', field, detail);
  };
  if (spec.movingBounds)
    refuse('movingBounds', 'programs cannot give bounds. Make them constraints.');
  if (isCombined(programs) && !spec.combined)
    refuse('combined', 'must be true, as one program gives the objective and a constraint.');
  const needed = [OBJECTIVE, ...outputsFor(spec, 'constraints')];
  const missing = needed.find((name) => !programs.some(({ outputs }) => outputs.includes(name)));
  if (missing !== undefined)
    refuse('programs', `none gives "${missing}". Add it to one program's outputs.`);
  checkProgramsExist(programs, folder);
  const evaluate: Evaluate = (request, { signal }) =>
    answerByPrograms({ spec, programs, folder }, request, signal);
  return { evaluate: oncePerPoint(withRetries(evaluate, retries)) };
}
