import { InvalidArgumentError, Option, type Command } from 'commander';
import type { HostFlags } from '../node/sources/evaluators';
import { parseNumber } from '../text/number-text';
import { LIMITS } from '../problem/limits';
import type { Controls, Options } from '../problem/types';

export interface Flags
  extends HostFlags, Omit<Options, 'controls' | 'known' | 'finiteDifferences' | 'absoluteSigma'> {
  from?: string[];
  control?: Partial<Controls>;
  out?: string;
  /** Seconds. */
  timeLimit?: number;
  redis?: string;
  lease?: number;
  json?: boolean;
  print?: string;
  acceptChanges?: boolean;
  retryFailed?: boolean;
}

function numberFlag(
  expected: string,
  accepts: (value: number) => boolean,
): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (value !== undefined && Number.isFinite(value) && accepts(value)) return value;
    throw new InvalidArgumentError(
      `It must be ${expected}${text.includes(',') ? ', with no comma' : ''}.`,
    );
  };
}

export function whole(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const range = max === Number.MAX_SAFE_INTEGER ? `, ${min} or more` : ` from ${min} to ${max}`;
  return numberFlag(
    `a whole number${range}`,
    (value) => Number.isInteger(value) && value >= min && value <= max,
  );
}

const anyNumber = numberFlag('a number', () => true);
const seconds = numberFlag('a number of seconds above 0', (value) => value > 0);

/** For a flag that may be repeated. */
export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];

function control(text: string, earlier: object | undefined): object {
  const [name, value, ...rest] = text.split('=');
  if (value === undefined || rest.length > 0)
    throw new InvalidArgumentError('Write it as name=value, such as alpha=1.3.');
  return { ...earlier, [name]: anyNumber(value) };
}

const FLAGS: Record<keyof Flags, () => Option> = {
  seed: () =>
    new Option('--seed <n>', 'seed of the random numbers (default: 1)').argParser(
      numberFlag('a whole number', Number.isSafeInteger),
    ),
  strategy: () =>
    new Option('--strategy <name>', 'the moves to use (default: adaptive)').choices([
      'adaptive',
      'classic',
    ]),
  maxEvaluations: () =>
    new Option('--max-evaluations <n>', 'total budget of objective calls').argParser(whole(0)),
  maxPoints: () =>
    new Option(
      '--max-points <n>',
      'total budget of points at which anything is computed',
    ).argParser(whole(0)),
  target: () => new Option('--target <value>', 'stop at a value this good').argParser(anyNumber),
  tolerance: () =>
    new Option(
      '--tolerance <share>',
      'relative accuracy of the objective (default: 1.1e-6)',
    ).argParser(anyNumber),
  patience: () =>
    new Option(
      '--patience <factor>',
      'with no budget, how long to look for a better basin (default: 1)',
    ).argParser(numberFlag('a number above 0', (value) => value > 0)),
  batch: () =>
    new Option('--batch <n>', 'points to propose at once').argParser(whole(1, LIMITS.batch)),
  schedule: () =>
    new Option(
      '--schedule <name>',
      'rolling gives each free worker a new point at once (default: rounds)',
    ).choices(['rounds', 'rolling']),
  noise: () =>
    new Option(
      '--noise [sd]',
      'readings at one point differ, by this standard deviation if you know it',
    ).argParser(numberFlag('a standard deviation above 0, or left out', (value) => value > 0)),
  from: () =>
    new Option(
      '--from <path>',
      'begin with the points in a CSV file or a run folder; repeat for more',
    ).argParser(collect),
  control: () =>
    new Option(
      '--control <name=value>',
      'a control of the classic strategy; repeat for more',
    ).argParser(control),
  out: () => new Option('--out <dir>', 'keep the run in this folder, to resume and report on it'),
  jobs: () =>
    new Option('--jobs <n>', 'evaluations at once (default: 1)').argParser(whole(1, LIMITS.batch)),
  timeout: () =>
    new Option('--timeout <seconds>', 'fail an evaluation that takes longer').argParser(seconds),
  retries: () =>
    new Option('--retries <n>', 'try a failed evaluation again this often (default: 0)').argParser(
      whole(0, LIMITS.retries),
    ),
  timeLimit: () =>
    new Option('--time-limit <seconds>', 'stop the run after this long').argParser(seconds),
  redis: () => new Option('--redis <url>', 'the Redis server that links a run and its workers'),
  lease: () =>
    new Option(
      '--lease <seconds>',
      "silence after which this worker's job goes to another (default: 15)",
    ).argParser(seconds),
  json: () => new Option('--json', 'print JSON, and nothing else, on standard output'),
  print: () =>
    new Option(
      '--print <level>',
      '0: nothing; 1: the summary (default); 2: also the first and last complex',
    ).choices(['0', '1', '2']),
  acceptChanges: () =>
    new Option(
      '--accept-changes',
      "go on with the problem's changed ranges, values, limits or code",
    ),
  retryFailed: () =>
    new Option('--retry-failed', 'forget the failed evaluations, and give their calls back'),
};

export function withFlags(command: Command, ...names: (keyof Flags)[]): Command {
  for (const name of names) command.addOption(FLAGS[name]());
  return command;
}

export const BUDGET_FLAGS = [
  'maxEvaluations',
  'maxPoints',
  'target',
  'patience',
  'control',
] as const;
export const HOST_FLAGS = ['jobs', 'timeout', 'retries'] as const;
export const OUTPUT_FLAGS = ['json', 'print'] as const;
