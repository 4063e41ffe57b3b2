// A sheet's rows as points from elsewhere, with the results that formulas make of them.
import { goalsOf, type Plan } from '../formulas/plan';
import { readBytes } from '../node/text/files';
import { quote } from '../problem/errors';
import type { Output } from '../problem/outputs';
import type { CheckedSpec } from '../problem/spec';
import type { Label, Observation } from '../problem/types';
import { indexOfLabel } from '../problem/variables/labels';
import { decodeSheet } from './encodings';
import { namedGoals, wordsOf } from './headings';
import { isRuledOut, pastPoint, type PastData, type PastPoint } from './past-data';
import { refuseAt } from './refusal';
import { MOST_SHEET_BYTES, parseSheet, type SheetRow } from './rows';
import { isWorkbook } from './workbook';

function pointOf(
  spec: CheckedSpec,
  row: SheetRow,
  others: readonly string[],
  isHistory: boolean,
  plan?: Plan,
): PastPoint | null {
  const x = spec.variables.map((variable) => {
    const value = row.values[variable.name] as Label;
    return (variable.type === 'categorical' ? indexOfLabel(variable, value) : value) as number;
  });
  if (row.status === 'withdrawn' || row.status === 'skipped') return null;
  if (row.error !== undefined) return { observation: { x, error: row.error } };
  const found = new Map<string, Output>(Object.entries(row.results));
  const { name: label } = namedGoals(spec)[0];
  if (!spec.objectives && !others.includes(label) && !found.has('objective') && found.has(label))
    found.set('objective', found.get(label) as number);
  const derived = (name: string): Output | undefined =>
    plan?.formulas.has(name) ? plan.finiteValueOf(name, x, new Map(found)) : undefined;
  const goals = goalsOf(spec);
  const isFree = plan?.sourcesOf(goals).size === 0;
  const values = goals.map(
    (goal) =>
      found.get(goal) ?? (isHistory || (found.size === 0 && !isFree) ? undefined : derived(goal)),
  );
  let result: Omit<Observation, 'x'> | undefined;
  if (spec.residuals && found.has('objective'))
    result = { objective: found.get('objective') as number };
  else if (values.includes(undefined)) result = undefined;
  else if (spec.residuals) result = { residuals: values[0] as number[] };
  else
    result = spec.objectives
      ? { objectives: values as number[] }
      : { objective: values[0] as number };
  const limits = spec.constraints;
  const given = others.filter((name) => found.has(name) && !limits.some((c) => c.name === name));
  const readings = limits.map(({ name, min, max, equals }) => {
    if ((min ?? max ?? equals) === undefined) return undefined;
    return (found.get(name) ?? (plan?.dependsOn(name, given) ? derived(name) : undefined)) as
      number | undefined;
  });
  if (result === undefined && !isRuledOut(limits, readings)) return null;
  const point = pastPoint({ x, ...result }, limits, readings);
  const outputs = new Map(given.map((name) => [name, found.get(name) as number]));
  return outputs.size > 0 ? { ...point, outputs } : point;
}

export function readSheet(spec: CheckedSpec, path: string, plan?: Plan): PastData {
  const bytes = readBytes(path, MOST_SHEET_BYTES);
  if (isWorkbook(bytes)) refuseAt({ path }, 'is a workbook. Save its sheet as CSV.');
  const [goals, limits] = [goalsOf(spec), spec.constraints.map(({ name }) => name)];
  const [{ name: label }] = namedGoals(spec);
  const others = [...(plan?.sourcesOf([...goals, ...limits]) ?? [])].filter(
    (name) => !goals.includes(name) && !limits.includes(name),
  );
  if (!spec.objectives && !others.includes(label) && plan?.dependsOn(goals[0], [label]))
    others.push(label);
  const isGoalFree = plan?.sourcesOf(goals).size === 0;
  const text = decodeSheet(bytes, wordsOf(spec, others));
  const { rows, notes, isHistory } = parseSheet(path, text, { spec, others, isGoalFree });
  const points = rows.flatMap((row) => pointOf(spec, row, others, isHistory, plan) ?? []);
  if (
    points.length === 0 &&
    rows.some(({ results }) => Object.keys(results).length > 0) &&
    !isHistory
  )
    refuseAt({ path }, `has no column ${quote(label)}, or no value in it.`);
  const unplaced = notes.filter((note) => note.startsWith('Left out')).length;
  return { points, blank: rows.length - points.length, unplaced, ...(isHistory && { isHistory }) };
}
