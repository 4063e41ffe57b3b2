// What a user would want to hear before a run spends anything, and after.
import type { Progress } from '../../host/drive';
import { evaluatorNotes } from '../../node/sources/evaluators';
import { Solver } from '../../node/programs/solver';
import { outerBox, valueCount } from '../../problem/variables/domain';
import { quote } from '../../problem/errors';
import { OPEN } from '../../problem/limits';
import { startNotes } from '../../problem/variables/start-notes';
import type { CheckedVariable } from '../../problem/variables/variable';
import { formatNumber } from '../../text/format';
import type { Flags } from '../flags';
import type { ProblemSource } from '../../node/sources/source';
import type { CheckedOptions } from '../../problem/options';
import type { KeptStudy } from '../../study';
import { modelOf } from '../../node/sources/model';

/** Four decades, less a rounding error. */
const WIDE_RATIO = 9999.999;

export function scaleNotes(variables: readonly CheckedVariable[]): string[] {
  const { min, max } = outerBox(variables);
  return variables.flatMap((variable, i) => {
    if (variable.type === 'categorical' || variable.scale === 'log' || valueCount(variable) < 3)
      return [];
    if (min[i] <= 0 || max[i] >= OPEN || max[i] / min[i] < WIDE_RATIO) return [];
    return `${quote(variable.name)} spans ${formatNumber(min[i])} to ${formatNumber(max[i])}, so the search will seldom try its small values. If ratios matter more than differences, give it scale: log.`;
  });
}

/** A placeholder that was forgotten would let a run spend its budget on a variable that does nothing. */
export function unusedNotes(source: ProblemSource): string[] {
  if (source.kind !== 'file' || modelOf(source).isByHand) return [];
  return new Solver(source)
    .unusedVariables()
    .map(
      (name) =>
        `${quote(name)} stands in no template, argument or formula. Is a {{${name}}} missing?`,
    );
}

function budgetNotes({ options }: ProblemSource, flags: Flags, present: CheckedOptions): string[] {
  const budgets = [
    ['maxEvaluations', '--max-evaluations'],
    ['maxPoints', '--max-points'],
  ] as const;
  return budgets.flatMap(([name, flag]) => {
    const [inFile = 0, kept = Infinity] = [options[name], present[name]];
    if (inFile <= kept || flags[name] !== undefined) return [];
    return `The run keeps its own ${name} of ${kept}. To raise it, resume with ${flag} ${inFile}.`;
  });
}

function noiseNotes({ options: { noise } }: ProblemSource, present: CheckedOptions): string[] {
  if (!noise || present.noise) return [];
  return [
    'The run began without noise, and stays so. To allow for it, start a new run --from this folder.',
  ];
}

function adaptiveNotes({ spec }: ProblemSource, flags: Flags, options: CheckedOptions): string[] {
  const { batch, schedule } = options;
  const more = `--batch ${flags.jobs ?? 'N'}${schedule ? '' : ', and --schedule rolling if run times vary,'}`;
  return [
    ...startNotes(spec.variables),
    ...scaleNotes(spec.variables),
    batch < (flags.jobs ?? (flags.redis ? 2 : 1)) &&
      `The run proposes ${batch} at a time, which leaves jobs idle. Start it with ${more} to use them.`,
    Object.keys(flags.control ?? {}).some((name) => name !== 'phi') &&
      'The controls steer the classic strategy, and this run is adaptive. Add --strategy classic to use them.',
  ].filter((note) => note !== false);
}

export function laterNotes(source: ProblemSource, flags: Flags, options: CheckedOptions): string[] {
  return [
    ...budgetNotes(source, flags, options),
    ...noiseNotes(source, options),
    ...evaluatorNotes(source, flags, options.batch),
  ];
}

export function openingNotes(
  source: ProblemSource,
  flags: Flags,
  { options, model }: KeptStudy,
): string[] {
  const notes = options.strategy === 'adaptive' ? adaptiveNotes(source, flags, options) : [];
  notes.push(...unusedNotes(source), ...evaluatorNotes(source, flags, options.batch));
  const isPlainFile = source.kind === 'file' && source.formulas === undefined;
  if (source.spec.combined && isPlainFile && !model.isByHand) {
    notes.push(
      'One program gives the objective and constraints together, so every point costs a run of it, feasible or not. Budget by maxPoints; maxEvaluations counts the same runs.',
    );
  }
  return notes;
}

/** In a shorter run, idle workers are not worth a word. */
const NOTICEABLE_MILLISECONDS = 1000;

export function idleNotes(
  options: CheckedOptions,
  { workers, busyShare }: Pick<Progress, 'workers' | 'busyShare'>,
  milliseconds: number,
): string[] {
  const couldRoll = options.strategy === 'adaptive' && options.schedule !== 'rolling';
  if (!couldRoll || workers < 2 || busyShare >= 0.5 || milliseconds < NOTICEABLE_MILLISECONDS)
    return [];
  return [
    `The ${workers} workers were idle ${Math.round(100 * (1 - busyShare))}% of the time, waiting for rounds to end. With --schedule rolling, each gets a new point as soon as it is free.`,
  ];
}
