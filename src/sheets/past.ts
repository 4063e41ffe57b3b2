// A sheet's rows, or another run's trials, as what a study can take. Results are matched by name.
import { goalsOf } from '../formulas/plan';
import { EvopError, quote } from '../problem/errors';
import { OBJECTIVE, type Output } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import { checkSameProperties } from '../problem/changes/revision';
import { withIdleAtStart } from '../problem/variables/domain';
import { valuesOf } from '../problem/variables/inputs';
import { indexOfLabel } from '../problem/variables/labels';
import type { Past } from '../study/adding';
import type { Model } from '../study/model';
import { labelsOf, limitsOf, namedInRow, quantityOf, resultsOf } from '../study/named';
import type { PastRow } from '../study/past-rows';
import type { TrialTable } from '../study/reading';
import { doubtsOfSheet, type CodeChange } from '../study/rework';
import type { FilledSheet } from '../study/sheet-round';
import { pointOf, resultsIn } from '../study/told';
import { namedGoals, type Named } from './headings';
import type { Sheet, Wanted } from './rows';
import { isSameUnit } from './units';

/** What to look for in a sheet of this problem. */
export function wantedBy(model: Model, ids = false): Wanted {
  const { spec, solver, sources } = model;
  const own = goalsOf(spec).filter((name) => !model.isFormula(name));
  // A sheet of open trials may have only what they ask for first.
  const needed = ids ? [] : labelsOf(spec, own);
  return {
    spec,
    others: sources,
    ids,
    needed,
    isGoalFree: solver.plan?.sourcesOf(goalsOf(spec)).size === 0,
  };
}

/** A history's rows that no longer count have no result. */
export function pastOfSheet(model: Model, name: string, sheet: Sheet): FilledSheet {
  const done = sheet.rows.filter(({ status }) => status !== 'withdrawn');
  const rows = done.map(({ row, id, status, values, results, error }) => ({
    row,
    id,
    x: pointOf(model.spec, values, `${name}, row ${row}`),
    values: resultsIn(model, status === 'skipped' ? {} : results, `${name}, row ${row}`),
    error,
    isSkipped: status === 'skipped',
    isStale: status === 'stale',
  }));
  const [blank, doubts] = [
    sheet.rows.length - rows.length,
    doubtsOfSheet(model, rows, sheet.isHistory),
  ];
  return { name, rows, notes: sheet.notes, blank, doubts };
}

function refuse(name: string, detail: string): never {
  const fix = 'Export it with "evop report --csv", and edit the columns. Nothing was recorded.';
  throw new EvopError('problem-changed', name, `${detail} ${fix}`);
}

function checkUnits(name: string, wanted: readonly Named[], held: readonly Named[]): void {
  for (const { name: own, unit } of wanted) {
    const other = held.find((each) => each.name === own)?.unit;
    if (unit && other && !isSameUnit(unit, other))
      refuse(name, `has ${quote(own)} in ${quote(other)}, and this problem in ${quote(unit)}.`);
  }
}

/** Gives null for a point with a label that this problem lacks, or without a setting that applies here. */
function pointReader(
  name: string,
  spec: CheckedSpec,
  { variables: held }: CheckedSpec,
): (x: readonly number[]) => number[] | null {
  checkUnits(name, spec.variables, held);
  const places = spec.variables.map((wanted) =>
    held.findIndex((each) => each.name === wanted.name),
  );
  const absent = spec.variables.find((_, i) => places[i] < 0);
  if (absent) refuse(name, `has no variable ${quote(absent.name)}.`);
  const extra = held.find((_, i) => !places.includes(i));
  if (extra) refuse(name, `also varies ${quote(extra.name)}, which this problem lacks.`);
  return (x) => {
    const values = valuesOf(held, x);
    const point = spec.variables.map((variable) => {
      const label = values[variable.name];
      const value =
        label !== null && variable.type === 'categorical' ? indexOfLabel(variable, label) : label;
      return typeof value === 'number' ? value : NaN;
    });
    const placed = withIdleAtStart(spec.variables, point);
    return placed.some(Number.isNaN) ? null : placed;
  };
}

/** The other run's results under this problem's names. Two single objectives are one, unless both have names. */
function resultReader(
  name: string,
  model: Model,
  other: CheckedSpec,
): (held: Map<string, Output>) => Map<string, Output> {
  const { spec } = model;
  const isNamed = (each: CheckedSpec): boolean =>
    Boolean(each.objectives ?? each.objectiveLabel?.name);
  const isOnlyOne = !spec.objectives && !other.objectives && !(isNamed(spec) && isNamed(other));
  const [own, theirs] = [quantityOf(spec, OBJECTIVE).name, quantityOf(other, OBJECTIVE).name];
  const goals = namedGoals(spec).map((each) => (isOnlyOne ? { ...each, name: theirs } : each));
  checkUnits(name, [...goals, ...spec.constraints], [...namedGoals(other), ...other.constraints]);
  const needed = new Set([...goalsOf(spec), ...limitsOf(spec), ...model.sources]);
  return (held) => {
    const goal = resultsOf(other, held)[theirs];
    // An output that has the objective's label is what a formula reads under that name.
    const values = new Map(
      [...held].filter(
        ([each]) => each !== OBJECTIVE && (needed.has(each) || !Array.isArray(held.get(each))),
      ),
    );
    if (
      goal !== undefined &&
      !other.objectives &&
      !values.has(theirs) &&
      !isOnlyOne &&
      theirs !== OBJECTIVE
    )
      values.set(theirs, goal);
    const single = isOnlyOne || own === theirs ? goal : values.get(own);
    if (!spec.objectives && single !== undefined) values.set(OBJECTIVE, single);
    if (!held.has(own) && own !== OBJECTIVE && !needed.has(own)) values.delete(own);
    for (const { name: setting } of spec.variables)
      if (!needed.has(setting)) values.delete(setting);
    return values;
  };
}

/** `change` is how this problem's code differs from that run's. */
export async function pastOfRun(
  model: Model,
  name: string,
  run: TrialTable,
  change: CodeChange,
): Promise<Past> {
  const [pointIn, valuesIn] = [
    pointReader(name, model.spec, run.shown),
    resultReader(name, model, run.shown),
  ];
  checkSameProperties(run.shown, model.spec, 'If they do, export them with "evop report --csv".');
  const rows: PastRow[] = [];
  let unplaced = 0;
  for await (const row of run.rows()) {
    const x = pointIn(row.x);
    if (row.status === 'withdrawn' || row.status === 'skipped') continue;
    if (x === null) unplaced++;
    else
      rows.push({
        x,
        values: valuesIn(namedInRow(run.shown, row)),
        error: row.error ?? undefined,
        isStale: row.status === 'stale',
      });
  }
  const unset = run.shown.variables.some(({ when }) => when)
    ? ', or without a setting that it needs'
    : '';
  const notes =
    unplaced > 0 ? [`Skipped ${unplaced} with a label that this problem lacks${unset}.`] : [];
  return { name, rows, notes, blank: 0, doubts: change.doubts, changedCode: change.programs };
}
