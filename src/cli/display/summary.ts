import type { EvopState } from '../../machine/protocol';
import type { LimitedValue, Result } from '../../machine/result';
import { machineOf, signed, type Machine } from '../../machine/state';
import { counted, formatActivity, formatLimits, formatNumber } from '../../report/format';
import { commandFor, table } from '../terminal';

function limitsTable(heading: string, rows: readonly LimitedValue[]): string[] {
  if (rows.length === 0) return [];
  const body = rows.map((row) => [
    row.name,
    formatNumber(row.value),
    formatLimits(row),
    formatActivity(row),
  ]);
  return [table([[heading, 'Value', 'Limits', ''], ...body])];
}

function effort({ counters, restarts, strategy, seed }: Result): string {
  const counts = [
    counted(counters.objective, 'objective call'),
    counters.constraints > 0 && counted(counters.constraints, 'constraint call'),
    counters.bounds > 0 && counted(counters.bounds, 'bounds call'),
    counters.failures > 0 && counted(counters.failures, 'failure'),
    counted(restarts.at(-1)?.restart ?? 0, 'restart'),
  ];
  return `${counts.filter(Boolean).join(', ')} (${strategy} strategy, seed ${seed}).`;
}

function passes({ strategy, restarts }: Result): string[] {
  if (strategy !== 'classic') return [];
  const rows = restarts.map(({ restart, f, objectiveCalls, ier }) =>
    [restart, f === null ? '' : formatNumber(f, 10), objectiveCalls, ier ?? ''].map(String),
  );
  return [table([['Restart', 'Best value', 'Objective calls', 'ier'], ...rows])];
}

/** The flag that would let a stopped run go on, or null if none would. */
function extensionFlag(
  { options, counters }: Machine,
  { status, strategy, points }: Result,
): string | null {
  if (status === 'limit' && strategy === 'classic')
    return `--control limit=${2 * options.controls.limit}`;
  if (status === 'budget' && counters.objective < (options.maxEvaluations ?? Infinity))
    return `--max-points ${2 * points || 100}`;
  const canGoOn =
    status === 'budget' ||
    (strategy === 'adaptive' && (status === 'converged' || status === 'limit'));
  return canGoOn ? `--max-evaluations ${2 * counters.objective || 100}` : null;
}

/** What to type next. `resumeFlags` are those that a resume cannot do without. */
export function nextSteps(
  state: EvopState,
  result: Result,
  folder: string | undefined,
  resumeFlags: string,
): string[] {
  const isPaused = state.requests.length > 0;
  if (folder === undefined)
    return isPaused || result.status === 'budget'
      ? ['This run was not kept. With --out DIR it could be resumed.']
      : [];
  const flag = isPaused ? '' : extensionFlag(machineOf(state), result);
  const resume = commandFor('resume', folder, `${flag} ${resumeFlags}`.trim());
  return [
    ...(flag === null ? [] : [`${isPaused ? 'To resume' : 'To search further'}: ${resume}`]),
    ...(result.status === 'failed'
      ? ['Its failures stay recorded, so start a new run after the fix.']
      : []),
    `To see it: ${commandFor('report', folder)}`,
  ];
}

export function formatSummary(result: Result, next: readonly string[]): string {
  const { f, sense, status, ier, message } = result;
  return [
    f === null
      ? 'No feasible point.'
      : `${sense === 'maximize' ? 'Highest' : 'Lowest'} objective: ${formatNumber(f, 9)}`,
    ...limitsTable('Variable', result.bounds),
    ...limitsTable('Constraint', result.constraints),
    ...passes(result),
    [
      `Status: ${status}${ier === null ? '' : ` (ier ${ier})`}. ${message}`,
      effort(result),
      ...next,
    ].join('\n'),
  ].join('\n\n');
}

export function formatComplex(title: string, state: EvopState): string {
  const machine = machineOf(state);
  const header = ['Vertex', 'Objective', ...machine.spec.variables.map(({ name }) => name)];
  const rows = state.H.map((vertex, row) => [
    String(row + 1),
    ...[signed(machine, state.FF[row]), ...vertex].map((value) => formatNumber(value, 10)),
  ]);
  return `${title}\n${table([header, ...rows])}\n`;
}
