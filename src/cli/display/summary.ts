import { labelOf } from '../../problem/variables/labels';
import type { CheckedSpec } from '../../problem/spec';
import { fitSentences } from '../../report/fit-words';
import { formatLimits, formatMeanReading, formatValue, remarkOn } from '../../report/format';
import { counted, formatEstimate, formatNumber, withUnit } from '../../text/format';
import { commandFor, table } from '../terminal';
import { formatFront } from './front-table';
import { formatResiduals } from './residuals';
import type { EvopState, KeptStudy, LimitedValue, StudyResult as Result } from '../../study';

function limitedRow(row: LimitedValue, unit?: string, fit?: Result['fit']): string[] {
  const remark = [remarkOn(row, fit), formatMeanReading(row)].filter(Boolean).join('; ');
  return [row.name, withUnit(formatValue(row, fit), unit), formatLimits(row), remark];
}

function limitsTables({ variables, constraints }: CheckedSpec, result: Result): string[] {
  const settings = result.bounds.map((row, i) => {
    const variable = variables[i];
    if (result.values?.[row.name] === null) return [row.name, 'does not apply', '', ''];
    if (variable.type !== 'categorical') return limitedRow(row, variable.unit, result.fit);
    const label = withUnit(String(labelOf(variable, row.value)), variable.unit);
    return [row.name, label, `one of ${variable.values.length}`, ''];
  });
  const limits = result.constraints.map((row, j) => limitedRow(row, constraints[j]?.unit));
  return Object.entries({ Variable: settings, Constraint: limits })
    .filter(([, rows]) => rows.length > 0)
    .map(([heading, rows]) => table([[heading, 'Value', 'Limits', ''], ...rows]));
}

function headline(spec: CheckedSpec, result: Result): string {
  const { x, f, sense, estimate, front } = result;
  if (f === null || x === null) return 'No feasible point.';
  if (front) return formatFront(spec, front, x);
  const { name = spec.residuals ? 'sum of squares' : 'objective', unit } =
    spec.objectiveLabel ?? {};
  const value = withUnit(formatNumber(f, 9), unit);
  if (!estimate?.error) return `${sense === 'maximize' ? 'Highest' : 'Lowest'} ${name}: ${value}`;
  return `Expected ${name} at the likeliest best point: ${withUnit(formatEstimate(estimate), unit)} (one standard error; measured: ${withUnit(formatNumber(f, 5), unit)})`;
}

function fitLines({ fit }: Result): string[] {
  return fit
    ? [fitSentences(fit).join('\n'), ...formatResiduals(fit.residuals)].filter(Boolean)
    : [];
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
  { options }: KeptStudy,
  { status, strategy, points, counters }: Result,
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
  study: KeptStudy,
  result: Result,
  folder: string | undefined,
  resumeFlags: string,
): string[] {
  const isPaused = study.state.requests.length > 0;
  if (folder === undefined)
    return isPaused || result.status === 'budget'
      ? ['This run was not kept. With --out DIR it could be resumed.']
      : [];
  const flag = isPaused ? '' : extensionFlag(study, result);
  const resume = (flags: string): string =>
    commandFor('resume', folder, `${flags} ${resumeFlags}`.trim());
  return [
    ...(flag === null ? [] : [`${isPaused ? 'To resume' : 'To search further'}: ${resume(flag)}`]),
    ...(result.status === 'failed' || (result.x === null && result.counters.failures > 0)
      ? [`After the fix: ${resume('--retry-failed --accept-changes')}`]
      : []),
    `To see it: ${commandFor('report', folder)}`,
  ];
}

/** An output that is the objective under its own name is in the headline. */
function outputsTable(
  { objectiveLabel }: CheckedSpec,
  outputs: Record<string, number> = {},
): string[] {
  const rows = Object.entries(outputs)
    .filter(([name]) => name !== objectiveLabel?.name)
    .map(([name, value]) => [name, formatNumber(value)]);
  return rows.length > 0 ? [table([['Recorded', 'Value'], ...rows])] : [];
}

export function formatSummary(spec: CheckedSpec, result: Result, next: readonly string[]): string {
  const { status, ier, message } = result;
  return [
    headline(spec, result),
    ...limitsTables(spec, result),
    ...fitLines(result),
    ...outputsTable(spec, result.outputs),
    ...passes(result),
    [
      `Status: ${status}${ier === null ? '' : ` (ier ${ier})`}. ${message}`,
      effort(result),
      ...next,
    ].join('\n'),
  ].join('\n\n');
}

export function formatComplex(title: string, spec: CheckedSpec, state: EvopState): string {
  const { sense } = spec.objectives?.[0] ?? spec;
  const header = ['Vertex', 'Objective', ...spec.variables.map(({ name }) => name)];
  const rows = state.H.map((vertex, row) => [
    String(row + 1),
    formatNumber(sense === 'maximize' ? 0 - state.FF[row] : state.FF[row], 10),
    ...spec.variables.map((variable, i) =>
      variable.type === 'categorical'
        ? String(labelOf(variable, vertex[i]))
        : formatNumber(vertex[i], 10),
    ),
  ]);
  return `${title}\n${table([header, ...rows])}\n`;
}
