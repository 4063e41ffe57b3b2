// What `evop check` prints.
import { quote as shellQuote } from 'shell-quote';
import { numbersIn, type Output } from '../../problem/outputs';
import { STANDARD_ERROR } from '../../node/outputs/output-reader';
import type { OutputPlace } from '../../problem-files/output-place';
import type { Program } from '../../problem-files/program-spec';
import { quote, shorten } from '../../problem/errors';
import type { CheckedSpec } from '../../problem/spec';
import { formatLimits } from '../../report/format';
import { counted, formatNumber, withUnit } from '../../text/format';
import { table } from '../terminal';
import type { Checked, CheckedRun } from '../../node/checking/trial';
import { quantityOf } from '../../study';

/** Of a longer deck, only the lines that were filled in are shown. */
const MOST_LINES = 60;
const LONGEST_LINE = 200;
const MOST_LISTED = 6;

/** A run with what the problem file says of its program. */
export interface Shown extends CheckedRun {
  places: Program['places'];
  /** The numbers of each deck's lines that have a placeholder, from 0. */
  filledLines: ReadonlyMap<string, number[]>;
}

const formatSeconds = (seconds: number): string =>
  `${Number(seconds.toFixed(seconds < 1 ? 3 : 1))} s`;

function formatDeck(name: string, text: string, filled: readonly number[] = []): string {
  const lines = text.replace(/(\r\n?|\n)$/, '').split(/\r\n?|\n/);
  const shown = lines.length <= MOST_LINES ? [...lines.keys()] : filled.slice(0, MOST_LINES);
  const part =
    shown.length < lines.length ? `, ${shown.length} of its ${counted(lines.length, 'line')}` : '';
  const numbered = (i: number): string =>
    `  ${String(i + 1).padStart(String(lines.length).length)} | ${shorten(lines[i] ?? '', LONGEST_LINE)}`.trimEnd();
  return [`Deck ${name}${part}:`, ...shown.map(numbered)].join('\n');
}

function formatOutput(output: Output): string {
  const numbers = numbersIn(output);
  const listed = numbers.slice(0, MOST_LISTED).join(' ');
  return numbers.length > MOST_LISTED ? `${listed} … (${numbers.length} in all)` : listed;
}

function formatPlace({ after, pattern, column, pick, file }: OutputPlace = {}): string {
  const parts = [
    pick !== undefined && `the ${pick}`,
    column !== undefined && `${pick ? 'of' : 'the last of'} column ${quote(column)}`,
    after !== undefined && `after ${quote(after)}`,
    pattern !== undefined && `by the pattern ${pattern}`,
    (after ?? pattern ?? column) === undefined && 'at the end',
    `in ${file === STANDARD_ERROR ? 'standard error' : (file ?? 'standard output')}`,
  ];
  return parts.filter(Boolean).join(' ');
}

function formatRun(run: Shown): string[] {
  const { command, before, decks, outputs, sources, seconds, places, filledLines } = run;
  const rows = Object.entries(outputs).map(([name, output]) => [
    name,
    formatOutput(output),
    formatPlace(places?.[name]),
    String(sources[name].matches),
    sources[name].line.replace(/\s+/g, ' '),
  ]);
  const commands = [...before, command].map((each) => `Command: ${shellQuote(each)}\n`);
  return [
    ...Object.entries(decks).map(([name, text]) => formatDeck(name, text, filledLines.get(name))),
    `${commands.join('')}Time: ${formatSeconds(seconds)}`,
    ...(rows.length > 0
      ? [table([['Output', 'Read as', 'Where', 'Matches', 'Line'], ...rows])]
      : []),
  ];
}

function formatValues(
  spec: CheckedSpec,
  { objectives, constraints, outputs, programs }: Checked,
): string[] {
  const shown = (name: string, value: number): string =>
    withUnit(formatNumber(value, 9), quantityOf(spec, name).unit);
  const goal = spec.objectiveLabel?.name ?? (spec.residuals ? 'sum of squares' : 'objective');
  const isRead = (name: string): boolean =>
    programs.some((run) => Object.hasOwn(run.outputs, name));
  const rows = [
    ...Object.entries(objectives).map(([name, value]) => [
      spec.objectives ? name : goal,
      shown(name, value),
      '',
      '',
    ]),
    ...constraints.map((row) => {
      const isEquality = spec.constraints.some(
        ({ name, equals }) => name === row.name && equals !== undefined,
      );
      const limits = formatLimits({ ...row, active: isEquality ? 'equals' : null });
      return [row.name, shown(row.name, row.value), limits, row.holds ? 'holds' : 'broken'];
    }),
    ...Object.entries(outputs).flatMap(([name, value]) =>
      isRead(name) ? [] : [[name, String(value), '', 'recorded']],
    ),
  ];
  return rows.length > 0 ? [table([['Result', 'Value', 'Limits', ''], ...rows])] : [];
}

function verdictOf({ error, constraints, objectives, byHand, seconds }: Checked): string {
  if (error !== null) return `The point failed: ${error}`;
  const broken = constraints.flatMap(({ name, holds }) => (holds ? [] : [quote(name)]));
  const isPartial =
    broken.length > 0 && byHand.length === 0 && Object.keys(objectives).length === 0;
  return [
    broken.length > 0 &&
      `The point breaks ${broken.join(', ')}. A run may start there all the same.`,
    broken.length === 0 &&
      (byHand.length > 0 ? 'All that can be computed is in order.' : 'The point is feasible.'),
    isPartial && 'To check the objective too, give a feasible point with --at name=value.',
    byHand.length > 0 && `To be measured by hand: ${byHand.join(', ')}.`,
    `It took ${formatSeconds(seconds)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function formatDigits({ digits }: Checked): string[] {
  if (digits === undefined) return [];
  const names = digits.names.join(', ');
  return [
    digits.fault ?? `A second try, with other lengths of ${names} up to all 17 digits, agrees.`,
  ];
}

export function formatCheck(
  spec: CheckedSpec,
  title: string,
  checked: Checked,
  runs: readonly Shown[],
): string {
  const point = spec.variables.map(({ name, unit }) => [
    name,
    checked.values[name] === null ? 'does not apply' : withUnit(String(checked.values[name]), unit),
  ]);
  return [
    `${title}:\n${table(point)}`,
    ...runs.flatMap(formatRun),
    ...formatValues(spec, checked),
    verdictOf(checked),
    ...formatDigits(checked),
  ].join('\n\n');
}
